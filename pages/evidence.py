"""What do my own figures say about churn, elasticity and peer share?"""

import streamlit as st

from ui import frame, messages
from ui.panels.evidence import history_panel, log_panel, pilot_panel, standing_panel
from ui.session import compute, measuring, state

frame.enter()
st.title("Evidence", anchor=False)
network = compute.network()
measuring.record(network)
state.write_link()
found = measuring.measurements(network)
standings = st.container()

st.header("Who leaves after a rise", anchor=False)
segments = log_panel.show(network)
with standings, messages.guard("standings"):
    standing_panel.show(found, network, segments)

st.header("How usage responds", anchor=False)
history_panel.show(network, under_churn=found.under_churn)

st.header("Run a pilot", anchor="pilot")
with messages.guard("pilot"):
    pilot_panel.show()
frame.next_step("prices", "Next: back to your price list")
