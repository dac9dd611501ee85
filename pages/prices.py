"""What do I charge each client, under my rules?"""

import streamlit as st

from core.output.charts.prices import price_against_centrality
from ui import frame, messages, widgets
from ui.panels.market import calibration_panel
from ui.panels.plan import answer_panel, group_panel, list_panel, plan_panels, rules_panel, scheme_panels
from ui.server.cache import cached
from ui.session import compute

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
    answer_panel.show(plan, baseline)
st.header("The price list", anchor=False)
plan_panels.outline(plan)
list_panel.show(plan)
plan_panels.surprises(plan)

with st.container(gap="xsmall"):
    if not plan.scheme_type.given:
        with st.expander("Set a price by hand", key="by_hand_open"):
            rules_panel.by_hand(plan)
    with messages.guard("groups"):
        group_panel.show(plan)
    if plan.rulebook.in_force and not plan.scheme_type.given:
        with widgets.folded("What your rules cost", "costs_open") as is_open:
            if is_open:
                rules_panel.costs(plan)
    with widgets.folded("All plans side by side", "comparison_open") as is_open:
        if is_open:
            scheme_panels.comparison(baseline)
    with widgets.folded("How the prices are spread", "spread_open") as is_open:
        if is_open:
            list_panel.spread(plan, baseline)
            chart = cached(price_against_centrality)(plan, baseline)
            widgets.chart(chart, "price_chart", "Each client's price and centrality")
    plan_panels.basis(plan)
frame.next_step("renewals", "Next: each year's gain, the billing file and the letters")
