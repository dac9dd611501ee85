"""The first screen as JSON for the browser: the present μ in full, and each step of μ as far as dragging shows it."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ...base import progress, words
from ...base.arrays import Vector
from ...studies.curves.curve import Curve
from ...studies.curves.ensemble import MUS
from ..maps.axis import Axis
from ..maps.encoding import packed, paint_data, picture_data, to_json
from ..maps.measures import Measures
from .groups import group_table
from .steps import PricingInputs, totals
from .style import Solver, Style, picture_at

# A position on the scatter is one byte. The last value stands for none.
LAST_POSITION = 254


def frame_json(style: Style, measures: Measures, grouping: str) -> str:
    """Return the maps, the scatter, the totals and the tables. `grouping` is the key of a group, or empty."""
    return to_json(frame_data(style, measures, grouping))


def frame_data(style: Style, measures: Measures, grouping: str = "") -> dict[str, Any]:
    """Return what `frame_json` holds, as plain data."""
    market = measures.rulebook.market
    plotted = {key: measures.values(key).to_numpy(float) for key in (style.look.centrality, style.scatter)}
    picture = picture_at(style, measures)
    data = picture_data(picture) | asdict(totals(measures))
    data |= _scatter_data(style, plotted, measures.centrality_title)
    data["mu"] = market.assumptions.mu
    data["isChange"] = style.scatter == "change"
    data["grouping"] = _grouping_data(style, measures, grouping) if grouping else None
    return data


def steps_json(style: Style, inputs: PricingInputs, solve: Solver) -> str:
    """Return what changes at each of the curve's steps. A map that μ does not recolour has no paint."""
    frames = []
    for mu in progress.steps(MUS, "Pricing each μ"):
        step = solve(inputs, mu, style.moving)
        paints = [
            paint_data(style.paint(key, step.values[key], step.centrality_title)) if key in step.values else None
            for key in (style.look.centrality, style.look.colour)
        ]
        if style.moves:
            paints[1] = None
        scatter = _scatter_data(style, step.values, step.centrality_title)
        frames.append({"mu": mu, "paints": paints} | asdict(step.totals) | scatter)
    return to_json(frames)


def curve_json(curve: Curve) -> str:
    """Return the points of the curve."""
    return to_json([asdict(point) for point in curve.points])


def scatter_axes(style: Style, centrality_title: str) -> dict[str, Any]:
    """Return the titles and ticks of the scatter's axes, and the place and name of its middle line."""
    across = style.axis_across(centrality_title)
    up_title = words.titled(style.titles[style.scatter], style.scales[style.scatter].currency)
    return {
        "across": _axis_data(across, style.title(style.look.centrality, centrality_title)),
        "up": _axis_data(style.up, up_title),
        "middle": float(style.up.position(np.array([style.middle]))[0]),
        "middleTitle": style.middle_title.removeprefix("the ") if style.scatter == "price" else "no change",
    }


def _scatter_data(style: Style, values: Mapping[str, Vector], centrality_title: str) -> dict[str, Any]:
    """Return the axes, and each client's position along those whose measure is among the values."""
    across = style.axis_across(centrality_title)
    data: dict[str, Any] = {"axes": scatter_axes(style, centrality_title)}
    for name, axis, key in (("across", across, style.look.centrality), ("up", style.up, style.scatter)):
        if key in values:
            along = axis.position(values[key][style.scene.shown]).clip(0, 1)
            data[name] = packed(np.nan_to_num(np.round(along * LAST_POSITION), nan=LAST_POSITION + 1), "u1")
    return data


def _axis_data(axis: Axis, title: str) -> dict[str, Any]:
    ticks = axis.ticks()
    labels = [f"{tick:,.10g}".replace("-", "−") if not axis.is_empty else words.amount(tick) for tick in ticks]
    positions = axis.position(np.array(ticks)).tolist()
    return {
        "title": title if axis.knee is None else f"{title} (not linear)",
        "ticks": list(zip(labels, positions, strict=True)),
    }


def _grouping_data(style: Style, measures: Measures, key: str) -> dict[str, Any]:
    """Return each drawn client's group, as a position among the names, and the table by group."""
    codes, names = pd.factorize(measures.values(key).iloc[style.scene.shown])
    groups, facts = group_table(measures, key, style.look.centrality)
    return {
        "key": key,
        "title": measures.groups[key],
        "names": [name[: words.MAX_NAME_LENGTH] for name in names],
        "codes": packed(codes, "i4"),
        "rows": groups,
        "facts": [{"title": title, "values": packed(values, "f8"), "unit": unit} for title, values, unit in facts],
    }
