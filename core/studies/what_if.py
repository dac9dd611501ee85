"""Set an edited network's plan against the plan for the network that it started as, under the same settings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base import words
from ..base.arrays import Indices, Vector, digest
from ..pricing.plans.plan import Plan

# A difference below this share of profit, or of a price, is the solver's rounding.
NOISE = 1e-7


@dataclass(frozen=True, eq=False)
class Comparison:
    """The plans for the network as it is now and as it was at the start. One is None where the model gives none."""

    plan: Plan | None
    start: Plan | None

    @property
    def digest(self) -> str:
        return digest(self.plan and self.plan.digest, self.start and self.start.digest)

    @property
    def change(self) -> float | None:
        """The change in profit."""
        if self.plan is None or self.start is None:
            return None
        change = self.plan.profit - self.start.profit
        return change if abs(change) > NOISE * abs(self.start.profit) else 0.0

    @property
    def unit(self) -> str:
        """What `moves` are in: % in a book, whose prices differ widely, and otherwise its currency."""
        assert self.plan is not None
        return "%" if self.plan.market.fit else self.plan.market.currency

    @cached_property
    def moves(self) -> Vector:
        """How each client's price moved. It is NaN for one that has no price now or had none at the start."""
        assert self.plan is not None and self.start is not None
        at_start = self.start.market.network.ids.get_indexer(self.plan.market.network.ids)
        before = np.append(_listed_prices(self.start), np.nan)[at_start]
        moves = _listed_prices(self.plan) - before
        moves[np.abs(moves) <= NOISE * np.abs(before)] = 0
        if self.unit != "%":
            return moves
        return 100 * moves / np.where(before > 0, before, np.nan)

    def largest_moves(self, count: int) -> Indices:
        """Return the clients whose prices moved most, up or down."""
        sizes = np.nan_to_num(np.abs(self.moves))
        largest = np.argsort(-sizes, kind="stable")[:count]
        return largest[sizes[largest] > 0]

    def sentence(self, titles: tuple[str, ...]) -> str:
        """Say what the edits with these titles do to profit."""
        subject = titles[0] if len(titles) == 1 else f"After {words.count(len(titles), 'edit')}"
        if self.plan is None:
            had = f" At the start, profit was {self.start.market.money(self.start.profit)}." if self.start else ""
            return f"{subject}: there are no prices now.{had}"
        money = self.plan.market.money
        now = money(self.plan.profit) + words.per(self.plan.market.period if self.plan.market.fit else None)
        if self.start is None or self.change is None:
            return f"{subject}: profit is {now}. At the start there were no prices."
        if not self.change:
            return f"{subject}: profit stays at {now}."
        share = f" ({words.percent(abs(self.change) / self.start.profit)})" if self.start.profit > 0 else ""
        way = "rises" if self.change > 0 else "falls"
        return f"{subject}: profit {way} by {money(abs(self.change))}{share}, from {money(self.start.profit)} to {now}."


def _listed_prices(plan: Plan) -> Vector:
    return np.where(plan.rulebook.listed, plan.prices, np.nan)
