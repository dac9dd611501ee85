"""The baseline for `browser`: a Streamlit page with one line of text, which shows where a slider stands."""

import streamlit as st

text = st.empty()
value = st.slider("Value", 0, 100, 100) if "slider" in st.query_params else "One line of text"
text.subheader(str(value))
