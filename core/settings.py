"""Every setting by the flat name that links, scenario files and the app's controls use for it.

These names are a promise: a released one keeps its meaning and its default.
"""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from . import words
from .business.insurer import Terms
from .business.worlds import Doubts
from .competition.rivalry import ASSIGNMENTS, DYNAMICS, MODELS, MOST_ROUNDS, MOST_VENDORS, RIVAL_SCHEMES, Rivalry
from .limits import Limits
from .markets.assumptions import WEIGHTS, Assumptions
from .networks.examples import EXAMPLES
from .networks.generators import KINDS, Recipe
from .pricing.request import METHODS, MOST_TIERS, SCHEMES, Request

T = TypeVar("T")
Values = Mapping[str, Any]
GENERATED, OWN = "generated", "own"
HUGE = 1e12
LONGEST_TEXT = 200


@dataclass(frozen=True)
class Setting:
    """`low` and `high` bound what a link or a control can ask for. The model may refuse more."""

    kind: type
    default: Any
    low: float = -HUGE
    high: float = HUGE
    options: Collection[str] = ()

    def fits(self, value: Any) -> bool:
        """Whether the value is of the right type, even if it is out of the usual range."""
        if value is None:
            return self.default is None
        if self.kind is str and isinstance(value, str):
            return value in self.options if self.options else not re.search("[\ud800-\udfff]", value)
        if isinstance(value, bool):
            return self.kind is bool
        if self.kind is int:
            return isinstance(value, int) and abs(value) < 2**53  # the largest that a browser holds exactly
        return self.kind is float and isinstance(value, int | float) and abs(value) <= 1e30

    def parse(self, text: str) -> Any:
        """The value that a link's text stands for. Raises ValueError if there is none in range."""
        value: Any = {"true": True, "false": False}.get(text.lower(), text) if self.kind is bool else self.kind(text)
        size = len(text) if self.kind is str else value
        if not self.fits(value) or len(text) > LONGEST_TEXT or not self.low <= size <= self.high or math.isnan(size):
            raise ValueError(text)
        return value


def _choice(default: str, options: Collection[str]) -> Setting:
    return Setting(str, default, options=options)


SETTINGS = {
    # the network
    "network": _choice("supply-chain", (*EXAMPLES, GENERATED, OWN)),
    "kind": _choice(Recipe.kind, KINDS),
    "size": Setting(int, Recipe.size, 1, 2_000_000),
    "seed": Setting(int, Recipe.seed, 0, 2**32),
    "links": Setting(int, Recipe.links, 1, 20),
    "exponent": Setting(float, Recipe.exponent, 2, 6),
    "children": Setting(float, Recipe.children, 1, 20),
    "mixing": Setting(float, Recipe.mixing, 0, 1),
    "groups": Setting(int, Recipe.groups, 1, 50),
    # the market
    "alpha": Setting(float, Assumptions.alpha),
    "beta": Setting(float, Assumptions.beta, 1e-12),
    "cost": Setting(float, Assumptions.cost, 0),
    "weights": _choice(Assumptions.weights, WEIGHTS),
    "strength": Setting(float, Assumptions.strength, 0),
    "load": Setting(float, None, 0, 0.99),
    "calibrate": Setting(bool, False),
    "unit_cost": Setting(float, Assumptions.cost, 0),
    "elasticity": Setting(float, Assumptions.elasticity, 0.1, 5),
    "peer_share": Setting(float, Assumptions.peer_share, 0, 0.9),
    "currency": Setting(str, "", 0, 8),
    "unit": Setting(str, "", 0, 24),
    # the plan
    "scheme": _choice(Request.scheme, SCHEMES),
    "low": Setting(float, None),
    "high": Setting(float, None),
    "tiers": Setting(int, Request.tiers, 2, MOST_TIERS),
    "floor": Setting(float, None),
    "cap": Setting(float, None),
    "method": _choice(Request.method, METHODS),
    "rounding_seed": Setting(int, 0, 0, 2**32),
    # exploring
    "client": Setting(str, ""),
    "steps": Setting(int, 0, 0, 3),
    "colour": Setting(str, "both"),
    "size_by": Setting(str, "centrality"),
    "filter": Setting(str, ""),
    "filter_low": Setting(float, None),
    "filter_high": Setting(float, None),
    "group": Setting(str, ""),
    # the curve over μ
    "curve": _choice("network", ("network", "draws")),
    "draws": Setting(int, 50, 1, 1000),
    "bounds": Setting(bool, True),
    # competition
    "model": _choice(Rivalry.model, MODELS),
    "vendors": Setting(int, Rivalry.vendors, 2, MOST_VENDORS),
    "assign": _choice(Rivalry.assign, ASSIGNMENTS),
    "switching": Setting(float, Rivalry.switching, 0, 1000),
    "rival_scheme": _choice(Rivalry.scheme, RIVAL_SCHEMES),
    "dynamics": _choice(Rivalry.dynamics, DYNAMICS),
    "rounds": Setting(int, None, 1, MOST_ROUNDS),
    "assign_seed": Setting(int, 0, 0, 2**32),
    "you": Setting(int, 1, 1, MOST_VENDORS),
    # the business case
    "group_by": Setting(str, ""),
    "elasticity_error": Setting(float, Doubts.elasticity_error, 0, 0.9),
    "missing": Setting(float, Doubts.missing, 0, 1),
    "unlisted": Setting(float, Doubts.unlisted, 0, 1),
    "noise": Setting(float, Doubts.noise, 0, 1),
    "caution": Setting(float, Doubts.caution, 0, 1),
    "stress_draws": Setting(int, Doubts.draws, 1, 1000),
    "stress_seed": Setting(int, 0, 0, 2**32),
    "running_cost": Setting(float, Terms.running_cost, 0),
    "share": Setting(float, Terms.share, 0, 1),
    "shortfall": Setting(float, Terms.shortfall, 0),
    # the paper; a setting that is empty takes the reading's value
    "part": _choice("figures", ("figures", "claims", "model")),
    "figure": Setting(int, 1, 1, 7),
    "reading": _choice("consistent", ("consistent", "printed")),
    "paper_size": Setting(int, None, 4, 2_000_000),
    "paper_draws": Setting(int, None, 1, 1000),
    "paper_seed": Setting(int, None, 0, 2**32),
    "paper_alpha": Setting(float, None, 0),
    "paper_cost": Setting(float, None, 0),
    "paper_links": Setting(int, None, 1, 20),
    "paper_betas": Setting(str, "", 0, 40),
    "paper_exponent": Setting(float, None, 2, 6),
    "paper_lambdas": Setting(str, "", 0, 40),
    "paper_tree_beta": Setting(float, None, 0),
    "paper_duopoly_betas": Setting(str, "", 0, 40),
    "paper_dynamics": _choice("", ("", *DYNAMICS)),
    "paper_rounds": Setting(int, None, 1, 20),
    "paper_small_size": Setting(int, None, 4, 500),
    "paper_small_beta": Setting(float, None, 0),
    "paper_small_lambda": Setting(float, None, 1, 20),
    "paper_mu": Setting(float, None, 0, 1),
    "paper_price": Setting(float, None, 0),
    "paper_tree_price": Setting(float, None, 0),
    "paper_spread": Setting(float, None, 0, 1),
}
# These name a user's clients or columns, so a link leaves them out unless the network is public.
ABOUT_THE_DATA = ("client", "colour", "size_by", "filter", "filter_low", "filter_high", "group", "group_by")
DEFAULTS: Values = {name: setting.default for name, setting in SETTINGS.items()}


def pick(kind: type[T], values: Values, **renamed: str) -> T:
    """Fill a dataclass from the settings of the same names, or of the names given for some fields."""
    names = {field.name: renamed.get(field.name, field.name) for field in fields(kind)}  # type: ignore[arg-type]
    return kind(**{field: values[name] for field, name in names.items()})


def assumptions(values: Values) -> Assumptions:
    """A calibrated market has its own cost, in the user's currency, and ignores the strength."""
    if values["calibrate"]:
        return pick(Assumptions, {**values, "strength": 1.0}, cost="unit_cost")
    return pick(Assumptions, values)


def request(values: Values) -> Request:
    """The low and high price are checked only when they are used."""
    unused = {} if values["scheme"] == "two-price" else {"low": None, "high": None}
    return pick(Request, {**values, **unused}, seed="rounding_seed")


def rivalry(values: Values) -> Rivalry:
    return pick(Rivalry, values, scheme="rival_scheme", seed="assign_seed")


def doubts(values: Values) -> Doubts:
    return pick(Doubts, values, draws="stress_draws", seed="stress_seed")


def terms(values: Values) -> Terms:
    return pick(Terms, values)


def recipe(values: Values) -> Recipe:
    return pick(Recipe, values)


def to_link(values: Values) -> dict[str, str]:
    """The settings that differ from their defaults, as query parameters."""
    changed = {name: value for name, value in values.items() if value != DEFAULTS[name]}
    return {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in changed.items()}


def from_link(parameters: Mapping[str, str], limits: Limits) -> tuple[dict[str, Any], list[str]]:
    """All settings, and a note for each parameter that fell back to its default."""
    values, notes = dict(DEFAULTS), []
    most = dict.fromkeys(("size", "paper_size"), limits.generated)
    most |= dict.fromkeys(("draws", "paper_draws", "stress_draws"), limits.draws)
    for name, text in parameters.items():
        if name in SETTINGS:
            try:
                setting = SETTINGS[name]
                values[name] = replace(setting, high=min(setting.high, most.get(name, HUGE))).parse(text)
            except ValueError:
                notes.append(f"The link's {name} of {words.quoted(text)} is not allowed, so the default is used.")
    if strangers := [name for name in parameters if name not in SETTINGS and not name.startswith("utm_")]:
        notes.append(
            f"Ignored in the link, as Spillover has no such setting: {words.listing(strangers, len(strangers))}."
        )
    return values, notes
