"""Random networks with the same counts of ties as a given one, by swapping the sources of pairs of ties."""

import numpy as np
from scipy import sparse

from ..base import progress
from ..base.arrays import Indices, Mask
from .network import tie_matrix

TRIES_PER_TIE = 10


def rewire(ties: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
    """Return ties in which each client keeps its weights in and its count of ties out, but has other contacts.

    Each round pairs all ties at random and swaps the sources of every pair that can be swapped.
    """
    if ties.nnz < 2:
        return ties
    size = ties.shape[0]
    listed = ties.tocoo()
    sources = listed.row.astype(np.int32)
    targets = listed.col.astype(np.int32)
    pair_count = ties.nnz // 2
    for _ in range(2 * TRIES_PER_TIE):  # a round makes one try for every two ties
        progress.check_time()
        order = rng.permutation(ties.nnz)
        old_sources = sources[order]
        new_sources = old_sources.copy()
        new_sources[: 2 * pair_count] = old_sources[: 2 * pair_count].reshape(-1, 2)[:, ::-1].ravel()
        is_blocked = _blocked(old_sources, new_sources, targets[order], size, rng)
        if rng.random() < 0.5:  # a few ties that could always be swapped would end where they began
            is_blocked[:2] = True
        sources[order] = np.where(is_blocked, old_sources, new_sources)
    return tie_matrix(size, sources, targets, listed.data)


def _blocked(old_sources: Indices, new_sources: Indices, targets: Indices, size: int, rng: np.random.Generator) -> Mask:
    """Return the ties whose pair may not be swapped. Ties 2k and 2k + 1 are a pair.

    A pair is blocked if it would make a self-tie, or if one of its old or new ties occurs twice among all old and
    new ties. That rule is the same before and after the swaps, so a round is its own inverse and favours no network.
    """
    pairs = np.arange(len(targets), dtype=np.uint64) >> 1
    pair_bits = len(targets).bit_length()
    pair_mask = np.uint64(2**pair_bits - 1)
    # One plain sort finds the repeats, as each key has a hash of the tie in its high bits and the pair in its low ones.
    keys = np.stack([old_sources, new_sources]).astype(np.uint64)
    keys += targets.astype(np.uint64) * size
    keys *= rng.integers(2**64, dtype=np.uint64) | 1
    keys &= ~pair_mask
    keys |= pairs
    keys = keys.ravel()
    keys.sort()
    repeats = np.flatnonzero((keys[1:] ^ keys[:-1]) <= pair_mask)
    is_pair_blocked = np.zeros((len(targets) + 1) // 2, bool)
    is_pair_blocked[keys[repeats] & pair_mask] = True
    is_pair_blocked[keys[repeats + 1] & pair_mask] = True
    is_pair_blocked[pairs[new_sources == targets]] = True
    return np.repeat(is_pair_blocked, 2)[: len(targets)]
