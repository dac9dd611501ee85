"""What do I gain?"""

import streamlit as st

from core.settings import OWN
from core.sources.examples import EXAMPLES
from ui import frame, messages
from ui.panels import answer_panel, calibration_panel, picture_panel, plan_panels
from ui.session import compute, state
from ui.view import network_view

frame.enter()
st.title("Spillover", anchor=False)
if example := EXAMPLES.get(state.get("network")):
    messages.say(
        "When a client buys security, its contacts gain too. So discount to those who protect others, and charge more "
        f"to those who are protected. This example: {example.about}"
    )

calibration_panel.offer(compute.network())
plan, baseline = compute.plans()
answer_panel.show(plan, baseline)
with st.container(horizontal=True, vertical_alignment="center"):
    frame.next_step("prices", "See the price list")
    if state.get("network") != OWN:
        frame.link("network", "Upload your own customers")

st.header("Who protects whom, and who pays what", anchor=False)
messages.say("Each dot is a firm. The first picture shows how central it is, and the second what the plan charges it.")
if network_view.centrality_and_price(plan, baseline, key="overview_view"):
    st.switch_page("pages/explore.py")
plan_panels.surprises(plan)

st.header("Does it matter who influences whom?", anchor=False)
picture_panel.curve(plan, "overview_curve")
frame.link("influence", "See the curve with its bounds, or for many random networks")
plan_panels.basis(plan)
