"""The controls of a generated network."""

import streamlit as st

from core.networks.generators import SHAPE_FIELDS

from ... import controls


def show(after: controls.After = None) -> None:
    """Show the kind of network and its shape. `after` is called when any is changed."""
    with st.container(horizontal=True):
        kind = controls.show("kind", width=220, after=after)
        for name in ("size", *SHAPE_FIELDS[kind], "seed"):
            controls.show(name, after=after)
