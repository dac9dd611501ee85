"""The controls of a generated network."""

from collections.abc import Callable

import streamlit as st

from core import limits
from core.networks.generators import KINDS, SHAPE_FIELDS

from . import controls

_SHAPES: dict[str, Callable[[], object]] = {
    "links": lambda: controls.number("links", "Ties per client (m)", help="How many ties each client makes."),
    "exponent": lambda: controls.number("exponent", "Exponent (γ)", help="Lower values give larger hubs."),
    "children": lambda: controls.number("children", "Children per client (λ)", step=0.5, help="On average."),
    "mixing": lambda: controls.number("mixing", "Share of far ties", step=0.05, help="Ties that may go anywhere."),
    "groups": lambda: controls.number("groups", "Communities"),
}


def show() -> None:
    with st.container(horizontal=True):
        kind = controls.select("kind", "Kind", KINDS, width=220)
        controls.number("size", "Clients", high=limits.for_app().generated, step=50)
        for field in SHAPE_FIELDS[kind]:
            _SHAPES[field]()
        controls.number("seed", "Seed", help="The same seed always gives the same network.")
