"""Which plan should I use?"""

import streamlit as st

from core.charts.prices import price_against_centrality
from ui import calibration_panel, compute, frame, plan_panels, scheme_panels, widgets
from ui.cache import cached

frame.enter()
st.title("Prices", anchor=False)
scheme_panels.plan_controls()

calibration_panel.offer(compute.network())
plan, uniform = compute.plans()
plan_panels.answer(plan, uniform)
scheme_panels.details(plan)
plan_panels.remarks(plan)

st.header("All plans side by side", anchor=False)
comparison = st.container()  # filled last, so that the price list does not wait for it

st.header("Price list", anchor=False)
plan_panels.price_downloads(plan)
plan_panels.price_list(plan)
widgets.chart(cached(price_against_centrality)(plan, uniform), "price_chart", "Each client's price and centrality")

with comparison:
    scheme_panels.comparison(plan.market, uniform)
