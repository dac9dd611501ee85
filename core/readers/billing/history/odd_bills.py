"""Bills that are not like a client's others. A few of them would outweigh every real change of price.

All but doubled bills are known by their price, and leaving rows out by their price biases nothing.
"""

from collections.abc import Callable

import numpy as np

from ....base import words
from ....base.arrays import Indices, Mask, Vector
from ...context import ReadContext
from ...report import Kind

# A price so many times above or below the client's usual one is a slip.
SLIP = 3
# A first or last bill below this share of its neighbour's price is for part of a period.
PART_PERIOD = 0.95
# The same in the history's own first and last period, where most clients neither join nor leave.
AT_THE_ENDS = 0.7
# In a smaller book, nothing is usual.
MIN_CLIENTS = 8


def odd_periods(
    prices: Vector, bills: Indices, where: Callable[[int, int], str], context: ReadContext, *, has_amounts: bool
) -> Mask:
    """Return the clients' periods with an odd bill, and note each kind.

    `prices` is NaN where it is of no use, and `bills` counts those in each client's period.
    """
    odd = np.zeros(prices.shape, bool)
    if len(prices) < MIN_CLIENTS or not prices.size:
        return odd
    kinds = []
    if has_amounts:
        kinds.append((_doubled(bills), "with two bills, as their dates drift", Kind.FACT))
        kinds.append((_part_periods(prices), "with a cheaper first or last bill, as for part of a period", Kind.FACT))
    slip = f"at over {SLIP} times, or under 1/{SLIP} of, the client's usual price"
    kinds.append((_slips(prices), slip, Kind.WARNING))
    for suspects, what, kind in kinds:
        newly_odd = suspects & ~odd & ~np.isnan(prices)
        if newly_odd.any():
            client, period = np.unravel_index(newly_odd.argmax(), newly_odd.shape)
            count = words.count(int(newly_odd.sum()), "client's period", "clients' periods")
            context.note(f"Left out {count} {what}, first {where(int(client), int(period))}.", kind)
            odd |= newly_odd
    return odd


def _span(seen: Mask) -> Mask:
    """Mark the periods from each client's first to its last."""
    has_begun = np.maximum.accumulate(seen, axis=1)
    goes_on = np.maximum.accumulate(seen[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(has_begun & goes_on)


def _doubled(bills: Indices) -> Mask:
    """Mark the periods with two bills because dates drift.

    Where there is one bill a period on average, one that slips over the month's end leaves a gap and a pair.
    """
    span = _span(bills > 0)
    most_bills = bills.max(axis=1)
    has_one_a_period = np.abs(bills.sum(axis=1) - span.sum(axis=1)) <= 1
    is_regular = has_one_a_period & (most_bills == 2)
    drifts = is_regular & (span & (bills == 0)).any(axis=1)
    in_step = is_regular.sum() + (most_bills == 1).sum() > 0.9 * len(bills)
    if not in_step or drifts.sum() <= is_regular.sum() / 3:
        return np.zeros(bills.shape, bool)
    return np.asarray((bills == 2) & is_regular[:, None])


def _part_periods(prices: Vector) -> Mask:
    """Mark each first or last bill that is cheap enough to be for part of a period."""
    cheap_last = _cheap_first(prices[:, ::-1])[:, ::-1]
    return np.asarray(_cheap_first(prices) | cheap_last)


def _cheap_first(prices: Vector) -> Mask:
    share = np.full(prices.shape[1] - 1, PART_PERIOD)
    share[:1] = AT_THE_ENDS if len(share) > 3 else 0
    is_seen = ~np.isnan(prices)
    is_first = is_seen & (np.cumsum(is_seen, axis=1) == 1)
    is_cheap = np.zeros(prices.shape, bool)
    is_cheap[:, :-1] = is_first[:, :-1] & (prices[:, :-1] < share * prices[:, 1:])
    return is_cheap


def _slips(prices: Vector) -> Mask:
    """Mark the prices far from the client's median, once the drift of all prices is taken out."""
    highest = np.fmax.reduce(prices, axis=1)
    lowest = np.fmin.reduce(prices, axis=1)
    if not np.any(highest > SLIP * lowest):
        return np.zeros(prices.shape, bool)
    gaps = np.log(prices)
    for axis in (1, 0, 1):
        gaps -= np.ma.median(np.ma.masked_invalid(gaps), axis, keepdims=True).filled(0)
    return np.asarray(np.abs(gaps) > np.log(SLIP))
