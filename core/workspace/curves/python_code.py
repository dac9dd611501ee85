"""The few lines of Python that give the curves on show."""

from collections.abc import Mapping
from typing import Any

from ...markets.rules.rules import NO_RULES
from ...networks.generators import SHAPE_FIELDS
from .. import scenario, settings
from ..context import Context
from ..examples.examples import EXAMPLES
from ..settings import DEFAULTS, GENERATED, OWN, Values
from ..workspace import Workspace
from .chart import Chart
from .keeping import plain_file, values_of
from .kept import KeptCurve, parse_kept

_IN_A_MARKET = ("alpha", "beta", "cost", "weights", "strength", "load", "fill_in")
_NOT_FOR_DRAWS = ("weights", "load")


def python_for(chart: Chart, workspace: Workspace, context: Context) -> str:
    """Return a program that gives the chart's curves.

    It spells out each curve if all are of plain networks under no rules. Otherwise it opens the scenario.
    """
    curves = [parse_kept(entry, context.limits) for entry in chart.kept]
    file = plain_file(workspace)
    curves += [KeptCurve("", values_of(subject, workspace.source), file=file) for subject in chart.present]
    calls = [_sweep(curve.values, curve.file) for curve in curves]
    lines = ["from spillover import core", ""]
    if all(calls):
        lines.append("curves = core.curves({")
        lines += [f"    {name!r}: {call}," for name, call in zip(chart.curves.by_name, calls, strict=True)]
        lines.append("})")
    else:
        lines.append("# First save the scenario, under Share. It holds your network, your rules and the kept curves.")
        lines.append(f"curves = core.curves({scenario.file_name(workspace.network(context))!r})")
    lines += ["print(curves)", "curves.save('curves.svg')  # or .png, .csv"]
    return "\n".join(lines)


def _sweep(values: Values, file: str) -> str | None:
    """Return the call that gives one curve, or None if the API's arguments cannot say it."""
    if values["calibrate"] or settings.rules(values) != NO_RULES:
        return None
    shape = ("seed", *SHAPE_FIELDS[values["kind"]])
    recipe = (repr(values["kind"]), repr(values["size"]))
    if values["curve"] == "draws":
        if _chosen(values, *_NOT_FOR_DRAWS):
            return None
        return _call("sweep_generated", recipe, _chosen(values, "draws", *shape, "beta", "strength", "rewired"))
    if values["network"] == GENERATED:
        market = _call("generate", recipe, _chosen(values, *shape))
    elif values["network"] in EXAMPLES:
        market = _call("example", (repr(values["network"]),), {})
    elif values["network"] == OWN and file:
        market = _call("read", (repr(file),), {})
    else:
        return None
    if assumptions := _chosen(values, *_IN_A_MARKET):
        market = _call("build_market", (market,), assumptions)
    return _call("sweep", (market,), _chosen(values, "rewired", "seed") if values["rewired"] else {})


def _chosen(values: Values, *names: str) -> dict[str, Any]:
    return {name: values[name] for name in names if name in values and values[name] != DEFAULTS[name]}


def _call(function: str, arguments: tuple[str, ...], keywords: Mapping[str, Any]) -> str:
    parts = [*arguments, *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"core.{function}({', '.join(parts)})"
