"""Filling in: silent clients get the providers that the others named, shrunk by the noise of that sample."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..base import words
from ..base.arrays import Indices, Mask, Vector, group_sums, read_only
from ..base.errors import InputError
from ..base.limits import Limits
from ..linalg.systems import scaled
from ..networks.network import Network
from .assumptions import Assumptions
from .silence import WITHOUT_FILLING, Responses, has_provider, responses_in

MAX_PROVIDERS = 50
MAX_LIKELY_TIES = 5_000_000
# Sums of weights that differ by less than this share are equal, whatever the order of their terms.
ROUNDING = 1e-12

Weighting = Callable[[sparse.csr_array], sparse.csr_array]


@dataclass(frozen=True, eq=False)
class LikelyTies:
    """The ties that every silent client is taken to have. They act in the market, and are no part of the network.

    Attributes:
        providers: The likely providers' positions, the likeliest first.
        weights: The weight of the tie from each: λc, times the `damping`.
        is_raw: The weights are in the units of the network's own, and are not shares.
        usual_total: The mean of the weights that reach an answering client, over those that have a provider.
        damping: The factor that keeps the load away from 1.
    """

    responses: Responses = field(repr=False)
    providers: Indices
    weights: Vector
    is_raw: bool
    usual_total: float
    damping: float = 1.0

    @property
    def count(self) -> int:
        """The number of likely ties. No client has one to itself."""
        silent = self.responses.silent
        return int(silent.sum()) * len(self.providers) - int(silent[self.providers].sum())

    @cached_property
    def is_provider(self) -> Mask:
        """The clients that a likely tie starts from."""
        silent = self.responses.silent
        is_provider = np.zeros(len(silent), bool)
        is_provider[self.providers] = silent.sum() > silent[self.providers]
        return read_only(is_provider)

    def summary(self, network: Network) -> str:
        """Say how many clients were taken as silent, and who their likely providers are."""
        silent = int(self.responses.silent.sum())
        if not silent:
            return "No client is silent, so filling in changes nothing."
        taken = f"Took {silent:,} of {words.count(self.responses.client_count, 'client')} as silent"
        if not self.count:
            return f"{taken}, but filled in nothing: no provider stands out from the answers of the others."
        providers = words.listing(network.labels[self.providers], len(self.providers))
        text = f"{taken}, and filled in their likely providers: {providers}."
        if self.damping < 1:
            text += f" Those ties count at {words.percent(self.damping, digits=0)}, to keep the load well below 1."
        return text

    def received(self) -> sparse.csr_array:
        """Return the weights with a row for each dependant, as in G."""
        silent = self.responses.silent
        order = np.argsort(self.providers)
        dependants = np.flatnonzero(silent)
        providers = self.providers[order].astype(np.int32)
        is_other = providers != dependants[:, None]
        row_starts = np.zeros(len(silent) + 1, np.int32)
        row_starts[dependants + 1] = is_other.sum(axis=1)
        columns = np.broadcast_to(providers, is_other.shape)[is_other]
        weights = np.broadcast_to(self.weights[order], is_other.shape)[is_other]
        return sparse.csr_array((weights, columns, row_starts.cumsum(dtype=np.int32)), shape=(len(silent),) * 2)

    def shares(self) -> sparse.csr_array:
        """Return `received` as shares of a client's ties, so that no row sums to more than 1."""
        return self.received() / self.usual_total if self.is_raw else self.received()

    def beside(self, ties: sparse.csr_array) -> "LikelyTies":
        """Return the likely ties of the silent clients that have no provider among these ties either."""
        return replace(self, responses=replace(self.responses, silent=self.responses.silent & ~has_provider(ties)))

    def effect(self, weighted: Weighting) -> sparse.csr_array:
        """Return their part of G: what they would give any client, times their sum. Raw weights stay as they are."""
        received = self.received()
        if self.is_raw:
            return received
        return scaled(weighted(received.T), received.sum(axis=1))

    def joined_to(self, ties: sparse.csr_array) -> sparse.csr_array:
        """Return the given ties and the likely ones in one matrix, in the units of the given ones."""
        return ties + (self.shares() * self.usual_total).T.tocsr()


def likely_ties(ties: sparse.csr_array, responses: Responses, is_raw: bool) -> LikelyTies:
    """Return the likely ties, from the ties of the clients that answered.

    With W their rows of weights and c the mean row, that is λc, where λ = max(0, 1 − noise/spread).
    """
    size = ties.shape[0]
    answers = int(responses.answered.sum())
    listed = ties.tocoo()
    is_named = responses.answered[listed.col]
    if not is_named.any() or not responses.silent.any():
        return LikelyTies(responses, np.empty(0, int), np.empty(0), is_raw, 1.0)
    dependants = listed.col[is_named]
    weights = listed.data[is_named]
    totals = group_sums(dependants, weights, size)
    if not is_raw:
        weights = weights / totals[dependants]
    mean_row = group_sums(listed.row[is_named], weights, size) / answers
    noise = (1 - answers / responses.client_count) * (weights @ weights) / answers**2
    spread = np.sum((mean_row - mean_row.mean()) ** 2)
    trust = 1 - noise / spread if spread > noise else 0.0
    most = min(MAX_PROVIDERS, MAX_LIKELY_TIES // int(responses.silent.sum()))
    providers = _largest(trust * mean_row, most)
    usual_total = float(totals[totals > 0].mean())
    return LikelyTies(responses, read_only(providers), read_only(trust * mean_row[providers]), is_raw, usual_total)


def check_likely_ties(network: Network, assumptions: Assumptions, limits: Limits) -> None:
    """Refuse to fill in more likely ties than a network may have ties."""
    if not assumptions.fill_in:
        return
    count = likely_ties(network.ties, responses_in(network), assumptions.has_raw_weights).count
    try:
        limits.check("ties", count, f"Filling in takes {count:,} likely ties", "Do without it")
    except InputError as error:
        raise InputError(str(error), WITHOUT_FILLING) from None


def _largest(values: Vector, most: int) -> Indices:
    """Return the positions of at most so many positive values, the largest first. Equal ones stay or go together."""
    next_largest = np.partition(values, -most - 1)[-most - 1] if len(values) > most else 0.0
    positions = np.flatnonzero(values > next_largest * (1 + ROUNDING))
    return positions[np.argsort(-values[positions], kind="stable")]
