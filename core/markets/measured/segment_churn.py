"""Each segment's own churn at today's price, from a renewal log to the customers of a book."""

from collections.abc import Mapping

import numpy as np

from ...base import words
from ...base.arrays import Vector
from ...base.columns import cells, names
from ...base.errors import InputError, Remedy
from ...networks.network import Network
from ..assumptions import Assumptions
from .measured_churn import measured_churn

# Outside these, saving a doomed customer would be counted as growth.
MIN_CUSTOMER_CHURN = 0.001
MAX_CUSTOMER_CHURN = 0.3
NO_SEGMENTS: Mapping[str, object] = {"measured_churn_by": "", "measured_churn_of": ()}


def segment_settings(network: Network, column: str, shares: Mapping[str, float]) -> Mapping[str, object]:
    """Return the settings that give each segment its own churn.

    They name the book's column that holds these segments for the most customers. Its name may differ from the log's.
    """
    known = {names.key(segment) for segment in shares}
    counts = {}
    for name, values in network.clients.items():
        is_namesake = names.key(name) == names.key(column)
        sizes = values.value_counts()
        if is_namesake or (values.dtype.kind != "f" and len(sizes) <= 1000):
            count = sum(size for value, size in sizes.items() if _key(value) in known)
            if count and (is_namesake or 2 * count > sizes.sum()):
                counts[name] = (is_namesake, count)
    if not counts:
        return NO_SEGMENTS
    entries = tuple(f"{segment}={share:.4f}" for segment, share in shares.items())
    return {"measured_churn_by": max(counts, key=counts.__getitem__), "measured_churn_of": entries}


def base_churn(network: Network, assumptions: Assumptions) -> tuple[Vector, tuple[str, ...]]:
    """Return each customer's churn at today's price (q⁰), and notes.

    The segments' figures count only while the measured churn is in use.
    """
    assert assumptions.churn is not None
    column = assumptions.measured_churn_by
    if not assumptions.measured_churn_of or column not in network.clients or measured_churn(assumptions) is None:
        return np.full(network.size, assumptions.churn), ()
    shares = dict(map(_parse_entry, assumptions.measured_churn_of))
    codes, values = network.clients[column].factorize()
    by_segment = np.array([*(shares.get(_key(value), np.nan) for value in values), np.nan])[codes]
    note = f"Churn at today's price is that of each customer's {words.quoted(column)}, as measured."
    if (others := np.isnan(by_segment) & ~network.outside).any():
        note += f" It is {words.percent(assumptions.churn)} for {network.counted(others)} in other segments."
    if (by_segment > MAX_CUSTOMER_CHURN).any():
        note += f" No segment's is taken to be above {MAX_CUSTOMER_CHURN:.0%}."
    return np.where(
        np.isnan(by_segment), assumptions.churn, np.clip(by_segment, MIN_CUSTOMER_CHURN, MAX_CUSTOMER_CHURN)
    ), (note,)


def _key(value: object) -> str:
    return names.key(cells.text_of(value))


def _parse_entry(text: str) -> tuple[str, float]:
    segment, _, share = text.rpartition("=")
    try:
        return names.key(segment), float(share)
    except ValueError:
        raise InputError(
            f"{words.quoted(text)} is not a segment's churn. Write it like Retail=0.08.",
            Remedy("Use one churn for all", NO_SEGMENTS),
        ) from None
