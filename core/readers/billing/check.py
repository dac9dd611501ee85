"""Three figures that a person can check against their accounts."""

from dataclasses import dataclass

import numpy as np

from ...base import words
from ...networks.network import Network
from .ledger.ledger import IN_THE_FILE, BridgeRow, Ledger


@dataclass(frozen=True)
class Totals:
    """The clients with usage, what they use, and what they pay for it."""

    customers: int
    usage: float
    revenue: float
    currency: str
    period: str

    def sentence(self) -> str:
        """Return the three figures in a sentence."""
        revenue = words.amount(self.revenue, self.currency) + words.per(self.period)
        return f"{words.count(self.customers, 'customer')}, a usage of {self.used} and a revenue of {revenue}."

    @property
    def used(self) -> str:
        """The usage as text."""
        return words.amount(int(self.usage) if self.usage.is_integer() else self.usage)


def totals(network: Network) -> Totals | None:
    """Return the book's totals, or None without today's prices and usage."""
    if not network.has("price", "usage"):
        return None
    usage = network.figure("usage")
    with np.errstate(over="ignore"):
        used = float(np.nansum(usage))
        revenue = float(np.nansum(usage * network.figure("price")))
    if not np.isfinite([used, revenue]).all():
        return None
    return Totals(int((usage > 0).sum()), used, revenue, network.currency, network.period)


def head_count(network: Network) -> str:
    """Return a text like '380 customers, 40 outside firms, 900 ties'."""
    ties = words.count(network.tie_count, "tie")
    if not network.outside.any():
        return f"{words.count(network.size, 'client')}, {ties}"
    parts = [words.count(int((~network.outside).sum()), "customer")]
    has_ties = np.diff(network.ties.indptr) + np.bincount(network.ties.indices, minlength=network.size) > 0
    others = network.outside & ~network.former
    if outside_firms := int((others & has_ties).sum()):
        parts.append(words.count(outside_firms, "outside firm"))
    if unpaid := int((others & ~has_ties).sum()):
        parts.append(words.count(unpaid, "account that pays nothing", "accounts that pay nothing"))
    if network.former.any():
        parts.append(words.count(int(network.former.sum()), "former customer"))
    return ", ".join([*parts, ties])


def revision(before: Network, after: Network) -> str | None:
    """Describe what a revised client table changes, if anything."""
    old = totals(before)
    new = totals(after)
    if not old or not new:
        return None
    had = before.labels[~before.outside]
    has = after.labels[~after.outside]
    parts = []
    for what, names in (("gone", had.difference(has)), ("new", has.difference(had))):
        if len(names):
            counted = words.count(len(names), f"customer is {what}", f"customers are {what}")
            parts.append(f"{counted} ({words.listing(names, len(names))})")
    if old.revenue != new.revenue:
        parts.append(f"revenue was {words.amount(old.revenue, old.currency)}")
    if not parts:
        return None
    return f"Against your earlier file: {'; '.join(parts)}."


def bridge(network: Network, ledger: Ledger | None) -> list[BridgeRow]:
    """Return the steps from the client table's own total to the book's revenue. Empty without a book.

    Figures that come with the network, as in a graph file or a scenario, are a step of their own.
    """
    book = totals(network)
    if book is None:
        return []
    if ledger is None:
        return [BridgeRow(IN_THE_FILE, book.customers, book.revenue)]
    bridge_rows = ledger.bridge()
    rest = book.revenue - ledger.revenue
    if abs(rest) > 1e-9 * abs(book.revenue):
        bridge_rows.append(BridgeRow("Known from the network", 0, rest))
    return bridge_rows
