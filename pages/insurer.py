"""What does it do to claims, and what can the insurer get?"""

import streamlit as st

from ui import frame
from ui.panels.business import insurer_panels
from ui.panels.market import calibration_panel
from ui.session import compute

frame.enter()
st.title("Insurer", anchor=False)
calibration_panel.offer(compute.network())
answer = st.container()
insurer_panels.inputs(compute.network())
insurance = compute.snapshot().insurance()
with answer:
    insurer_panels.answer(insurance)

st.header("The deal", anchor=False)
insurer_panels.deal(insurance)

st.header("Who causes claims in others", anchor=False)
insurer_panels.hubs(insurance)

insurer_panels.joint(insurance)
frame.next_step("evidence", "Next: measure what all this rests on")
