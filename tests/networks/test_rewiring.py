from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats

from core.networks.generators import Recipe, draw_ties
from core.networks.network import tie_matrix
from core.networks.rewiring import rewire


@given(st.integers(1, 25), st.floats(0, 1), st.integers(0, 2**32))
def test_each_client_keeps_its_counts_and_weights_in(size, density, seed):
    rng = np.random.default_rng(seed)
    before = np.where(rng.random((size, size)) < density, 1 + rng.random((size, size)), 0)
    np.fill_diagonal(before, 0)
    after = rewire(sparse.csr_array(before), rng).toarray()
    assert not after.diagonal().any()
    assert np.array_equal((after > 0).sum(axis=1), (before > 0).sum(axis=1))
    assert np.array_equal(np.sort(after, axis=0), np.sort(before, axis=0))  # a repeat would add two weights up


def test_few_ties_stay_where_they_were():
    ties = draw_ties(Recipe("random", 500))
    assert rewire(ties, np.random.default_rng(0)).multiply(ties).nnz < 0.03 * ties.nnz


def test_a_seed_gives_one_network():
    ties = draw_ties(Recipe("attachment", 100))
    first, second, other = (rewire(ties, np.random.default_rng(seed)) for seed in (1, 1, 2))
    assert (first != second).nnz == 0 < (first != other).nnz


@pytest.mark.parametrize(
    ("sources", "targets"), [([0, 0, 1, 2, 3], [4, 5, 4, 6, 5]), ([0, 1], [2, 3]), ([0, 1, 2, 3], [1, 2, 3, 0])]
)
def test_every_network_with_the_same_counts_is_equally_likely(sources, targets):
    possible = {frozenset(zip(order, targets, strict=True)) for order in permutations(sources)}
    possible = {ties for ties in possible if len(ties) == len(targets) and all(one != other for one, other in ties)}
    rng = np.random.default_rng(0)
    ties = tie_matrix(7, sources, targets)
    seen = Counter(frozenset(zip(*rewire(ties, rng).nonzero(), strict=True)) for _ in range(400))
    assert set(seen) == possible
    assert stats.chisquare(list(seen.values())).pvalue > 0.01
