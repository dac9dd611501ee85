"""Which plan should I use?"""

import streamlit as st

from core.charts.prices import price_against_centrality
from ui import compute, frame, plan_panels, widgets
from ui.cache import cached

frame.enter()
st.title("Prices", anchor=False)
plan, uniform = compute.plans()
plan_panels.answer(plan, uniform)
plan_panels.remarks(plan)
widgets.chart(cached(price_against_centrality)(plan, uniform), "price_chart", "Each client's price and centrality")
st.header("Price list", anchor=False)
plan_panels.downloads(plan, uniform)
plan_panels.price_list(plan)
