"""What a curve is of: a network or a recipe, under assumptions and rules, as it is or rewired."""

import re
from dataclasses import dataclass, replace
from typing import Any

from ...base import checks, words
from ...base.declaration import Setting, declared_settings, fraction
from ...base.errors import InputError, Remedy
from ...base.limits import Limits
from ...markets.assumptions import Assumptions
from ...markets.rules.rules import NO_RULES, Rules
from ...markets.rules.schedule import Schedule
from ...networks.generators import KINDS, SHAPE_FIELDS, Recipe
from ...networks.network import Network

MAX_CURVES = 8
DECLARED: dict[str, Setting] = {
    name: setting
    for owner in (Assumptions, Recipe, Rules, Schedule)
    for name, setting in declared_settings(owner).items()
}
SHAPES = ("size", "links", "exponent", "children", "mixing", "groups")
_IN_THE_MODEL = ("beta", "strength")
_IN_A_FIT = ("elasticity", "peer_share")
NO_FAMILY = Remedy("Show one curve", {"vary": ""})


@dataclass(frozen=True)
class Subject:
    """What a curve is of.

    Attributes:
        source: A network, or a recipe for random ones.
        draws: How many networks are drawn from a recipe.
        rewired: How many rewirings the curve is the mean of. With 0 it is of the ties as they are.
        seed: For the rewirings.
    """

    source: Network | Recipe
    assumptions: Assumptions
    rules: Rules = NO_RULES
    draws: int = 1
    rewired: int = 0
    seed: int = 0

    @property
    def network_name(self) -> str:
        """The network's name, or the kind of the random ones."""
        return f"{KINDS[self.source.kind]} (generated)" if isinstance(self.source, Recipe) else self.source.name

    @property
    def variables(self) -> tuple[str, ...]:
        """The settings that a family can vary."""
        in_market = _IN_A_FIT if self.assumptions.calibrate else _IN_THE_MODEL
        if isinstance(self.source, Recipe):
            return (*in_market, "size", *SHAPE_FIELDS[self.source.kind])
        return in_market

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that bear on the curve, by their names in links, and the counts of clients and ties."""
        assumptions = self.assumptions
        names = ["elasticity", "cost"] if assumptions.calibrate else ["alpha", "beta", "cost", "weights"]
        if assumptions.load is not None:
            names.append("load")
        else:
            names.append("peer_share" if assumptions.calibrate else "strength")
        settings = {name: getattr(assumptions, name) for name in names}
        settings |= _chosen(assumptions, "churn", "churn_at_ten", "fill_in")
        if isinstance(self.source, Recipe):
            shape = ("size", *SHAPE_FIELDS[self.source.kind], "seed")
            settings |= {name: getattr(self.source, name) for name in shape}
        else:
            settings |= {"size": self.source.size, "ties": self.source.tie_count}
        return settings | _chosen(self.rules) | _chosen(self.rules.schedule)

    def with_setting(self, name: str, value: Any) -> "Subject":
        """Return the subject with another value for one of its `variables`. A set load gives way to a strength."""
        if name in SHAPES:
            return replace(self, source=replace(self.source, **{name: value}))
        changes = {name: value}
        if name in ("strength", "peer_share"):
            changes["load"] = None
        return replace(self, assumptions=replace(self.assumptions, **changes))

    def check(self, limits: Limits) -> None:
        """Refuse a curve that would be past the limits."""
        checks.whole("The number of draws", self.draws, 1)
        checks.whole("The number of rewirings", self.rewired, 0)
        checks.whole("The seed", self.seed, 0)
        if isinstance(self.source, Recipe):
            self.source.check(limits)
        limits.check_draws(self.rewired or self.draws, self.source.size)


def _chosen(owner: Any, *names: str) -> dict[str, Any]:
    """Return those of a dataclass's settings that are not at their defaults: the named ones, or else all."""
    declared = declared_settings(type(owner))
    values = {name: getattr(owner, name) for name in declared if name in names or not names}
    return {name: value for name, value in values.items() if value != declared[name].default}


def family(subject: Subject, vary: str) -> list[Subject]:
    """Return the subject at each value of one setting, from a text such as 'beta=2,2.5,3'. With none, it is alone.

    Members share their seed, and so their draws wherever the setting leaves the generator's choices alone.
    """
    if not vary:
        return [subject]
    name = varied_setting(vary)
    if name not in subject.variables:
        raise InputError(
            f"{words.quoted(name)} cannot be varied for this network and market. "
            f"Choose one of {', '.join(subject.variables)}, as in {subject.variables[0]}=2,2.5,3.",
            NO_FAMILY,
        )
    try:
        return [subject.with_setting(name, value) for value in _values(name, vary.partition("=")[2])]
    except InputError as error:
        raise InputError(str(error), NO_FAMILY) from error


def varied_setting(vary: str) -> str:
    """Return the name in a text such as 'peer-share=0.1,0.2', as links spell it."""
    return vary.partition("=")[0].strip().replace("-", "_")


def _values(name: str, text: str) -> list[float]:
    setting = DECLARED[name]
    parts = text.replace(",", " ").replace(";", " ").split()
    try:
        values = [int(part) if setting.kind is int else fraction(part) for part in parts]
    except ValueError:
        values = []
    values = list(dict.fromkeys(values))
    has_decimal_commas = re.search(r"\d,\d", text) and re.search(r"\d[ ;]+\d", text)
    if has_decimal_commas or not 1 <= len(values) <= MAX_CURVES:
        kind = "whole numbers" if setting.kind is int else "numbers"
        raise InputError(
            f"{words.quoted(text)} is not a list of 1 to {MAX_CURVES} {kind}. Write it like {suggested_values(name)}."
        )
    return values


def suggested_values(name: str) -> str:
    """Return a list of values with which a family over this setting starts."""
    return {
        "beta": "2, 2.5, 3",
        "strength": "0.5, 0.75, 1",
        "elasticity": "0.8, 1.2, 1.6",
        "peer_share": "0.1, 0.2, 0.3",
        "size": "100, 300, 1000",
        "links": "1, 2, 4",
        "exponent": "2.5, 3, 4",
        "children": "1, 3, 5",
        "mixing": "0, 0.1, 0.5",
        "groups": "2, 4, 8",
    }[name]
