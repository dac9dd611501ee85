"""Do the paper's figures and claims reproduce?"""

import streamlit as st

from ui import controls, frame
from ui.panels.studies import paper_panels

frame.enter()
st.title("Paper", anchor=False)
st.markdown(
    "Ranjan Pal, Leana Golubchik, Konstantinos Psounis and Pan Hui, *Security Pricing as Enabler of Cyber-Insurance: "
    "A First Look at Differentiated Pricing Markets*. Everything here is computed afresh on generated networks."
)
parts = {"figures": paper_panels.figures, "claims": paper_panels.claims_table, "model": paper_panels.model}
parts[controls.buttons("part", label_visibility="collapsed")]()
