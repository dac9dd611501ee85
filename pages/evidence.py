"""What do my own figures say about elasticity and peer share?"""

import streamlit as st

from ui import frame, messages
from ui.panels import evidence_panels
from ui.session import compute

frame.enter()
st.title("Evidence", anchor=False)
if found := evidence_panels.history(compute.network()):
    evidence_panels.evidence(found)

st.header("Run a pilot", anchor="pilot")
with messages.guard("pilot"):
    evidence_panels.pilot()
frame.next_step("prices", "Next: back to your price list")
