import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from core.linalg.radius import spectral_radii
from tests.support.reference import random_network, seeds


@given(seeds, st.sampled_from([0.03, 0.1, 0.4]))
def test_each_blocks_radius_matches_its_dense_eigenvalues(seed, density):
    rng = np.random.default_rng(seed)
    blocks = [random_network(rng, 15, density).ties for _ in range(3)]
    expected = [np.abs(np.linalg.eigvals(block.toarray())).max() for block in blocks]
    assert spectral_radii(sparse.block_diag(blocks, format="csr"), 3) == pytest.approx(expected, rel=1e-5, abs=1e-9)
