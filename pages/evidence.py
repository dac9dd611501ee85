"""What do my own figures say about churn, elasticity and peer share?"""

import streamlit as st

from core.readers.intake import Part
from core.workspace.evidence import measure, records_on_show
from ui import frame, messages
from ui.panels.evidence import history_panel, log_panel, pilot_panel, standing_panel
from ui.session import compute, state

frame.enter()
st.title("Evidence", anchor=False)
network = compute.network()
history = records_on_show(state.workspace(), Part.HISTORY, state.context())
log = records_on_show(state.workspace(), Part.RENEWAL_LOG, state.context())
measurements = measure(history, log, network, state.get("churn") is not None, state.context())
standings = st.container()
to_the_pilot = st.container()

st.header("Who leaves after a rise", anchor=False)
segments = log_panel.show(log, network)
with standings, messages.guard("standings"):
    standing_panel.show(measurements, network, segments)

st.header("How usage responds", anchor=False)
history_panel.show(history, network, under_churn=measurements.under_churn)

st.header("Run a pilot", anchor="pilot")
with messages.guard("pilot"):
    pilot_panel.show(to_the_pilot)
frame.next_step("prices", "Next: back to your price list")
