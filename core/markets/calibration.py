"""Fit α, β and G to what each client pays and uses today, so that today's prices return today's usage."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..base import checks, words
from ..base.arrays import Mask, Vector, read_only
from ..base.errors import InputError, Remedy
from ..networks.network import Network
from .weighting import weigh_to_total


@dataclass(frozen=True, eq=False)
class TodaysFigures:
    """Today's prices p⁰ and usage x⁰, with no gaps."""

    prices: Vector
    usage: Vector
    notes: tuple[str, ...]

    @property
    def revenue(self) -> float:
        """Today's total revenue."""
        return float(self.prices @ self.usage)

    def kept(self, usage: Vector) -> float:
        """Return the share of today's business that some usage amounts to at today's prices: Σ p⁰y / Σ p⁰x⁰."""
        return float(self.prices @ usage) / self.revenue

    def beta(self, elasticity: float) -> Vector:
        """Return the fitted saturation, β = p⁰/(2εx⁰), and the median for a client with no usage."""
        buys = self.usage > 0
        fitted = self.prices / (2 * elasticity * np.where(buys, self.usage, 1))
        return np.where(buys, fitted, np.median(fitted[buys]))

    def effect(self, ties: sparse.csr_array, peer_share: float) -> sparse.csr_array:
        """Return the G at which protection from contacts is worth the peer share of today's price: Gx⁰ = s p⁰."""
        return weigh_to_total(ties, self.usage, peer_share * self.prices)

    def alpha(self, beta: Vector, effect: sparse.csr_array) -> Vector:
        """Return the fitted base demand, α = p⁰ + Qx⁰ − Gx⁰."""
        return self.prices + 2 * beta * self.usage - effect @ self.usage


def todays_figures(network: Network) -> TodaysFigures:
    """Return the client table's prices and usage, checked. Only a client that buys nothing may have gaps."""
    without_fit = Remedy("Do without the fit", {"calibrate": False})
    if not network.has("price", "usage"):
        raise InputError(
            "Calibration needs today's price and usage of each client. "
            "Add a client table with columns named price and usage.",
            without_fit,
        )
    prices = network.figure("price")
    usage = network.figure("usage")

    def refuse(which: Mask, fault: str, advice: str) -> None:
        if which.any():
            raise InputError(f"Today's {fault} for {network.named(which)}. {advice} in the client table.", without_fit)

    refuse(usage < 0, "usage is negative", "Enter 0 or more")
    refuse(prices < 0, "price is negative", "Enter a price above 0")
    refuse((usage > checks.LARGEST) | (prices > checks.LARGEST), "price or usage is too large", "Use larger units")
    idle = ~(usage >= checks.SMALLEST)
    unpriced = ~(prices >= checks.SMALLEST)
    refuse(unpriced & ~idle, "price is missing or zero, though there is usage,", "Enter the list price")
    refuse(idle & idle.all(), "usage is missing or zero", "Enter what at least one client uses")
    typical = float(np.median(prices[~unpriced]))
    notes = []
    if idle.any():
        notes.append(
            f"Today's usage is missing or zero for {network.counted(idle)}: "
            "taken as buying nothing today, and as typical in how they respond to price."
        )
    if unpriced.any():
        notes.append(
            f"Today's price is missing or zero for {network.counted(unpriced)}: "
            f"used the median, {words.amount(typical, network.currency)}."
        )
    return TodaysFigures(
        read_only(np.where(unpriced, typical, prices)), read_only(np.where(idle, 0, usage)), tuple(notes)
    )


def suggested_cost(network: Network) -> float:
    """Return a starting point for the unit cost, until the user enters their own: 40% of the median price."""
    prices = network.figure("price")
    usable = prices[(prices >= checks.SMALLEST) & (prices <= checks.LARGEST)]
    return words.round_down(0.4 * float(np.median(usable))) if len(usable) else 0.0
