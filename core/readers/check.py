"""Three figures that a person can check against their accounts."""

from dataclasses import dataclass

import numpy as np

from .. import words
from ..networks.network import Network
from .ledger.ledger import IN_THE_FILE, Crossing, Ledger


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
    ties = words.count(network.tie_count, "tie")
    if not network.outside.any():
        return f"{words.count(network.size, 'client')}, {ties}"
    counts = {"outside firm": network.outside & ~network.former, "former customer": network.former}
    others = [words.count(int(which.sum()), noun) for noun, which in counts.items() if which.any()]
    return ", ".join([words.count(int((~network.outside).sum()), "customer"), *others, ties])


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


def bridge(network: Network, ledger: Ledger | None) -> list[Crossing]:
    """From the client table's own total to the book's revenue. Empty without a book.

    Figures that come with the network, as in a graph file or a scenario, are a step of their own.
    """
    book = totals(network)
    if book is None:
        return []
    if ledger is None:
        return [Crossing(IN_THE_FILE, book.customers, book.revenue)]
    crossings = ledger.bridge()
    rest = book.revenue - ledger.revenue
    if abs(rest) > 1e-9 * abs(book.revenue):
        crossings.append(Crossing("Known from the network", 0, rest))
    return crossings
