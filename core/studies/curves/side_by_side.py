"""Several curves in one chart: their names, their table, and the sentence that compares them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...base import words
from ...base.errors import InputError
from ...base.printing import Printable
from .curve import Curve
from .ensemble import MUS
from .subject import DECLARED, MAX_CURVES

_SYMBOLS = {"alpha": "α", "beta": "β", "cost": "c", "elasticity": "ε", "links": "m", "exponent": "γ", "children": "λ"}
_NO_GAIN = 1e-9
# This leaves room in a legend for the settings that follow it.
MAX_NETWORK_NAME = 41


@dataclass(frozen=True, repr=False)
class SideBySide(Printable):
    """Curves by their names, in the order of the legend, and notes on any that were asked for and are left out."""

    by_name: Mapping[str, Curve]
    omissions: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        """Why a curve has a gap or no bounds. A note that is not about all curves names those that it is about."""
        names_by_note: dict[str, list[str]] = {}
        for name, curve in self.by_name.items():
            for note in curve.notes:
                names_by_note.setdefault(note, []).append(name)
        return self.omissions + tuple(
            note if len(names) == len(self.by_name) else f"{words.listing(names, len(names), MAX_CURVES)}: {note}"
            for note, names in names_by_note.items()
        )

    def table(self) -> pd.DataFrame:
        """Return a row for each curve and μ, with the gain P1/P0 − 1, the network and the settings."""
        parts = []
        for name, curve in self.by_name.items():
            points = curve.table()
            about = {"curve": name, "network": curve.network, "rewired": curve.rewired, "draws": curve.draws}
            settings = {
                key: "; ".join(each) if isinstance(each, tuple) else each for key, each in curve.settings.items()
            }
            parts.append(points.assign(gain=gains(points["ratio"]), **about, **settings))
        return pd.concat(parts, ignore_index=True)

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.ratios()

    def ratios(self) -> pd.DataFrame:
        """Return a row for each μ, with a column of ratios for each curve."""
        columns = [curve.table()["ratio"].rename(name) for name, curve in self.by_name.items()]
        return pd.concat([pd.Series(MUS, name="μ"), *columns], axis=1)

    def summary(self) -> str:
        """Say where knowing the network is worth most, and how much of that the counts of ties explain."""
        return comparison_at(self.by_name, 0)


def comparison_at(curves: Mapping[str, Curve], mu: float) -> str:
    """Compare the curves at the step nearest to μ, among those at which the most curves have a gain."""
    if len(curves) == 1:
        return next(iter(curves.values())).summary()
    real = {name: curve for name, curve in curves.items() if not curve.rewired} or dict(curves)
    nearest_first = sorted(range(len(MUS)), key=lambda step: abs(MUS[step] - mu))
    step = max(nearest_first, key=lambda step: sum(_gain(each, step) is not None for each in curves.values()))
    known = {name: gain for name, curve in real.items() if (gain := _gain(curve, step)) is not None}
    if not known:
        return "These curves have no gain to compare: profit has no bound, or blind prices make none."
    ranked = sorted(known, key=lambda name: -known[name])
    is_rounded = step == nearest_first[0] and not math.isclose(MUS[step], mu)
    aside = f", the step nearest to {mu:g}" if is_rounded else ""
    ranking = _ranking(ranked, known, f"At μ = {MUS[step]:g}{aside}, knowing the network", len(real))
    rewired_gains = {}
    for name in ranked:
        rewired = [_gain(each, step) for each in curves.values() if _is_rewiring_of(each, real[name])]
        if rewired and rewired[0] is not None and known[name] > _NO_GAIN:
            rewired_gains[name] = rewired[0]
    return f"{ranking} {_explained(known, rewired_gains, len(real))}" if rewired_gains else ranking


def gains(ratios: pd.Series) -> pd.Series:
    """Return P1/P0 − 1 for each P0/P1. There is none where blind prices make no profit."""
    return 1 / ratios.where(ratios > 0) - 1


def _gain(curve: Curve, step: int) -> float | None:
    ratio = curve.points[step].ratio
    return 1 / ratio - 1 if ratio is not None and ratio > 0 else None


def _is_rewiring_of(curve: Curve, original: Curve) -> bool:
    is_same_market = (curve.network, curve.settings) == (original.network, original.settings)
    return curve.rewired and not original.rewired and is_same_market


def _ranking(ranked: list[str], gain: Mapping[str, float], start: str, curve_count: int) -> str:
    best = ranked[0]
    worst = ranked[-1]
    most = words.percent(gain[best], signed=True)
    least = words.percent(gain[worst], signed=True)
    if len(ranked) == 1:
        return f"{start} adds {most} profit" + (f" for {words.quoted(best)}." if curve_count > 1 else ".")
    if most == least:
        which = "every curve" if len(ranked) == curve_count else "every curve that has a gain there"
        return f"{start} adds {most} profit on {which}."
    return (
        f"{start} is worth most for {words.quoted(best)} ({most} profit) and least for {words.quoted(worst)} ({least})."
    )


def _explained(gain: Mapping[str, float], rewired_gain: Mapping[str, float], curve_count: int) -> str:
    shares = {name: each / gain[name] for name, each in rewired_gain.items()}
    parts = {name: "all" if share >= 0.995 else f"{share:.0%}" for name, share in shares.items()}
    if curve_count > 1:
        each = words.joined([f"{part} of the gain for {words.quoted(name)}" for name, part in parts.items()])
        return f"The counts of ties explain {each}."
    [(name, part)] = parts.items()
    if_rewired = words.percent(rewired_gain[name], signed=True)
    return f"Its counts of ties explain {part} of the gain: rewired, it is {if_rewired}."


def named(curves: Sequence[Curve], given: Sequence[str] = ()) -> dict[str, Curve]:
    """Return the curves by name. One that was given no name is called by what sets it apart from the others."""
    if not 1 <= len(curves) <= MAX_CURVES:
        raise InputError(f"A chart holds 1 to {MAX_CURVES} curves, and this one would have {len(curves)}.")
    names = [_own_name(curve, curves) for curve in curves]
    for name, original in zip(given, curves, strict=False):
        for place, curve in enumerate(curves):
            if name and _is_rewiring_of(curve, original):
                names[place] = f"{name}, rewired"
    for place, name in enumerate(given):
        names[place] = name or names[place]
    by_name: dict[str, Curve] = {}
    repeats: Counter[str] = Counter()
    for name, curve in zip(names, curves, strict=True):
        unique = name
        while unique in by_name:
            repeats[name] += 1
            unique = f"{name} ({repeats[name] + 1})"
        by_name[unique] = curve
    return by_name


def _own_name(curve: Curve, curves: Sequence[Curve]) -> str:
    """Return a curve's network if there are several, with each setting in which the curves differ."""
    same_network = [other for other in curves if other.network == curve.network]
    differing = [name for name in curve.settings if _differs(name, curve, same_network, curves)]
    if "size" in differing:
        differing = [name for name in differing if name != "ties"]
    parts = [_setting_in_words(name, curve.settings[name]) for name in differing]
    if any(other.draws != curve.draws and other.rewired == curve.rewired for other in same_network):
        parts.append(words.count(curve.draws, "draw"))
    if len(same_network) < len(curves) or not (parts or curve.rewired):
        parts.insert(0, words.shortened(curve.network, MAX_NETWORK_NAME))
    if curve.rewired:
        parts.append("rewired" if parts else "Rewired")
    return ", ".join(parts)


def _differs(name: str, curve: Curve, same_network: Sequence[Curve], curves: Sequence[Curve]) -> bool:
    """Return whether a setting sets a curve apart: from another of its network, or from any that has the setting."""
    value = curve.settings[name]
    if any(other.settings.get(name) != value for other in same_network):
        return True
    if name in ("size", "ties"):
        return False
    return any(other.settings.get(name, value) != value for other in curves)


def _setting_in_words(name: str, value: Any) -> str:
    if name in ("size", "ties"):
        return words.count(value, "client" if name == "size" else "tie")
    if name in _SYMBOLS:
        return f"{_SYMBOLS[name]} = {value:g}"
    setting = DECLARED[name]
    title = "strength" if name == "strength" else setting.title[0].lower() + setting.title[1:]
    if setting.kind is bool:
        return "filled in" if name == "fill_in" else title
    if setting.kind is tuple:
        return f"{title}: {len(value)}"
    if setting.options:
        return f"{title} {setting.options[value].lower()}"
    if setting.percent:
        return f"{title} {100 * value:g}%"
    return f"{title} {value:g}" if setting.kind is float else f"{title} {value}"
