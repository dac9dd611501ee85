"""What do I gain?"""

import streamlit as st

from core.charts.influence import curve_chart
from core.pricing import wording
from core.sources.examples import EXAMPLES
from ui import frame, messages, widgets
from ui.panels import calibration_panel, plan_panels
from ui.session import compute, state
from ui.session.cache import cached
from ui.view import network_view

CURVE_UNASKED_UP_TO = 200_000

frame.enter()
st.title("Spillover", anchor=False)
example = EXAMPLES.get(state.get("network"))
messages.say(
    "When a client buys security, its contacts gain too. So discount to those who protect others, and charge more to "
    "those who are protected." + (f" This example: {example.about}" if example else "")
)

calibration_panel.offer(compute.network())
plan, baseline = compute.plans()
plan_panels.answer(plan, baseline)
messages.captions([cached(wording.movements)(plan), wording.rules(plan.book)])
if network_view.centrality_and_price(plan, baseline, key="overview_view"):
    st.switch_page("pages/explore.py")
plan_panels.remarks(plan)
plan_panels.price_downloads(plan)

st.header("Does it matter who influences whom?", anchor=False)
if plan.market.size <= CURVE_UNASKED_UP_TO:
    curve = compute.curve_of_market(plan.market, False, plan.request.rules)
    messages.say(
        "The curve shows the share of profit that you keep if you ignore the network, as influence is turned round "
        f"from as it is (μ = 0) to fully reversed (μ = 1). {curve.summary()}"
    )
    widgets.chart(cached(curve_chart)(curve, 320), "overview_curve", "The profit ratio over μ")
    messages.captions(curve.notes)
frame.link("influence", "See the curve with its bounds, or for many random networks")

st.header("Next", anchor=False)
with st.container(horizontal=True):
    frame.link("network", "Upload your own network")
    frame.link("prices", "Set your rules and see the price list")
    frame.link("business_case", "Make the business case")
