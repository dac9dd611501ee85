"""The controls of a generated network."""

import streamlit as st

from core.networks.generators import SHAPE_FIELDS

from ... import controls


def show() -> None:
    with st.container(horizontal=True):
        kind = controls.show("kind", width=220)
        for name in ("size", *SHAPE_FIELDS[kind], "seed"):
            controls.show(name)
