"""The Curves page: profit ratios over μ side by side, and the ways to take them away."""

from contextlib import suppress

import streamlit as st

from core.base.arrays import digest
from core.base.errors import SpilloverError
from core.output.charts.curves import curves_chart
from core.output.file_names import picture_stem
from core.output.files.csv_file import to_csv
from core.studies.curves.curve import ABOUT_MU
from core.studies.curves.side_by_side import SideBySide, comparison_at
from core.studies.curves.subject import Subject
from core.workspace.curves.chart import Chart, chart_of, on_the_page, subject_of
from core.workspace.curves.python_code import python_for

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import compute, state
from ..network import recipe_panel
from . import comparing_panel

COLUMNS = {
    "curve": "Curve",
    "mu": "μ",
    "ratio": "P0/P1",
    "gain": "Gain",
    "spread": "Standard deviation",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "unbounded": "Draws without a bound",
}
_FORMATS = dict.fromkeys(list(COLUMNS.values())[2:7], "%.4f") | {"μ": "%.1f", "Gain": "percent"}


def show() -> None:
    """Show the Curves page. The controls appear even if the present curve is refused."""
    st.title("Curves", anchor=False)
    answer = st.container()
    left, right = st.container(key="chart_and_controls").columns([8, 3], gap="medium")
    with right:
        is_of_draws = controls.buttons("curve") == "draws"
    if is_of_draws:
        with st.container(key="random_networks"):
            _random_networks()
    with answer:
        subject, chart = _present_and_chart()
    with right:
        comparing_panel.show(subject, chart)
    if chart is None:
        return
    with answer:
        messages.headline(comparison_at(chart.curves.by_name, state.get("mu") or 0))
    with left:
        _chart(chart.curves)
    for note in chart.curves.notes:
        messages.info(note)
    _to_take_away(chart)


def _random_networks() -> None:
    with st.container(horizontal=True):
        recipe_panel.show()
        controls.show("draws", width=130)
    if state.get("calibrate"):
        st.caption(
            "Random networks have no prices of today, so they use α, β and the strength, and none of your rules."
        )


def _present_and_chart() -> tuple[Subject | None, Chart | None]:
    """Return what the present curve is of, and the chart. If that is refused, say why and give what can be drawn."""
    subject = None
    try:
        values = state.values()
        subject = subject_of(None if values["curve"] == "draws" else compute.network(), values)
        return subject, _chart_of(on_the_page(subject, values))
    except SpilloverError as error:
        messages.refusal(error, "curves")
    for present in ([subject], []) if subject else ([],):
        with suppress(SpilloverError):
            return subject, _chart_of(present)
    return subject, None


def _chart_of(present: list[Subject]) -> Chart:
    return cached(chart_of, "Sweeping μ")(present, state.get("kept"), state.get("bounds"), state.context())


def _chart(curves: SideBySide) -> None:
    place = st.container()
    names = list(curves.by_name)
    bounds_of = names
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        as_gain = controls.buttons("axis", label_visibility="collapsed") == "gain"
        if any(curve.draws > 1 for curve in curves.by_name.values()):
            controls.show("spread")
        if controls.show("bounds") and len(names) > 1:
            titles = {place: f"of {name}" for place, name in enumerate(names, 1)} | {0: "of every curve"}
            key = f"bounds_of_{digest(names)}"  # the browser keeps showing an old title under the same key
            chosen = controls.select("bounds_of", titles, key=key, width=260, label_visibility="collapsed", help=None)
            bounds_of = [names[chosen - 1]] if chosen else names
    with place:
        options = {"as_gain": as_gain, "bounds_of": bounds_of, "spread": state.get("spread"), "mu": state.get("mu")}
        about = "The gain over μ" if as_gain else "The profit ratio over μ"
        name = _file_stem(curves, "gain" if as_gain else "profit ratio")
        widgets.chart(cached(curves_chart)(curves, **options), "influence_curve", about, name)
    if as_gain:
        meaning = "The gain is what pricing by the network adds to your profit, so **the higher the curve, the more"
    else:
        meaning = (
            "P1 is your profit if you price by the network, and P0 if you ignore it, so **the lower the curve, the more"
        )
    st.caption(f"{meaning} the network is worth**. {ABOUT_MU}")
    if any(curve.rewired for curve in curves.by_name.values()):
        st.caption(
            "The rewired curve is the gain in other networks with the same counts of ties. What prices made from those "
            "counts earn in this network is another figure: “counts only”, on the page Partial knowledge."
        )
    if as_gain and (curves.table()["ratio"] <= 0).any():
        messages.info("Where prices that ignore the network make no profit, the gain has no percentage, and is a gap.")


def _to_take_away(chart: Chart) -> None:
    table = chart.curves.table()
    with st.expander("The figures"):
        widgets.table(table[list(COLUMNS)].dropna(axis=1, how="all").rename(columns=COLUMNS), _FORMATS)
    with st.expander("The same in Python"):
        st.code(python_for(chart, state.workspace(), state.context()), language="python", wrap_lines=True)
    label = "The curves (CSV)" if len(chart.curves.by_name) > 1 else "The curve (CSV)"
    widgets.download(label, f"{_file_stem(chart.curves, 'curves')}.csv", to_csv, table)


def _file_stem(curves: SideBySide, subject: str) -> str:
    first, *others = dict.fromkeys(curve.network for curve in curves.by_name.values())
    return picture_stem(first, f"and {len(others)} more {subject}" if others else subject)
