"""A kept curve as one entry of the setting `kept`, so that links, scenarios and Undo hold it like any other choice.

An entry is written like a link's query: the curve's `name`, if the user gave one, and its settings. A curve of an
example or of generated networks is computed again from those. One of the user's own network outlives that network, so
its entry also holds its `figures`, as JSON. So does one of a demo, which other servers lack; it is marked `public`.
"""

import json
from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ...base import checks, words
from ...base.errors import InputError
from ...base.limits import Limits
from ...readers.tables.formats.safe_json import parse_json
from ...studies.curves.curve import Curve, Point
from ...studies.curves.ensemble import MUS
from ...studies.curves.subject import DECLARED
from ..settings import DEFAULTS, OWN, SETTINGS, Values, to_link, unstated_values

DAMAGED = "Its entry in the link or scenario is damaged. Ask for the link again, or remove the kept curves."


@dataclass(frozen=True)
class KeptCurve:
    """A curve that stays in the chart while settings and networks change.

    Attributes:
        name: The user's name for it. Without one it is called by what sets it apart.
        values: The settings that give it.
        figures: The curve itself, if it is of the user's own network or of a demo.
        file: The one file that this network was read from with no choices, if it was.
        is_public: Its figures are a demo's, so that any link may hold them.
    """

    name: str
    values: Values
    figures: Curve | None = None
    file: str = ""
    is_public: bool = False

    @classmethod
    def of_figures(cls, figures: Curve, rewired: int, *, is_public: bool, name: str = "") -> "KeptCurve":
        """Return a curve that is known by its figures alone."""
        return cls(name, {**DEFAULTS, "network": OWN, "rewired": rewired}, figures, is_public=is_public)

    def entry(self) -> str:
        """Return it as an entry of the setting `kept`."""
        parts = {"name": self.name, **to_link(self.values), "file": self.file, "public": "1" * self.is_public}
        if curve := self.figures:
            points = [astuple(point)[1:] for point in curve.points]
            figures = [curve.network, curve.settings, curve.draws, curve.notes, points]
            parts["figures"] = json.dumps(figures, separators=(",", ":"))
        return urlencode({name: text for name, text in parts.items() if text}, safe=',:[]{}"')

    def stored(self, bounds: bool) -> Curve:
        """Return its figures, with or without the bounds."""
        assert self.figures is not None
        if bounds:
            return self.figures
        return replace(
            self.figures, points=tuple(replace(each, lower=None, upper=None) for each in self.figures.points)
        )


def parse_kept(entry: str, limits: Limits) -> KeptCurve:
    """Return the kept curve that an entry stands for. Raises InputError if it is damaged."""
    parts = dict(parse_qsl(entry))
    name = " ".join(parts.pop("name", "").split())[: words.MAX_NAME_LENGTH]
    file = parts.pop("file", "")
    figures = parts.pop("figures", "")
    is_public = bool(parts.pop("public", ""))
    values = _parse_values(parts, limits)
    if "network" not in parts or (values["network"] == OWN) != bool(figures):
        raise InputError(DAMAGED)
    if figures:
        return KeptCurve(name, values, _parse_figures(figures, values["rewired"] > 0), file, is_public)
    return KeptCurve(name, values)


def without_own_curves(values: Values) -> Values:
    """Return the settings without the kept curves of the user's own networks, which a link holds only on request."""
    kept = [entry for entry in values["kept"] if not _has(entry, "figures") or _has(entry, "public")]
    return {**values, "kept": tuple(kept)}


def for_the_address(values: Values) -> Values:
    """Return the settings without the kept curves that an address would have to spell out in figures."""
    if values["kept"] == unstated_values(values["network"])["kept"]:
        return values
    return {**values, "kept": tuple(entry for entry in values["kept"] if not _has(entry, "figures"))}


def _has(entry: str, part: str) -> bool:
    return part in dict(parse_qsl(entry))


def _parse_values(parts: Mapping[str, str], limits: Limits) -> Values:
    """Return all settings. A family's values may lie beyond the range that controls offer, so any is taken."""
    values = dict(DEFAULTS)
    try:
        for name, text in parts.items():
            values[name] = replace(SETTINGS[name], offered_range=None, limit="").parse(text, limits)
    except (KeyError, ValueError) as error:
        raise InputError(DAMAGED) from error
    return values


def _parse_figures(text: str, rewired: bool) -> Curve:
    try:
        network, saved_settings, draws, notes, rows = parse_json(text.encode())
        points = tuple(Point(mu, *row) for mu, row in zip(MUS, rows, strict=True))
        settings = {name: _parse_setting(name, value) for name, value in saved_settings.items()}
        checks.whole("", draws, 1, 10**9)
        for point in points:
            checks.whole("", point.unbounded, 0, draws)
            for figure in filter(lambda figure: figure is not None, (point.ratio, point.lower, point.upper)):
                checks.number("", figure, high=1 + 1e-6)
            if point.spread is not None:
                checks.number("", point.spread, 0)
        "".join([network, *notes]).encode()
    except (InputError, ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(DAMAGED) from error
    return Curve(points, draws, tuple(notes), network, settings, rewired)


def _parse_setting(name: str, value: Any) -> Any:
    setting = DECLARED["size" if name == "ties" else name]
    if value is None or not setting.fits(value) or (setting.options and value not in setting.options):
        raise ValueError(name)
    return setting.kind(value)
