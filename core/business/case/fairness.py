"""Who wins and who loses when one plan replaces another. This measures; it passes no judgement."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Vector, digest
from ...markets.rules.price_bounds import direction
from ...markets.rules.selection import group_columns
from ...networks.network import Network
from ...pricing.plans.plan import Plan

MAX_GROUPS = 25
LORENZ_POINTS = 201
NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Fairness:
    """A comparison of two plans for the same clients: who gains, who loses, and how equal spend is."""

    before: Plan
    after: Plan

    @property
    def digest(self) -> str:
        return digest(self.before.digest, self.after.digest)

    def spend(self, plan: Plan) -> Vector:
        """Return what each client in the price list spends under one of the two plans."""
        return plan.spend[self.after.rulebook.listed]

    def changes(self) -> pd.DataFrame:
        """Return one row a client: its price, usage, spend and surplus before and after, and the change in each."""
        network = self.after.market.network
        columns = {"client": network.ids.array}
        if "label" in network.clients:
            columns["label"] = network.labels.array
        for name, field in (("price", "prices"), ("usage", "usage"), ("spend", "spend"), ("surplus", "surplus")):
            old = getattr(self.before, field)
            new = getattr(self.after, field)
            change = np.where(np.abs(new - old) > NOISE * (np.abs(old) + np.abs(new)), new - old, 0)
            if name == "price":
                change = (new - old) * (direction(new, old) != 0)
            columns |= {f"{name}_before": old, f"{name}_after": new, f"{name}_change": change}
        return pd.DataFrame(columns)[self.after.rulebook.listed]

    def by_group(self, column: str | None) -> pd.DataFrame:
        """Return totals for all clients, then for each value of a client column. Prices are means over clients."""
        changes = self.changes()
        changes = changes.assign(better=changes["surplus_change"] > 0, worse=changes["surplus_change"] < 0)
        groupings = [pd.Series("All clients", changes.index)]
        if column is not None:
            groupings.append(_groups(self.after.market.network.clients[column].reset_index(drop=True)[changes.index]))
        sums = {name: (name, "sum") for name in ("better", "worse", "spend_change", "surplus_change", "usage_change")}
        parts = [
            changes.groupby(groups, observed=True).agg(
                clients=("client", "size"), price_change=("price_change", "mean"), **sums
            )
            for groups in groupings
        ]
        return pd.concat(parts).rename_axis("group").reset_index()

    def sentences(self) -> list[str]:
        """Say who wins and who loses in surplus, and then how equal spend is."""
        total = self.by_group(None).iloc[0]
        surplus = self.after.market.money(total["surplus_change"], signed=True)
        clients = words.count(int(total["clients"]), "client")
        text = f"Of {clients}, {total['better']:,} gain surplus and {total['worse']:,} lose it. "
        text += f"Together their surplus changes by {surplus}"
        if self.before.usage.any():
            protection = total["usage_change"] / self.before.usage.sum()
            text += f", and the protection that they buy by {words.percent(protection, signed=True)}"
        sentences = [f"{text}."]
        ginis = gini(self.spend(self.before)), gini(self.spend(self.after))
        if ginis[0] is not None and ginis[1] is not None:
            sentences.append(f"The Gini of spend (0 if equal) goes from {ginis[0]:.2f} to {ginis[1]:.2f}.")
        if min(self.before.spend.min(), self.after.spend.min()) < 0:
            sentences.append("Some have a negative price, so the Lorenz curve dips below zero and the Gini can pass 1.")
        return sentences


def default_grouping(network: Network) -> str | None:
    """Return the first text column that puts clients into groups, if there is one."""
    return next(iter(group_columns(network)), None)


def gini(spend: Vector) -> float | None:
    """Return the Gini coefficient of spend, or None if total spend is not positive.

    It is the mean absolute difference between clients over twice the mean.
    """
    size = len(spend)
    total = spend.sum()
    if not total > 0:
        return None
    # How many clients spend less than each, less how many spend more.
    lead = 2 * np.arange(size) + 1 - size
    return float(max(lead @ np.sort(spend) / (size * total), 0))


def lorenz(spend: Vector) -> tuple[Vector, Vector]:
    """Return the Lorenz curve: shares of clients, lowest spend first, and their share of a positive total."""
    cumulative = np.append(0, np.sort(spend).cumsum())
    steps = np.unique(np.linspace(0, len(spend), LORENZ_POINTS).round().astype(int))
    return steps / len(spend), cumulative[steps] / cumulative[-1]


def _groups(values: pd.Series) -> pd.Series:
    """Put a column's values into groups. Many numbers fall into quarters, and rare texts into one group."""
    if values.dtype.kind == "f" and values.nunique() > MAX_GROUPS:
        quarters = pd.qcut(values, 4, duplicates="drop", labels=False)
        spans = values.groupby(quarters).agg(["min", "max"])
        names = {q: f"{words.amount(low)} to {words.amount(high)}" for q, (low, high) in spans.iterrows()}
        values = quarters.map(names)
        order = list(dict.fromkeys(names.values()))
    else:
        values = values.map("{:.10g}".format, na_action="ignore") if values.dtype.kind == "f" else values
        order = list(values.value_counts().index[:MAX_GROUPS])
    rest = "Other or none"
    categories = list(dict.fromkeys([*order, rest]))
    return pd.Series(pd.Categorical(values.where(values.isin(order), rest), categories), values.index)
