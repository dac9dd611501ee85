"""Why one client pays its price."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import words
from ..markets.market import Market
from ..pricing.plan import Plan

MOST_CONTACTS = 8
TODAY = {"price": "today's price", "usage": "today's usage"}


@dataclass(frozen=True, eq=False)
class Explanation:
    """`protectors` add to its markup and `protected` to its discount: the largest, and then all others in one row."""

    plan: Plan
    client: int
    parts: dict[str, float]
    rank: int
    at_risk: float
    protectors: pd.DataFrame
    protected: pd.DataFrame

    def summary(self) -> str:
        plan, money, parts = self.plan, self.plan.market.money, self.parts
        price = plan.prices[self.client]
        deed = "buys nothing at" if plan.usage[self.client] == 0 else "is paid" if price < 0 else "pays"
        name, amount = (
            words.quoted(plan.market.network.labels[self.client]),
            money(-price if deed == "is paid" else price),
        )
        sums = (
            f"a base of {money(parts['base'])}, plus {money(parts['markup'])} for protection received, "
            f"less {money(parts['discount'])} for protection given"
        )
        if not parts["adjustment"]:
            return f"{name} {deed} {amount}: {sums}."
        if plan.scheme == "individual" and not plan.request.range.limited:
            return f"{name} {deed} {amount}, and is not worth serving at any lower price."
        cause = "within the floor and cap" if plan.scheme == "individual" else f"under the plan “{plan.title}”"
        return f"{name} {deed} {amount} {cause}. Its ideal price is {money(price - parts['adjustment'])}: {sums}."

    def details(self) -> list[str]:
        """What the client table says of it."""
        network = self.plan.market.network
        known = network.clients.iloc[self.client].drop("label", errors="ignore").dropna().head(12)
        shown = [
            f"{TODAY.get(name, name)}: {f'{value:.6g}' if isinstance(value, float) else value[:80]}"
            for name, value in known.items()
        ]
        return [f"id: {network.ids[self.client]}"] * ("label" in network.clients) + shown


def explain(plan: Plan, client: int) -> Explanation:
    market, usage = plan.market, plan.market.optimal_usage
    alone = np.arange(market.size) == client
    return Explanation(
        plan,
        client,
        {name: float(values[client]) for name, values in plan.breakdown().items()},
        int((market.centrality > market.centrality[client] + 1e-9 * abs(market.centrality[client])).sum()) + 1,
        profit_at_risk(market, client),
        _contacts(market, (market.effect.T @ (alone * 1.0)) * usage / 2),
        _contacts(market, (market.effect @ (alone * 1.0)) * usage / 2),
    )


def profit_at_risk(market: Market, client: int) -> float:
    """What individual prices lose if the client leaves and all others are repriced.

    That is x²/(S⁻¹)_ii, unless its leaving could make another client not worth serving.
    """
    usage, others = market.optimal_usage, np.arange(market.size) != client
    if np.all(market.half_margin > 0):
        return float(usage[client] ** 2 / market.balanced.solve(1.0 * ~others)[client])
    return max(float(market.half_margin @ (usage - market.balanced.solve_nonnegative(market.half_margin, others))), 0.0)


def _contacts(market: Market, amounts: np.ndarray) -> pd.DataFrame:
    contacts = np.flatnonzero(amounts)
    contacts = contacts[np.argsort(-amounts[contacts], kind="stable")]
    top, rest = contacts[:MOST_CONTACTS], contacts[MOST_CONTACTS:]
    rows = list(zip(market.network.labels[top], amounts[top], strict=True))
    rows += [(words.count(len(rest), "other"), amounts[rest].sum())] * bool(len(rest))
    return pd.DataFrame(rows, columns=["client", "amount"])
