"""Bills that are not like a client's others. A few of them would outweigh every real change of price.

All but doubled bills are known by their price, and leaving rows out by their price biases nothing.
"""

from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...arrays import Indices, Mask, Vector
from ..cells import names
from ..cells.owners import Owners
from ..raw import RawClients
from ..report import Job

_PRODUCT_WORDS = {"item", "product", "sku", "plan", "description"}
MOST_PRODUCTS, OTHER_PRICE, SLIP = 200, 1.25, 3
PART_PERIOD, AT_THE_ENDS = 0.95, 0.7
# In a smaller book, nothing is usual.
FEWEST_CLIENTS = 8


def other_products(table: RawClients, clients: Indices, prices: Vector, usage: Vector) -> Mask:
    """The lines of a fee or an add-on: not the client's commonest product, and at quite another price."""
    for name, column in table.columns.items():
        if _PRODUCT_WORDS.isdisjoint(names.tokens(name)) or name in table.roles.values():
            continue
        products = pc.dictionary_encode(column.combine_chunks())
        if not 1 < len(products.dictionary) <= MOST_PRODUCTS:
            continue
        pairs, of_row, lines = np.unique(
            clients.astype(int) * MOST_PRODUCTS + products.indices.to_numpy(), return_inverse=True, return_counts=True
        )
        owners, client = Owners(of_row, len(pairs)), pairs // MOST_PRODUCTS
        price, spend = owners.mean(prices, np.abs(usage)), np.nan_to_num(owners.total(prices * usage))
        main = np.zeros(client.max() + 1, int)
        order = np.lexsort((spend, lines))
        main[client[order]] = order  # the last one assigned has the most lines
        usual = np.where(lines[main[client]] > 2, price[main[client]], np.nan)
        other = ((price > OTHER_PRICE * usual) | (OTHER_PRICE * price < usual))[of_row] & (prices * usage > 0)
        if other.any():
            count, first = words.count(int(other.sum()), "row"), words.quoted(column[int(other.argmax())].as_py())
            table.job.note(f"Left out {count} for another product than the client's usual, like {first}.")
            return np.asarray(other)
    return np.zeros(len(clients), bool)


def odd_periods(prices: Vector, lines: Indices, where: Callable[[int, int], str], job: Job) -> Mask:
    """`prices` is NaN where it is of no use, and `lines` counts the rows in each client's period."""
    odd, is_billed = np.zeros(prices.shape, bool), "revenue" in job.report.taken
    if len(prices) < FEWEST_CLIENTS:
        return odd
    for found, what, say in (
        (_doubled(lines) & is_billed, "with two bills, as their dates drift", job.note),
        (_parts(prices) & is_billed, "with a cheaper first or last bill, as for part of a period", job.note),
        (_slips(prices), f"at over {SLIP} times, or under 1/{SLIP} of, the client's usual price", job.warn),
    ):
        if (found := found & ~odd & ~np.isnan(prices)).any():
            first = where(*map(int, np.unravel_index(found.argmax(), found.shape)))
            count = words.count(int(found.sum()), "client's period", "clients' periods")
            say(f"Left out {count} {what}, first {first}.")
            odd |= found
    return odd


def _span(seen: Mask) -> Mask:
    """From each client's first period to its last."""
    return np.asarray(np.maximum.accumulate(seen, axis=1) & np.maximum.accumulate(seen[:, ::-1], axis=1)[:, ::-1])


def _doubled(lines: Indices) -> Mask:
    """Where there is one bill a period on average, one that slips over the month's end leaves a gap and a pair."""
    span = _span(lines > 0)
    is_regular = (np.abs(lines.sum(axis=1) - span.sum(axis=1)) <= 1) & (lines.max(axis=1) == 2)
    drifts = is_regular & (span & (lines == 0)).any(axis=1)
    in_step = is_regular.sum() + (lines.max(axis=1) == 1).sum() > 0.9 * len(lines)
    return np.asarray((lines == 2) & is_regular[:, None] & (in_step and drifts.sum() > is_regular.sum() / 3))


def _parts(prices: Vector) -> Mask:
    """A first or last bill is often for part of a period. At the history's own ends, it takes a larger gap to tell."""
    span, found = _span(~np.isnan(prices)), np.zeros(prices.shape, bool)
    share = np.full(prices.shape[1] - 1, PART_PERIOD)
    share[:1] = AT_THE_ENDS if len(share) > 3 else 0
    for way in (slice(None), slice(None, None, -1)):
        own, inside = prices[:, way], span[:, way]
        is_end = inside[:, :-1] & ~np.pad(inside, ((0, 0), (1, 0)))[:, :-2]
        found[:, way][:, :-1] |= is_end & (own[:, :-1] < share * own[:, 1:])
    return found


def _slips(prices: Vector) -> Mask:
    """Against the client's median, once the drift of all prices is taken out."""
    if not np.any(np.fmax.reduce(prices, axis=1) > SLIP * np.fmin.reduce(prices, axis=1)):
        return np.zeros(prices.shape, bool)
    gaps = np.log(prices)
    for axis in (1, 0, 1):
        gaps -= np.ma.median(np.ma.masked_invalid(gaps), axis, keepdims=True).filled(0)
    return np.asarray(np.abs(gaps) > np.log(SLIP))
