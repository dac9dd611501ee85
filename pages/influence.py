"""How does the gain depend on who influences whom?"""

import streamlit as st

from core import limits, settings
from core.charts.influence import curve_chart
from core.exports.csv_file import to_csv
from core.markets.assumptions import NO_CHURN
from core.markets.rules import NO_RULES
from core.networks.generators import Recipe
from ui import controls, frame, messages, widgets
from ui.panels import recipe_panel
from ui.session import compute, remedies, state
from ui.session.cache import cached

COLUMNS = {
    "mu": "μ",
    "ratio": "P0/P1",
    "spread": "Standard deviation",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "unbounded": "Draws without a bound",
}

frame.enter()
st.title("Influence", anchor=False)
answer = st.empty()
st.markdown(
    "P1 is your profit if you price by the network, and P0 if you ignore it, so **the lower the curve, the more the "
    "network is worth**. At μ = 0 influence runs along the ties; at μ = 1 it runs against them. "
    "If you are unsure which way your ties run, this shows how much of the gain is at stake."
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    source = controls.buttons("curve")
    if source == "draws":
        controls.show("draws", width=160)
    bounds = controls.show("bounds")
    about = "Attachment networks of 500 clients with α = 2, β = 3 and c = 0.5, as in the first panel of its figure 1."
    st.button("The paper's own case", help=about, on_click=remedies.show_the_papers_case)

if source == "draws":
    recipe_panel.show()
    assumptions = settings.assumptions({**state.values(), **NO_CHURN, "calibrate": False})
    rules = NO_RULES if state.get("calibrate") else compute.rules().without_data()
    curve = compute.curve_of_draws(
        settings.pick(Recipe, state.values()), assumptions, state.get("draws"), bounds, limits.for_app(), rules
    )
    if state.get("calibrate"):
        st.caption(
            "Random networks have no prices of today, so they use α, β and the strength, and none of your rules."
        )
else:
    curve = compute.curve_of_market(compute.market(), bounds, compute.rules())

with answer:
    messages.headline(curve.summary())
widgets.chart(cached(curve_chart)(curve, 430), "influence_curve", "The profit ratio over μ")
for note in curve.notes:
    messages.info(note)
with st.expander("The figures"):
    shown = curve.table()[list(COLUMNS)].dropna(axis=1, how="all").rename(columns=COLUMNS)
    widgets.table(shown, dict.fromkeys(list(COLUMNS.values())[1:5], "%.4f") | {"μ": "%.1f"}, height="content")
widgets.download("The curve (CSV)", "curve.csv", to_csv, curve.table())
