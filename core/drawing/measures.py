"""The figures that a plan's clients can be coloured, sized and filtered by."""

import numpy as np
import pandas as pd

from .. import words
from ..arrays import Indices
from ..networks.network import Network
from ..pricing.plan import Plan
from . import colours
from .colours import Paint

COLUMN = "column:"
_TITLES = {
    "centrality": "Bonacich centrality",
    "price": "Price",
    "discount": "Discount for protection given",
    "markup": "Markup for protection received",
    "usage": "Usage",
    "spend": "Spend",
    "tier": "Tier",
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
    own = {key: title for key, title in _TITLES.items() if key != "tier" or (plan.levels is not None and not numeric)}
    clients = plan.market.network.clients
    names = [name for name in clients if name != "label" and (not numeric or clients[name].dtype.kind == "f")]
    return own | {COLUMN + name: _COLUMN_TITLES.get(name, name[:1].upper() + name[1:]) for name in names}


def values_of(plan: Plan, key: str) -> pd.Series:
    """One value a client, in the network's order."""
    if key.startswith(COLUMN):
        return plan.market.network.clients[key.removeprefix(COLUMN)].reset_index(drop=True)
    if key == "tier":
        return pd.Series(np.array(_tier_names(plan))[np.searchsorted(np.unique(plan.prices), plan.prices)], dtype="str")
    if key in ("markup", "discount"):
        return pd.Series(plan.breakdown()[key])
    known = {"centrality": plan.market.centrality, "price": plan.prices, "usage": plan.usage, "spend": plan.spend}
    return pd.Series(known[key])


def paint(plan: Plan, key: str, single_price: float, shown: Indices) -> Paint:
    """Colours for the shown clients. Prices diverge around the best single price."""
    title, values = available(plan)[key], values_of(plan, key).iloc[shown]
    currency = plan.market.currency if key in _MONEY else ""
    if key == "price":
        title = f"Price, around the best single price of {plan.market.money(single_price)}"
        return colours.diverging(title, values.to_numpy(), single_price, currency)
    if key == "tier":
        names = _tier_names(plan)
        return colours.categorical(title, values, names, colours.shades(colours.DIVERGING, len(names)))
    return paint_column(title, values, currency)


def paint_column(title: str, values: pd.Series, currency: str = "") -> Paint:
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
    levels = np.unique(plan.prices)
    return [f"Tier {tier}: {words.amount(price, plan.market.currency)}" for tier, price in enumerate(levels, 1)]
