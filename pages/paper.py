"""Do the paper's figures and claims reproduce?"""

import streamlit as st

from ui import controls, frame
from ui.panels import paper_panels

frame.enter()
st.title("Paper", anchor=False)
st.markdown(
    "Pal, Golubchik, Psounis and Hui, *Security Pricing as Enabler of Cyber-Insurance: A First Look at Differentiated "
    "Pricing Markets*. Everything here is computed afresh on generated networks, and the sidebar does not affect it."
)
parts = {"figures": paper_panels.figures, "claims": paper_panels.claims_table, "model": paper_panels.model}
parts[controls.buttons("part", label_visibility="collapsed")]()
