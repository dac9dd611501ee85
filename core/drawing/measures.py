"""The figures that a plan's clients can be coloured, sized and filtered by."""

import numpy as np
import pandas as pd

from ..arrays import Indices
from ..markets.rules import Rule
from ..networks.network import Network
from ..pricing import wording
from ..pricing.plan import Plan
from ..pricing.price_list import price_changes
from ..pricing.reasons import rule_names
from . import colours
from .colours import Paint

COLUMN = "column:"
_TITLES = {
    "centrality": "Bonacich centrality",
    "price": "Price",
    "change": "Change from today (%)",
    "discount": "Discount for protection given",
    "markup": "Markup for protection received",
    "churn": "Chance of leaving (%)",
    "usage": "Usage",
    "spend": "Spend",
    "tier": "Tier",
    "rule": "Rule that binds",
}
_COLUMN_TITLES = {
    "price": "Today's price",
    "usage": "Today's usage",
    "alpha": "Base demand (α)",
    "beta": "Saturation (β)",
}
_MONEY = ("price", "discount", "markup", "spend", COLUMN + "price")


def available(plan: Plan, *, numeric: bool = False) -> dict[str, str]:
    """Each measure's key and title."""
    offered = {
        "change": plan.rulebook.today is not None,
        "churn": plan.churn is not None,
        "discount": plan.rulebook.demand.is_linear,
        "markup": plan.rulebook.demand.is_linear,
        "tier": plan.scheme_type.tiered and not numeric,
        "rule": bool(plan.rulebook.in_force) and not numeric,
    }
    titles = _TITLES | {"centrality": plan.market.centrality_title}
    found = {key: title for key, title in titles.items() if offered.get(key, True)}
    for name, dtype in plan.market.network.clients.dtypes.items():
        if name == "label" or (numeric and dtype.kind != "f"):
            continue
        found[COLUMN + name] = _COLUMN_TITLES.get(name, name[:1].upper() + name[1:])
    return found


def values_of(plan: Plan, key: str) -> pd.Series:
    """One value a client, in the network's order. A firm that is not in the price list has none of the plan's."""
    if key.startswith(COLUMN):
        return plan.market.network.clients[key.removeprefix(COLUMN)].reset_index(drop=True)
    if key == "centrality":
        return pd.Series(plan.market.centrality)
    return _from_plan(plan, key).where(plan.rulebook.listed)


def _from_plan(plan: Plan, key: str) -> pd.Series:
    if key == "tier":
        return pd.Series(np.array([*_tier_names(plan), None])[plan.solution.tier], dtype="str")
    if key == "rule":
        labels = rule_names(plan).rename_categories(lambda name: Rule(name).label)
        return pd.Series(labels).astype("str").fillna("None")
    if key == "change":
        return pd.Series(price_changes(plan)) * 100
    if key == "churn":
        return pd.Series(plan.churn) * 100
    if key in ("markup", "discount"):
        return pd.Series(plan.breakdown()[key])
    return pd.Series({"price": plan.prices, "usage": plan.usage, "spend": plan.spend}[key])


def paint(plan: Plan, key: str, baseline: Plan, shown: Indices) -> Paint:
    """Colours for the shown clients. Prices diverge around the baseline's."""
    title = available(plan)[key]
    values = values_of(plan, key).iloc[shown]
    currency = plan.market.currency if key in _MONEY else ""
    if key == "price":
        middle = "today's median" if baseline.rulebook.baseline.from_today else "the best single price"
        title = f"Price, around {middle} of {plan.market.money(baseline.typical_price)}"
        return colours.diverging(title, values.to_numpy(), baseline.typical_price, currency)
    if key == "change":
        return colours.diverging("Change from today", values.to_numpy(), 0, "%")
    if key == "tier":
        names = _tier_names(plan)
        return colours.categorical(title, values, names, colours.shades(colours.DIVERGING, len(names)))
    return paint_column(title, values, currency)


def paint_column(title: str, values: pd.Series, currency: str = "") -> Paint:
    """Categories for text and for a few whole numbers, and otherwise a gradient."""
    if values.dtype.kind != "f":
        return colours.categorical(title, values)
    distinct = np.sort(values.dropna().unique())
    if len(distinct) <= len(colours.CATEGORIES) and np.all(distinct % 1 == 0) and not currency:
        return colours.categorical(title, values.map("{:g}".format), [f"{value:g}" for value in distinct])
    return colours.sequential(title, values.to_numpy(), currency)


def paint_by_ties(network: Network, shown: Indices) -> Paint:
    """For a network that has no prices yet."""
    return colours.sequential("Clients that it influences", np.diff(network.ties.indptr)[shown].astype(float))


def _tier_names(plan: Plan) -> list[str]:
    return [f"Tier {k + 1}: {wording.level(plan, k)}" for k in range(len(np.asarray(plan.solution.levels)))]
