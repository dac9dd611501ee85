"""The controls of the Competition page."""

import streamlit as st

from core.competition.rivalry import ASSIGNMENTS, DYNAMICS, MODELS, RIVAL_SCHEMES

from . import compute, controls, state

_ABOUT = {
    "locked-in": "Each client belongs to one vendor, as in the paper. Its protection still helps rivals' clients.",
    "switching": "Every vendor sells to every client, and clients move towards the cheaper one.",
}


def show() -> None:
    with st.container(border=True):
        with st.container(horizontal=True, gap="medium"):
            model = controls.buttons("model", "Clients are", MODELS)
            if model == "switching" or state.get("assign") != "table":
                controls.number("vendors", "Vendors", width=130)
            if model == "locked-in":
                has_column = compute.network().has("vendor") or state.get("assign") == "table"
                ways = {way: title for way, title in ASSIGNMENTS.items() if way != "table" or has_column}
                controls.select("assign", "Clients are assigned", ways, width=200)
            else:
                about = "At 0 clients ignore what other vendors charge. As it grows, prices fall towards cost."
                controls.slider("switching", "Readiness to switch (σ)", high=10.0, step=0.1, width=200, help=about)
            scheme = controls.buttons("rival_scheme", "Vendors charge", RIVAL_SCHEMES)
        st.caption(_ABOUT[model])
        with st.expander("How the rounds are played"), st.container(horizontal=True):
            about = "Vendors take turns. They reply to the last prices, or in fictitious play to their running mean."
            controls.select("dynamics", "Replies", DYNAMICS, help=about)
            controls.number("rounds", "Stop after round", placeholder="At convergence")
            if scheme == "two-price":
                controls.number("low", "Low price", placeholder="One price − 15%")
                controls.number("high", "High price", placeholder="One price + 15%")
            controls.number("draw_seed", "Seed for the assignment")
