"""What do I charge each client, under my rules?"""

import streamlit as st

from core.charts.prices import price_against_centrality
from ui import frame, messages, widgets
from ui.panels import calibration_panel, group_panel, list_panel, plan_panels, rules_panel, scheme_panels
from ui.session import compute
from ui.session.cache import cached

frame.enter()
st.title("Prices", anchor=False)
network = compute.network()
calibration_panel.offer(network, or_example=True)
answer = st.container()
with st.container(gap="xsmall"):
    rules_panel.show(network)
    scheme_panels.plan_controls(network)

plan, baseline = compute.plans()
with answer:
    plan_panels.headline(plan, baseline)
list_panel.show(plan, baseline)
scheme_panels.details(plan)
plan_panels.remarks(plan)
if not plan.kind.given:
    rules_panel.by_hand(plan)
with messages.guard("groups"):
    group_panel.show(plan)
rules_panel.costs(plan)

st.header("All plans side by side", anchor=False)
scheme_panels.comparison(baseline)
with st.expander("Price against centrality", key="by_centrality", on_change="rerun") as details:
    if details.open:
        chart = cached(price_against_centrality)(plan, baseline)
        widgets.chart(chart, "price_chart", "Each client's price and centrality")
frame.next_step("renewals", "Next: what each year earns, and who may leave")
