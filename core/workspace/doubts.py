"""What is doubtful about a book's figures. It follows from the network and the settings, so a scenario carries it."""

from contextlib import suppress

from ..base import words
from ..base.errors import SpilloverError
from ..markets.costs import cost_column
from ..markets.product_costs import without_cost
from ..networks.network import Network
from ..readers.billing.check import totals
from ..readers.billing.ledger.matching import fits_some_period
from .settings import Values


def doubts(network: Network, values: Values) -> tuple[str, ...]:
    """Return every doubt in words, for the reader of a report."""
    if not values["calibrate"]:
        return ()
    return tuple(filter(None, [revenue_doubt(network, values), cost_doubt(network, values)]))


def revenue_doubt(network: Network, values: Values) -> str | None:
    """Say so if the user's own figure is not the book's revenue for any period."""
    expected = values["own_revenue"]
    if not expected or (book := totals(network)) is None or fits_some_period(book.revenue, expected):
        return None
    revenue = words.amount(book.revenue, book.currency) + words.per(book.period)
    stated = words.amount(expected, book.currency)
    return f"The book's revenue of {revenue} does not match your own figure of {stated}, so the file may be misread."


def cost_doubt(network: Network, values: Values) -> str | None:
    """Say so if any line still takes the cost that we guessed."""
    if not values["guessed_cost"] or cost_column(network) or has_all_products(network, values):
        return None
    if values["product_costs"]:
        return "Some costs are still our guess, so these profits are too."
    return "Your unit cost is still our guess, so these profits are too."


def has_all_products(network: Network, values: Values) -> bool:
    """Return whether every product has a cost of its own."""
    entries = values["product_costs"]
    with suppress(SpilloverError):
        return bool(entries) and not without_cost(network, entries)
    return False
