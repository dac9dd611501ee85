"""A price for every client, and what follows from it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Mask, Vector, digest, read_only
from ...base.printing import ROWS, Printable
from ...markets.demand.outcome import Outcome
from ...markets.market import Market
from ...markets.rules.overload import is_priceable
from ...markets.rules.rulebook import Rulebook
from ..individual import best_prices
from ..schemes import CURRENT, Scheme
from ..solution import Guarantee, Solution
from .price_list import price_list
from .request import Request


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Printable):
    """A price for every client, and the true equilibrium at those prices, from `price`.

    Attributes:
        market: What was priced.
        scheme: The scheme's name.
        method: How the prices were found.
        prices: In money a unit. That of a firm left out by `customers_only` means nothing.
        usage: The units that each client then buys, under any ceilings. With churn, the units to expect.
        profit: Price less cost, times usage, over all clients, for the period of the prices, once all have renewed.
        revenue: Price times usage, likewise.
        kept: In a fitted market, usage at today's prices as a share of today's revenue. Otherwise None.
        churn: Each customer's chance of leaving, if the market has churn. Otherwise None.
        leavers: The sum of those chances, or None.
        levels: The announced prices of a two-price or tiered plan, or a relative plan's changes as fractions.
        upper_bound: Under rules or with two prices, a proven limit on profit. Otherwise None.
        gap: How far that bound is above the profit, as a share of the bound.
        guarantee: For two prices while everybody buys, Theorem 5's `r` and `profit`. Otherwise None.
        notes: What a reader should know, such as a rule that gave way.

    Example:
        >>> plan = core.price(core.generate("star", 4))
        >>> plan.prices.round(3).tolist(), round(plan.profit, 4)
        ([0.918, 1.385, 1.385, 1.385], 0.7008)
    """

    rulebook: Rulebook = field(repr=False)
    request: Request
    solution: Solution = field(repr=False)

    @property
    def market(self) -> Market:
        """The market that was priced."""
        return self.rulebook.market

    @property
    def scheme_type(self) -> Scheme:
        """The scheme's entry in the registry."""
        return self.request.scheme_type

    @property
    def scheme(self) -> str:
        """The scheme's name."""
        return self.request.scheme

    @property
    def prices(self) -> Vector:
        """A price for every client of the network. That of a firm left out by customers-only means nothing."""
        return self.solution.prices

    @property
    def method(self) -> str:
        """How the prices were found."""
        return self.solution.method

    @property
    def guarantee(self) -> Guarantee | None:
        """Theorem 5's guarantee, for two prices while everybody buys. Otherwise None."""
        return self.solution.guarantee

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know about the rules and about this plan."""
        if self.scheme_type.given:
            return self.solution.notes
        return (*self.rulebook.notes, *self.remarks)

    @property
    def remarks(self) -> tuple[str, ...]:
        """The notes that are about this plan, and not about the rules."""
        is_one_change = self.scheme_type.one_level and self.request.relative
        if self.rulebook.groups is None or self.scheme_type.by_group or self.scheme_type.given or is_one_change:
            return self.solution.notes
        return (*self.solution.notes, "One change a group applies to individual prices, and not to this plan.")

    @cached_property
    def outcome(self) -> Outcome:
        """The equilibrium at the plan's prices."""
        usage = self.solution.usage
        if usage is None:
            usage = read_only(self.rulebook.demand.usage_at(self.prices))
        return Outcome(self.rulebook.demand, self.prices, usage)

    @property
    def usage(self) -> Vector:
        """The units that each client buys. With churn, the units to expect."""
        return self.outcome.usage

    @property
    def worth(self) -> Vector:
        """The profit from one more unit of each client's willingness to pay (ν)."""
        known = self.solution.worth
        return self.outcome.worth if known is None else known

    @cached_property
    def credit(self) -> Vector:
        """What the vendor earns from other clients for each further unit that a client buys (t)."""
        return read_only(self.rulebook.demand.effect.T @ self.worth)

    @cached_property
    def digest(self) -> str:
        return digest(self.market.digest, self.request, self.prices)

    @property
    def title(self) -> str:
        """The plan's name as a reader sees it: 'Individual', '3 percentage tiers'."""
        title = self.scheme_type.relative_title if self.request.relative else self.scheme_type.title
        if "tiers" in self.scheme_type.settings:
            return words.count(self.request.tiers, title.lower().removesuffix("s"))
        return title

    @property
    def profit(self) -> float:
        """Price less cost, times usage, over all clients."""
        return self.outcome.profit

    @property
    def revenue(self) -> float:
        """Price times usage, over all clients."""
        return self.outcome.revenue

    @property
    def kept(self) -> float | None:
        """The share of today's business that the plan keeps, or None if the market is not fitted."""
        fit = self.market.fit
        return None if fit is None else fit.kept(self.usage)

    @cached_property
    def churn(self) -> Vector | None:
        """Each customer's chance of leaving, or None without churn."""
        return read_only(self.rulebook.leaving(self.outcome))

    @property
    def leavers(self) -> float | None:
        """The expected number of customers that leave, or None without churn."""
        return None if self.churn is None else float(self.churn.sum())

    @property
    def spend(self) -> Vector:
        """Each client's part of the revenue."""
        return self.outcome.spend

    @property
    def surplus(self) -> Vector:
        """What each client gains from buying."""
        return self.outcome.surplus

    @property
    def price_range(self) -> tuple[float, float]:
        """The lowest and highest price that anybody pays."""
        paid = self.prices[self.usage > 0] if self.usage.any() else self.prices
        return float(paid.min()), float(paid.max())

    @property
    def typical_price(self) -> float:
        """The single price if there is one, and else the median price in the list."""
        if self.scheme_type.one_level and not self.request.relative and self.solution.levels is not None:
            return float(self.solution.levels[0])
        return float(np.median(self.prices[self.rulebook.listed]))

    @property
    def subsidised(self) -> Mask:
        """The clients that buy at a price below cost."""
        return (self.usage > 0) & (self.prices < self.market.cost - 1e-9 * np.abs(self.market.blind_prices))

    @cached_property
    def upper_bound(self) -> float | None:
        """A proven limit on what any plan within the rules earns, or with two given prices any plan with those."""
        if self.scheme_type is CURRENT or not (self.rulebook.in_force or self.scheme_type.takes_pair):
            return None
        bound = self.solution.bound
        if bound is None and is_priceable(self.market, self.rulebook):
            bound = best_prices(self.rulebook).bound
        return bound if bound is not None and np.isfinite(bound) else None

    @property
    def gap(self) -> float | None:
        """How far the best possible plan can be above this one, as a share of the bound."""
        if self.upper_bound is None:
            return None
        if self.upper_bound == 0:
            return 0.0
        return max(self.upper_bound - self.profit, 0) / abs(self.upper_bound)

    @property
    def levels(self) -> Vector | None:
        """The announced prices of a two-price or tiered plan, or the changes of a relative one, lowest first."""
        return self.solution.levels if self.scheme_type.tiered or self.request.relative else None

    def is_same_as(self, other: "Plan") -> bool:
        """Return whether the other plan has the same scheme and the same prices."""
        return self.scheme_type is other.scheme_type and np.array_equal(self.prices, other.prices)

    def gain_over(self, other: "Plan") -> float:
        """Return the extra profit as a share of the other plan's, and 0 if that is only rounding error."""
        share = (self.profit - other.profit) / abs(other.profit) if other.profit else 0.0
        return 0.0 if abs(share) < 1e-9 else share

    def explaining_usage_and_worth(self) -> tuple[Vector, Vector]:
        """Return the usage and worth that explain prices.

        They are the free optimum's in the paper's market, and else this plan's.
        """
        if self.rulebook.common:
            return self.market.optimal_usage, self.market.optimal_usage
        return self.usage, self.worth

    def breakdown(self) -> dict[str, Vector]:
        """Split each price into base + markup − discount + adjustment (Theorem 2).

        The first three make the best individual price. The adjustment is what this plan changes, through a tier or
        a rule, or because the client buys nothing. The theorem is for linear demand alone.
        """
        usage, worth = self.explaining_usage_and_worth()
        effect = self.rulebook.demand.effect
        base = self.rulebook.demand.linear.blind_prices
        markup = effect @ usage / 2
        discount = effect.T @ worth / 2
        adjustment = self.prices - (base + markup - discount)
        adjustment[np.abs(adjustment) < 1e-8 * (np.abs(base) + markup + np.abs(discount))] = 0
        return {"base": base, "markup": markup, "discount": discount, "adjustment": adjustment}

    def _preview(self) -> tuple[str, pd.DataFrame]:
        listed = np.flatnonzero(self.rulebook.listed)
        rows = price_list(self, listed[:ROWS]).filter(["client", "current_price", "price", "change", "usage", "rule"])
        clients = words.count(len(listed), "client")
        profit = self.market.money(self.profit)
        return f"{self.title}, {clients}, a profit of {profit}. Method: {self.method}.", rows

    def table(self) -> pd.DataFrame:
        """Return the price list: one row a client, with the reason for its price and the client table's columns."""
        return price_list(self)
