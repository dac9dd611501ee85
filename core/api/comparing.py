"""Curves side by side."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.errors import InputError
from ..base.limits import LOCAL
from ..output.files import curve_files, writing
from ..readers.parsing import load
from ..studies.curves.curve import Curve
from ..studies.curves.side_by_side import SideBySide, named
from ..workspace import scenario
from ..workspace.context import Context
from ..workspace.curves.chart import chart_of, on_the_page, subject_of

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Curves(SideBySide):
    """Up to eight curves for one chart, from `curves`. It prints as the sentence that compares them.

    Attributes:
        by_name: Each `Curve` by its name, in the order of the legend.
        notes: Why a curve has a gap or no bounds.

    Example:
        >>> both = core.curves([core.sweep(core.example("karate"), rewired=n) for n in (0, 5)])
        >>> list(both.by_name)
        ['Karate club', 'Rewired']
    """

    def chart(self, *, gain: bool = False) -> "go.Figure":
        """Return a Plotly figure of P0/P1, or of the `gain` P1/P0 − 1, with the first curve's bounds."""
        from ..output.charts.curves import curves_chart

        return curves_chart(self, as_gain=gain, bounds_of=list(self.by_name)[:1])

    def save(self, path: str | PathLike[str]) -> None:
        """Write the chart as .svg or .png, or the table as .csv or .xlsx."""
        writing.write_by_ending(Path(path), curve_files.makers(self))


def curves(source: Iterable[Curve] | Mapping[str, Curve] | str | PathLike[str]) -> Curves:
    """Put curves side by side, to compare, tabulate or draw them.

    Args:
        source: Results of `sweep` or `sweep_generated`. In a list, each is named by what sets it apart; in a
            dictionary, by its key. Or the path of a scenario, for the curves that its Curves page shows.

    Returns:
        The curves.

    Raises:
        InputError: There are none or more than eight, or the scenario cannot be opened.

    Example:
        >>> star = core.generate("star", 4)
        >>> family = core.curves(core.sweep(core.build_market(star, beta=beta)) for beta in (2, 3))
        >>> family.summary()
        'At μ = 0, knowing the network is worth most for “β = 2” (+4.9% profit) and least for “β = 3” (+2.1%).'
    """
    if isinstance(source, str | PathLike):
        opened = scenario.load(load(Path(source), LOCAL), LOCAL)
        present = on_the_page(subject_of(opened.network, opened.values), opened.values)
        chart = chart_of(present, opened.values["kept"], opened.values["bounds"], Context())
        return Curves(chart.curves.by_name, chart.curves.omissions)
    names = [str(name) for name in source] if isinstance(source, Mapping) else []
    members = source.values() if isinstance(source, Mapping) else source
    given = list(members) if isinstance(members, Iterable) else [members]
    if not all(isinstance(each, Curve) for each in given):
        raise InputError("curves takes results of `sweep` or `sweep_generated`, or the path of a scenario.")
    return Curves(named(given, names))
