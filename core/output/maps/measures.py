"""The figures and groups that clients can be coloured, sized and filtered by."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
from scipy import sparse

from ...base.arrays import Vector, digest
from ...base.columns.names import tokens
from ...markets.demand.linear import LinearDemand
from ...markets.rules.rulebook import Rulebook
from ...markets.rules.rules import Rule
from ...markets.weighting import mix_directions, weigh
from ...networks import centralities
from ...networks.network import FIGURES, Network
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import price_changes
from ...pricing.plans.reasons import rule_names
from ...pricing.summaries import wording

COLUMN = "column:"
GROUP = "group:"
# These follow the plan or the market, and so μ.
MOVING = ("centrality", "price", "change", "discount", "markup", "churn", "usage", "spend", "profit")
_TITLES = {
    "price": "Price",
    "change": "Change from today",
    "discount": "Discount for protection given",
    "markup": "Markup for protection received",
    "churn": "Chance of leaving (%)",
    "usage": "Usage",
    "spend": "Spend",
    "profit": "Profit",
    "centrality": "Bonacich centrality",
    "degree": "Degree",
    "pagerank": "PageRank",
}
_COLUMN_TITLES = {
    "price": "Today's price",
    "usage": "Today's usage",
    "alpha": "Base demand (α)",
    "beta": "Saturation (β)",
}
_MONEY = ("price", "discount", "markup", "spend", "profit", COLUMN + "price")
# The measures from which neither cost nor profit can be read.
_WITHOUT_COST = ("price", "change", COLUMN + "price", "centrality", "degree", "pagerank", "tier")
_CODE_WORDS = {"id", "code", "group", "class", "cluster", "community", "department", "dept", "type", "zip", "team"}


@dataclass(frozen=True, eq=False)
class Measures:
    """What is known of each client. Without a plan, as where profit has no bound, a plan's figures are missing.

    With `hides_cost`, only measures that are free of cost are offered. Bonacich centrality is weighted by margin, so
    it is then that of the ties alone.
    """

    rulebook: Rulebook
    plan: Plan | None
    hides_cost: bool = False

    @property
    def digest(self) -> str:
        return digest(self.rulebook.digest if self.plan is None else self.plan.digest, self.hides_cost)

    @property
    def centrality_title(self) -> str:
        """The name of the Bonacich centrality on offer."""
        return "Bonacich centrality of the ties" if self.hides_cost else self.rulebook.market.centrality_title

    @cached_property
    def centrality(self) -> Vector:
        """Each client's Bonacich centrality."""
        market = self.rulebook.market
        if not self.hides_cost:
            return market.centrality
        by_shares = partial(weigh, weights="share")
        return plain_centrality(mix_directions(market.forward_ties, market.assumptions.mu, by_shares))

    @property
    def network(self) -> Network:
        """The network whose clients are measured."""
        return self.rulebook.market.network

    @cached_property
    def figures(self) -> dict[str, str]:
        """The key and title of each measure that is a number."""
        rulebook = self.rulebook
        offered = {
            "change": rulebook.today is not None,
            "churn": rulebook.market.churn is not None,
            "discount": rulebook.demand.is_linear,
            "markup": rulebook.demand.is_linear,
        }
        titles = {key: title for key, title in _TITLES.items() if offered.get(key, True)}
        titles["centrality"] = self.centrality_title
        if self.network.is_blended and rulebook.today is not None:
            titles["price"] = "Mean price" if self.has_prices else "Price, where today's is 1"
        for name, cells in self.network.clients.items():
            if cells.dtype.kind == "f":
                titles[COLUMN + name] = _column_title(name)
        return self._offered(titles)

    @cached_property
    def groups(self) -> dict[str, str]:
        """The key and title of each way to put clients into groups, the client table's first."""
        titles = {}
        for name, cells in self.network.clients.items():
            if name in ("label", *FIGURES):
                continue
            if cells.dtype.kind != "f":
                titles[COLUMN + name] = _column_title(name)
            elif _repeats_whole_numbers(cells):
                suffix = "" if holds_codes(self.network, name) else ", as groups"
                titles[GROUP + name] = _column_title(name) + suffix
        if self.plan and self.plan.scheme_type.tiered:
            titles["tier"] = "Tier"
        if self.rulebook.in_force:
            titles["rule"] = "Rule that binds"
        return self._offered(titles)

    def _offered(self, titles: dict[str, str]) -> dict[str, str]:
        return {key: title for key, title in titles.items() if key in _WITHOUT_COST or not self.hides_cost}

    @property
    def has_prices(self) -> bool:
        """Whether prices are worth showing. They are not if usage is revenue, as a price then says only its change."""
        today = self.rulebook.today
        return today is None or not np.all(today == 1)

    def as_group(self, key: str) -> str:
        """Return the key of a column's groups if its numbers are codes, and otherwise the key itself."""
        name = key.removeprefix(COLUMN)
        if key.startswith(COLUMN) and GROUP + name in self.groups and holds_codes(self.network, name):
            return GROUP + name
        return key

    def unit(self, key: str) -> str:
        """Return the currency, % for a change, # for a count, or nothing."""
        if key == "change":
            return "%"
        if key == "degree":
            return "#"
        if key == COLUMN + "price":
            return self.rulebook.market.currency or self.network.currency
        return self.rulebook.market.currency if key in _MONEY else ""

    def values(self, key: str) -> pd.Series:
        """Return one value a client. A firm that is not in the price list has none of the plan's."""
        network = self.network
        if key.startswith(COLUMN):
            return network.clients[key.removeprefix(COLUMN)].reset_index(drop=True)
        if key.startswith(GROUP):
            codes, numbers = pd.factorize(network.figure(key.removeprefix(GROUP)))
            return pd.Series(pd.array([*(f"{number:.0f}" for number in numbers), None], dtype="str")[codes])
        if key == "centrality":
            return pd.Series(self.centrality)
        if key == "degree":
            return pd.Series(centralities.degree(network))
        if key == "pagerank":
            return pd.Series(centralities.pagerank(network))
        if self.plan is None:
            return pd.Series(np.nan, range(network.size), dtype=float if key in MOVING else "str")
        return _from_plan(self.plan, key).where(self.rulebook.listed)


def plain_centrality(effect: sparse.csr_array) -> Vector:
    """Return Bonacich centrality in the paper's market, with weaker ties if its load would be near 1 or more."""
    twos = np.full(effect.shape[0], 2.0)
    load = LinearDemand(twos, twos, 0, effect).load
    return LinearDemand(twos, twos, 0, effect * (0.9 / max(load, 0.9))).centrality


def tier_names(plan: Plan) -> list[str]:
    """Return each tier's name with its price or change, the lowest first."""
    return [f"Tier {k + 1}: {wording.level(plan, k)}" for k in range(len(np.asarray(plan.solution.levels)))]


def _from_plan(plan: Plan, key: str) -> pd.Series:
    if key == "tier":
        return pd.Series(np.array([*tier_names(plan), None])[plan.solution.tier], dtype="str")
    if key == "rule":
        labels = rule_names(plan).rename_categories(lambda name: Rule(name).label)
        return pd.Series(labels).astype("str").fillna("None")
    if key == "change":
        return pd.Series(price_changes(plan)) * 100
    if key == "churn":
        return pd.Series(plan.churn) * 100
    if key in ("markup", "discount"):
        return pd.Series(plan.breakdown()[key])
    if key == "profit":
        return pd.Series(plan.outcome.profits)
    return pd.Series({"price": plan.prices, "usage": plan.usage, "spend": plan.spend}[key])


def _column_title(name: str) -> str:
    return _COLUMN_TITLES.get(name, name[:1].upper() + name[1:])


def _repeats_whole_numbers(cells: pd.Series) -> bool:
    known = cells.dropna()
    return bool(len(known) and (known % 1 == 0).all() and known.nunique() <= max(10, len(known) / 2))


def holds_codes(network: Network, name: str) -> bool:
    """Return whether a column's numbers are codes.

    Codes are whole and repeated. They are also few, or have hardly a gap, or have a heading that says so.
    """
    cells = network.clients[name]
    if name in FIGURES or cells.dtype.kind != "f" or not _repeats_whole_numbers(cells):
        return False
    distinct = cells.nunique()
    has_few_gaps = distinct >= 0.9 * (cells.max() - cells.min() + 1)
    return distinct <= 10 or has_few_gaps or not _CODE_WORDS.isdisjoint(tokens(name))
