"""Which vendor each client is locked in to."""

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Indices
from ...base.errors import InputError, Remedy
from ...networks.communities import communities
from ...networks.network import Network
from .structure import MAX_VENDORS, MarketStructure

_AT_RANDOM = Remedy("Assign clients at random", {"assign": "random"})


def vendor_names(count: int) -> tuple[str, ...]:
    """Return “Vendor 1”, “Vendor 2” and so on."""
    return tuple(f"Vendor {number}" for number in range(1, count + 1))


def assign(network: Network, structure: MarketStructure) -> tuple[Indices, tuple[str, ...]]:
    """Return each client's vendor, and the vendors' names."""
    if structure.assign == "table":
        return _from_table(network)
    if network.size < structure.vendors:
        raise InputError(
            f"{structure.vendors} vendors need a client each, and there are {network.size:,}. "
            "Use fewer vendors, or the switching model.",
            Remedy("Let clients switch", {"model": "switching"}),
        )
    if structure.assign == "community":
        owner = _by_community(network, structure.vendors)
    else:
        owner = at_random(network.size, structure.vendors, np.random.default_rng(structure.seed))
    return owner, vendor_names(structure.vendors)


def at_random(size: int, vendors: int, rng: np.random.Generator) -> Indices:
    """Return a random vendor for each client, so that the vendors have equal shares."""
    return rng.permutation(size) % vendors


def _by_community(network: Network, vendors: int) -> Indices:
    """Assign whole communities, largest first, each to the vendor with the fewest clients so far."""
    _, community, sizes = np.unique(communities(network.contacts), return_inverse=True, return_counts=True)
    if len(sizes) < vendors:
        counted = words.count(len(sizes), "community", "communities")
        raise InputError(
            f"The network has {counted}, too few for {vendors} vendors. Assign clients another way.", _AT_RANDOM
        )
    vendor_of = np.zeros(len(sizes), int)
    totals = [0] * vendors
    for group in np.argsort(-sizes, kind="stable"):
        smallest = totals.index(min(totals))
        vendor_of[group] = smallest
        totals[smallest] += sizes[group]
    return vendor_of[community]


def _from_table(network: Network) -> tuple[Indices, tuple[str, ...]]:
    if not network.has("vendor"):
        raise InputError("The client table has no vendor column. Add one, or assign clients another way.", _AT_RANDOM)
    owner, names = pd.factorize(network.clients["vendor"], sort=True)
    if (owner < 0).any():
        raise InputError(f"The client table gives no vendor for {network.named(owner < 0)}. Fill it in.", _AT_RANDOM)
    if len(names) > MAX_VENDORS:
        raise InputError(
            f"The client table names {len(names):,} vendors ({words.listing(names, len(names))}), and at most "
            f"{MAX_VENDORS} can compete. Merge the smallest.",
            _AT_RANDOM,
        )
    return owner, tuple(map(str, names))
