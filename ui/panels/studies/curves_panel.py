"""The profit ratio over μ, for the network in use or for many random ones."""

import streamlit as st

from core.base import limits
from core.markets.assumptions import NO_CHURN
from core.markets.rules.rules import NO_RULES
from core.networks.generators import Recipe
from core.output.charts.influence import curve_chart
from core.output.files.csv_file import to_csv
from core.studies.curves.curve import ABOUT_MU, Curve
from core.workspace import settings

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import compute, remedies, state
from ..network import recipe_panel

COLUMNS = {
    "mu": "μ",
    "ratio": "P0/P1",
    "spread": "Standard deviation",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "unbounded": "Draws without a bound",
}


def show() -> None:
    """Show the Curves page."""
    st.title("Curves", anchor=False)
    answer = st.empty()
    st.markdown(
        "P1 is your profit if you price by the network, and P0 if you ignore it, so **the lower the curve, the more "
        f"the network is worth**. {ABOUT_MU} If you are unsure which way your ties run, this shows how much of the "
        "gain is at stake."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        source = controls.buttons("curve")
        if source == "draws":
            controls.show("draws", width=160)
        bounds = controls.show("bounds")
        about = "Attachment networks of 500 clients with α = 2, β = 3 and c = 0.5, as in its figure 1."
        st.button("The paper's own case", help=about, on_click=remedies.show_the_papers_case)
    if source == "draws":
        curve = _of_draws(bounds)
    else:
        curve = compute.curve_of_market(compute.market_without_mu(), bounds, compute.rules())
    with answer:
        messages.headline(curve.summary())
    widgets.chart(cached(curve_chart)(curve, 430, state.get("mu")), "influence_curve", "The profit ratio over μ")
    for note in curve.notes:
        messages.info(note)
    with st.expander("The figures"):
        shown = curve.table()[list(COLUMNS)].dropna(axis=1, how="all").rename(columns=COLUMNS)
        widgets.table(shown, dict.fromkeys(list(COLUMNS.values())[1:5], "%.4f") | {"μ": "%.1f"}, height="content")
    widgets.download("The curve (CSV)", "curve.csv", to_csv, curve.table())


def _of_draws(bounds: bool) -> Curve:
    recipe_panel.show()
    assumptions = settings.assumptions({**state.values(), **NO_CHURN, "calibrate": False, "mu": None})
    rules = NO_RULES if state.get("calibrate") else compute.rules().without_data()
    recipe = settings.pick(Recipe, state.values())
    if state.get("calibrate"):
        st.caption(
            "Random networks have no prices of today, so they use α, β and the strength, and none of your rules."
        )
    return compute.curve_of_draws(recipe, assumptions, state.get("draws"), bounds, limits.for_app(), rules)
