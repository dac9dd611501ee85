"""What do I gain?"""

import streamlit as st

from core.charts.plain_curve import plain_curve
from core.experiments.curve import UNDER_RULES
from core.pricing import wording
from core.settings import OWN
from core.sources.examples import EXAMPLES
from ui import frame, messages, widgets
from ui.panels import calibration_panel, list_panel, plan_panels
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
with st.container(horizontal=True, vertical_alignment="center"):
    frame.next_step("prices", "See the price list")
    if state.get("network") != OWN:
        frame.link("network", "Upload your own customers")
    messages.captions([cached(wording.movements)(plan)])
if network_view.centrality_and_price(plan, baseline, key="overview_view"):
    st.switch_page("pages/explore.py")
plan_panels.remarks(plan)
with st.container(horizontal=True):
    list_panel.price_downloads(plan)

st.header("Does it matter who influences whom?", anchor=False)
if plan.market.size <= CURVE_UNASKED_UP_TO:
    curve = compute.curve_of_market(plan.market, False, plan.request.rules)
    messages.say(
        "The curve shows the share of profit that you keep if you ignore the network, as influence is turned round "
        f"from as it is (μ = 0) to fully reversed (μ = 1). {curve.summary()}"
    )
    widgets.drawing(plain_curve(curve), "overview_curve")
    messages.captions(note for note in curve.notes if note != UNDER_RULES)
frame.link("influence", "See the curve with its bounds, or for many random networks")
frame.next_step("network", "Next: upload or check your own files")
