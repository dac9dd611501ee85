"""Why one client pays its price."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import words
from ..markets.market import Market
from ..pricing.plan import Plan

MOST_CONTACTS = 8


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
        buys = plan.usage[self.client] > 0
        text = (
            f"{words.quoted(plan.market.network.labels[self.client])} {'pays' if buys else 'buys nothing at'} "
            f"{money(plan.prices[self.client])}: a base of {money(parts['base'])}, plus {money(parts['markup'])} for "
            f"protection received, less {money(parts['discount'])} for protection given"
        )
        if not parts["adjustment"]:
            return f"{text}."
        if plan.scheme != "individual":
            cause = f"under the plan “{plan.title}”"
        else:
            cause = (
                "because of the floor and cap"
                if plan.request.range.limited
                else "because a client is not worth serving"
            )
        return f"{text}, {'plus' if parts['adjustment'] > 0 else 'less'} {money(abs(parts['adjustment']))} {cause}."

    def details(self) -> list[str]:
        """What the client table says of it."""
        network = self.plan.market.network
        known = network.clients.iloc[self.client].drop("label", errors="ignore").dropna().head(12)
        shown = [
            f"{name}: {f'{value:.6g}' if isinstance(value, float) else value[:80]}" for name, value in known.items()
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
