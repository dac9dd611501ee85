"""A plan by group, such as by partner or by segment."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base import words
from ...base.arrays import Indices, Vector, group_sums
from ...markets.rules.selection import grouped_by
from ...networks.network import Network
from ...pricing.plans.plan import Plan
from ...readers.clients.spellings import spelling_key

REST = "In no group"
HEADINGS = {
    "group": "Group",
    "customers": "Customers",
    "revenue": "Revenue today",
    "change": "Change",
    "leavers": "Leavers a year",
    "gain": "Gain in profit",
    "depending": "Revenue that depends on it",
    "own_change": "Its own change",
}
_MONEY = ("revenue", "gain", "depending")


def by_group(plan: Plan, column: str) -> pd.DataFrame:
    """Return the plan's totals for each value of a column, the largest first.

    `change` is in price, weighted by the revenue that can change.

    Where the values name firms in the network, as partners do, `depending` is the revenue of all customers that depend
    on each, and `own_change` its change if it is a customer itself.
    """
    current = plan.rulebook.todays_outcome
    assert current is not None
    network = plan.market.network
    names, codes = grouped_by(network, column)
    codes = np.where(codes < 0, len(names), codes)
    is_customer = plan.rulebook.listed & (current.usage > 0)

    def total(values: Vector) -> Vector:
        return group_sums(codes[is_customer], values[is_customer], len(names) + 1)

    movable_spend = total(current.spend * plan.rulebook.movable)
    added = total((plan.prices - current.prices) * current.usage * plan.rulebook.movable)
    table = pd.DataFrame({"group": [*names, REST], "customers": total(np.ones(network.size)).astype(int)})
    table["revenue"] = total(current.spend)
    table["change"] = np.round(added / np.where(movable_spend > 0, movable_spend, np.inf), 12)
    if plan.churn is not None:
        table["leavers"] = total(plan.churn)
    table["gain"] = total(plan.outcome.profits - current.profits)
    firms = _firms_named(network, names)
    if len(names) and np.mean(firms >= 0) >= 0.5:
        table["depending"] = [*_dependent_revenue(network, firms, codes, current.spend * is_customer), np.nan]
        is_customer_itself = (firms >= 0) & is_customer[firms]
        own_change = np.where(is_customer_itself, plan.prices[firms] / current.prices[firms] - 1, np.nan)
        table["own_change"] = np.append(own_change, np.nan)
    table["is_rest"] = table.index == len(names)
    table = table[table["customers"] > 0]
    table = table.sort_values(["is_rest", "revenue"], ascending=[True, False])
    return table.drop(columns="is_rest").reset_index(drop=True)


def for_reading(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    """Put the table of `by_group` under headings that name the currency and the period."""
    market = plan.market
    money = {name: words.titled(HEADINGS[name] + words.per(market.period), market.currency) for name in _MONEY}
    return table.rename(columns=HEADINGS | money)


def _firms_named(network: Network, names: list[str]) -> Indices:
    """Return each name's position in the network, by id or by label and in any spelling, or −1."""
    firms = network.ids.get_indexer(names)
    if (firms >= 0).all():
        return firms
    wanted = spelling_key(pa.array(names, pa.string())).to_pylist()
    for known in (network.labels, network.ids):
        keys = spelling_key(pa.array(known, pa.string())).to_pylist()
        positions = pd.Series(np.arange(network.size), index=keys)
        names_one_firm = ~positions.index.duplicated(keep=False) & (positions.index != "")
        by_spelling = positions[names_one_firm].reindex(wanted, fill_value=-1)
        firms = np.where(firms >= 0, firms, by_spelling)
    return firms


def _dependent_revenue(network: Network, firms: Indices, codes: Indices, spend: Vector) -> Vector:
    """Return the revenue of each group's members, and of the other customers that have a tie from its firm."""
    members = group_sums(codes, spend, len(firms) + 1)[:-1]
    ties = network.ties[np.maximum(firms, 0)].tocoo()
    is_further = (firms[ties.row] >= 0) & (codes[ties.col] != ties.row)
    return members + group_sums(ties.row[is_further], spend[ties.col[is_further]], len(firms))
