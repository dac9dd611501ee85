"""A price for every client, and what follows from it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Mask, Vector, digest, read_only
from ..markets.market import Market
from .request import SCHEMES, Request


@dataclass(frozen=True)
class Guarantee:
    """Theorem 5: rounding earns on average at least `profit` = 0.878 (best + r) − r.

    The plan stands in for the best, which can only understate that. `rounded` is the mean that rounding achieved.
    """

    r: float
    profit: float
    rounded: float | None


@dataclass(frozen=True, eq=False)
class Plan:
    """Prices, and the usage at their true equilibrium. `method` says how they were found.

    Where it is known, `upper_bound` is a proven limit on what any plan of the same request can earn.
    """

    market: Market = field(repr=False)
    request: Request
    prices: Vector = field(repr=False)
    method: str
    upper_bound: float | None = None
    guarantee: Guarantee | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        read_only(self.prices)

    @cached_property
    def usage(self) -> Vector:
        guess = self.market.optimal_usage if self.scheme == "individual" else None
        return read_only(self.market.usage_at(self.prices, guess))

    @cached_property
    def digest(self) -> str:
        return digest(self.market.digest, self.request, self.prices)

    @property
    def scheme(self) -> str:
        return self.request.scheme

    @property
    def title(self) -> str:
        return f"{self.request.tiers} tiers" if self.scheme == "tiers" else SCHEMES[self.scheme]

    @property
    def profit(self) -> float:
        return float((self.prices - self.market.cost) @ self.usage)

    @property
    def spend(self) -> Vector:
        return self.prices * self.usage

    @property
    def surplus(self) -> Vector:
        """What each client gains from buying: βx²."""
        return self.market.beta * self.usage**2

    @property
    def price_range(self) -> tuple[float, float]:
        """The lowest and highest price that anybody pays."""
        paid = self.prices[self.usage > 0] if self.usage.any() else self.prices
        return float(paid.min()), float(paid.max())

    @property
    def subsidised(self) -> Mask:
        """The clients that buy at a price below cost."""
        return (self.usage > 0) & (self.prices < self.market.cost - 1e-9 * np.abs(self.market.blind_prices))

    @property
    def gap(self) -> float | None:
        """How far the best possible plan can be above this one, as a share of the bound."""
        if self.upper_bound is None:
            return None
        return max(self.upper_bound - self.profit, 0) / abs(self.upper_bound) if self.upper_bound else 0.0

    @property
    def levels(self) -> Vector | None:
        """The published prices of a two-price or tiered plan, lowest first."""
        return np.unique(self.prices) if self.scheme in ("two-price", "tiers") else None

    def breakdown(self) -> dict[str, Vector]:
        """Theorem 2: price = base + markup − discount + adjustment.

        The first three make the best individual price. The adjustment is what this plan changes, through a tier,
        a floor or a cap, or because the client buys nothing.
        """
        market, usage = self.market, self.market.optimal_usage
        base, markup, discount = market.blind_prices, market.effect @ usage / 2, market.effect.T @ usage / 2
        adjustment = self.prices - (base + markup - discount)
        adjustment[np.abs(adjustment) < 1e-8 * (np.abs(base) + markup + discount)] = 0
        return {"base": base, "markup": markup, "discount": discount, "adjustment": adjustment}

    def table(self) -> pd.DataFrame:
        """The price list: one row a client, with the parts of its price and the client table's columns."""
        network = self.market.network
        columns: dict[str, object] = {"client": network.ids.array}
        if "label" in network.clients:
            columns["label"] = network.labels.array
        columns["price"] = self.prices
        if (levels := self.levels) is not None:
            columns["tier"] = np.searchsorted(levels, self.prices) + 1
        columns |= {"usage": self.usage, "spend": self.spend, "centrality": self.market.centrality}
        columns |= self.breakdown()
        for column in network.clients.columns.drop("label", errors="ignore"):
            name = f"current_{column}" if column in ("price", "usage") else column
            while name in columns:
                name = f"client_{name}"
            columns[name] = network.clients[column].array
        return pd.DataFrame(columns)
