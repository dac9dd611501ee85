"""The controls of the Competition page."""

import streamlit as st

from core.pricing.schemes import SCHEMES, UNIFORM
from core.studies.competition.structure import ASSIGNMENTS, RIVAL_SCHEMES

from ... import controls
from ...session import compute, state

_ABOUT = {
    "locked-in": "Each client belongs to one vendor, as in the paper. Its protection still helps rivals' clients. "
    "Every vendor obeys your rules.",
    "switching": "Every vendor sells to every client, who moves towards the cheaper one. Your rules are left out.",
}


def show() -> None:
    """Show the choice of competition model, and how clients are divided among vendors."""
    with st.container(border=True):
        with st.container(horizontal=True, gap="medium"):
            model = controls.buttons("model", after=_model_changed)
            if model == "switching" or state.get("assign") != "table":
                controls.show("vendors", width=130)
            if model == "locked-in":
                has_column = compute.network().has("vendor") or state.get("assign") == "table"
                ways = {way: title for way, title in ASSIGNMENTS.items() if way != "table" or has_column}
                controls.select("assign", ways, width=200)
            else:
                controls.show("switching", width=200)
            if model == "locked-in" and state.get("assign") == "random":
                controls.show("assign_seed", width=150)
        st.caption(f"{_ABOUT[model]} The sidebar's plan does not apply on this page.")


def _model_changed() -> None:
    """Reset a two-price scheme once clients may switch, as it is for locked-in clients only."""
    if state.get("model") == "switching" and SCHEMES[state.get("rival_scheme")].takes_pair:
        state.reset("rival_scheme")


def round_controls() -> None:
    """Show the vendors' scheme, and how and for how many rounds they respond."""
    with st.container(horizontal=True, gap="medium"):
        schemes = {
            key: title
            for key, title in RIVAL_SCHEMES.items()
            if not SCHEMES[key].takes_pair or state.get("model") != "switching"
        }
        if compute.snapshot().rulebook().in_force and state.get("model") != "switching":
            schemes[UNIFORM.key] = "One price, as far as the rules allow"
        scheme = controls.buttons("rival_scheme", schemes)
        names = ["dynamics", "rounds"]
        if SCHEMES[scheme].takes_pair:
            names += ["low", "high"]
        for name in names:
            controls.show(name, width=180)
