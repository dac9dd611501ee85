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
            if model == "switching" and state.get("rival_scheme") == "two-price":
                state.reset("rival_scheme")
            if model == "switching" or state.get("assign") != "table":
                controls.number("vendors", "Vendors", width=130)
            if model == "locked-in":
                has_column = compute.network().has("vendor") or state.get("assign") == "table"
                ways = {way: title for way, title in ASSIGNMENTS.items() if way != "table" or has_column}
                controls.select("assign", "Clients are assigned", ways, width=200)
            else:
                about = "At 0 clients ignore what other vendors charge. As it grows, prices fall towards cost."
                controls.slider("switching", "Readiness to switch (σ)", high=10.0, step=0.1, width=200, help=about)
            if model == "locked-in" and state.get("assign") == "random":
                about = "Results depend much on who gets the hubs. Try a few seeds."
                controls.number("assign_seed", "Seed of the split", width=150, help=about)
        st.caption(f"{_ABOUT[model]} The sidebar's plan, the floor and the cap do not apply on this page.")


def round_controls() -> None:
    with st.container(horizontal=True, gap="medium"):
        schemes = {
            key: title
            for key, title in RIVAL_SCHEMES.items()
            if key != "two-price" or state.get("model") != "switching"
        }
        scheme = controls.buttons("rival_scheme", "Vendors charge", schemes)
        about = "Vendors take turns. They reply to the last prices, or in fictitious play to their running mean."
        controls.select("dynamics", "Replies", DYNAMICS, help=about, width=170)
        controls.number("rounds", "Stop after round", placeholder="When settled", width=170)
        if scheme == "two-price":
            controls.number("low", "Low price", placeholder="One price − 15%", width=190)
            controls.number("high", "High price", placeholder="One price + 15%", width=190)
