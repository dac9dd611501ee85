"""What do I charge each client, under my rules?"""

import streamlit as st

from core.charts.prices import price_against_centrality
from ui import frame, widgets
from ui.panels import calibration_panel, plan_panels, rules_panel, scheme_panels
from ui.session import compute
from ui.session.cache import cached

frame.enter()
st.title("Prices", anchor=False)
network = compute.network()
calibration_panel.offer(network)
answer = st.container()
scheme_panels.plan_controls(network)
rules_panel.show(network)

plan, baseline = compute.plans()
with answer:
    plan_panels.answer(plan, baseline)
scheme_panels.details(plan)
plan_panels.remarks(plan)

st.header("Price list", anchor=False)
plan_panels.price_downloads(plan)
plan_panels.price_list(plan)
if not plan.kind.given:
    rules_panel.by_hand(plan)
rules_panel.costs(plan)

st.header("All plans side by side", anchor=False)
scheme_panels.comparison(baseline)
widgets.chart(cached(price_against_centrality)(plan, baseline), "price_chart", "Each client's price and centrality")
