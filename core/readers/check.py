"""Three figures that a person can check against their accounts."""

from dataclasses import dataclass

import numpy as np

from .. import words
from ..networks.network import Network


@dataclass(frozen=True)
class Totals:
    """The clients with usage, what they use, and what they pay for it."""

    customers: int
    usage: float
    revenue: float
    currency: str
    period: str

    def sentence(self) -> str:
        revenue = words.amount(self.revenue, self.currency) + words.per(self.period)
        return f"{words.count(self.customers, 'customer')}, a usage of {self.used} and a revenue of {revenue}."

    @property
    def used(self) -> str:
        return words.amount(int(self.usage) if self.usage.is_integer() else self.usage)


def totals(network: Network) -> Totals | None:
    """None without today's prices and usage."""
    if not network.has("price", "usage"):
        return None
    usage = network.figure("usage")
    with np.errstate(over="ignore"):
        used, revenue = float(np.nansum(usage)), float(np.nansum(usage * network.figure("price")))
    if not np.isfinite([used, revenue]).all():
        return None
    return Totals(int((usage > 0).sum()), used, revenue, network.currency, network.period)


def head_count(network: Network) -> str:
    """'380 customers, 40 outside firms, 900 ties'."""
    outside, ties = int(network.outside.sum()), words.count(network.tie_count, "tie")
    if not outside:
        return f"{words.count(network.size, 'client')}, {ties}"
    return f"{words.count(network.size - outside, 'customer')}, {words.count(outside, 'outside firm')}, {ties}"


def revision(before: Network, after: Network) -> str | None:
    """What a revised client table changes."""
    old, new = totals(before), totals(after)
    if not old or not new:
        return None
    had, has = (network.ids[~network.outside] for network in (before, after))
    gone, come = had.difference(has), has.difference(had)
    parts = [
        f"{words.count(len(names), f'customer is {what}', f'customers are {what}')} "
        f"({words.listing(names, len(names))})"
        for names, what in ((gone, "gone"), (come, "new"))
        if len(names)
    ]
    if old.revenue != new.revenue:
        parts.append(f"revenue was {words.amount(old.revenue, old.currency)}")
    return f"Against your earlier file: {'; '.join(parts)}." if parts else None
