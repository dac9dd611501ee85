"""The three parts of the Paper page."""

from collections import Counter

import streamlit as st

from core.base import limits
from core.output.charts.paper import panels
from core.output.files.csv_file import to_csv
from core.studies.paper import claims
from core.studies.paper.claims import ClaimStatus
from core.studies.paper.figures import TITLES, caption, paper_figure
from core.studies.paper.presets import ABOUT, PRESETS, READINGS, from_settings

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import state

# The figures that use each setting.
_USED_BY = {
    "size": "1234",
    "draws": "1234",
    "betas": "1",
    "lambdas": "2",
    "duopoly_betas": "34",
    "rounds": "3",
    "small_size": "567",
    "small_beta": "57",
    "small_lambda": "6",
    "tree_beta": "26",
    "exponent": "13457",
    "links": "13457",
    "mu": "567",
    "price": "57",
    "tree_price": "6",
    "spread": "567",
    "alpha": "1234567",
    "cost": "1234567",
    "seed": "1234567",
}
_VERDICT_COLOURS = {ClaimStatus.HOLDS: "green", ClaimStatus.FAILS: "red"}


def figures() -> None:
    """Show the chosen figure of the paper, with its settings and data."""
    with st.container(horizontal=True, gap="medium"):
        number = controls.buttons("figure")
        reading = controls.buttons("reading")
    st.caption(f"The paper uses the letter β for three things, so there are two presets. In this one, {ABOUT[reading]}")
    with st.expander("Change the settings"):
        _settings([name for name, used_by in _USED_BY.items() if str(number) in used_by], reading)
        if number in (3, 7):
            controls.show("paper_dynamics", width=220)
    st.subheader(f"Figure {number}. {TITLES[number]}", anchor=False)
    messages.say(caption(number))
    figure = cached(paper_figure, f"Figure {number}")(number, from_settings(state.values()), limits.for_app())
    charts = cached(panels)(figure)
    for first in range(0, len(charts), 3):
        for place, (title, chart) in zip(st.columns(3), charts[first : first + 3], strict=False):
            with place:
                st.markdown(f"**{title}**")
                widgets.chart(chart, f"paper_{number}_{title}", title, name=f"paper figure {number} {title}")
    messages.captions(figure.notes)
    widgets.download("This figure's data (CSV)", f"figure-{number}.csv", to_csv, figure.table)


def claims_table() -> None:
    """Show whether each of the paper's claims holds under each reading of its settings."""
    st.markdown("The paper's settings can be read in two ways, so every claim is checked under both.")
    messages.bullets(f"{READINGS[reading]}: {about}" for reading, about in ABOUT.items())
    with st.expander("Change the scale"):
        _settings(["size", "draws", "seed"], "consistent")
    setup = from_settings(state.values())
    check = cached(claims.measure_claims, "Checking the claims")
    measured = [check(reading, setup.size, setup.draws, setup.seed, limits.for_app()) for reading in READINGS]
    table = claims.claims_table(*measured)
    standings = claims.claim_statuses(*measured)
    counts = Counter(standings)
    messages.headline(
        f"Of {len(table)} claims, both readings bear out {counts[ClaimStatus.HOLDS]}, one reading bears out "
        f"{counts[ClaimStatus.ONLY_PRINTED] + counts[ClaimStatus.ONLY_CONSISTENT]}, "
        f"and {counts[ClaimStatus.FAILS]} fail."
    )
    shown = table.assign(Verdict=[f":{_VERDICT_COLOURS.get(each, 'orange')}[**{each.value}**]" for each in standings])
    st.table(shown, hide_index=True, border="horizontal")
    widgets.download("The claims (CSV)", "claims.csv", to_csv, table)


def model() -> None:
    """Show the model's equations."""
    st.markdown("Client $i$ buys $x_i \\ge 0$ units at price $p_i$, and gains from what its contacts buy:")
    st.latex(r"u_i = \alpha_i x_i - \beta_i x_i^2 + x_i \sum_j G_{ij} x_j - p_i x_i")
    st.markdown(
        "$G_{ij}$ is the effect of $j$ on $i$, and a unit costs the vendor $c$. With $Q = \\mathrm{diag}(2\\beta)$, "
        "clients settle where nobody wants to change (Theorem 1):"
    )
    st.latex(r"x = \max\left(0,\; Q^{-1}(\alpha - p + Gx)\right)")
    st.markdown(
        "The best prices are a base, a markup for protection received and a discount for protection given "
        "(Theorem 2; the printed equation 5 lacks both halves). Usage is then Bonacich centrality over $2\\beta$:"
    )
    st.latex(
        r"p = \frac{\alpha + c}{2} + \frac{Gx}{2} - \frac{G^\top x}{2}, \qquad "
        r"x = \left(Q - \frac{G + G^\top}{2}\right)^{-1} \frac{\alpha - c}{2}"
    )
    st.markdown(
        "They earn $P_1$, and the base alone earns $P_0$. The figures plot $P_0/P_1$ while influence is turned round, "
        "with the bounds of Theorem 3:"
    )
    st.latex(r"G(\mu) = (1 - \mu)\,G_\text{forward} + \mu\,G_\text{reversed}")
    st.markdown(
        "All of this needs the **load**, the largest eigenvalue of "
        "$Q^{-1/2}\\,\\tfrac{G + G^\\top}{2}\\,Q^{-1/2}$, to be "
        "below 1. At 1 or more, profit has no limit and the formulas give nonsense. Such draws are only counted."
    )


def _settings(names: list[str], reading: str) -> None:
    st.caption("An empty box takes the preset's value.")
    with st.container(horizontal=True):
        for name in names:
            preset = getattr(PRESETS[reading], name)
            if isinstance(preset, tuple):
                controls.show(f"paper_{name}", placeholder=", ".join(map(str, preset)), width=220)
            elif preset is None:
                controls.show(f"paper_{name}", width=170)
            else:
                controls.show(f"paper_{name}", placeholder=f"{preset:g}", width=170)
