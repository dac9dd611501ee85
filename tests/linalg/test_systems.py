import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from core.base.errors import ModelError
from core.linalg import products
from core.linalg.stacked import largest_eigenvalues
from core.linalg.systems import System, krylov
from tests.support.reference import matrices, random_market, seeds


@given(seeds, st.sampled_from([7, 130]), st.booleans(), st.sampled_from([0.3, 0.999]))
def test_solves_agree_with_dense_ones_on_any_subset(seed, size, transposed, load):
    market, rng = random_market(seed, size, load=load), np.random.default_rng(seed)
    _, _, r, s = matrices(market)
    rhs, among = rng.standard_normal(size), rng.random(size) < 0.9
    for system, dense in ((market.response, r.T if transposed else r), (market.symmetric_response, s)):
        expected = np.zeros(size)
        expected[among] = np.linalg.solve(dense[np.ix_(among, among)], rhs[among])
        assert system.solve(rhs, among, transposed=transposed) == pytest.approx(expected, rel=1e-7, abs=1e-9)


def test_a_chain_with_one_buyer_at_its_head_is_solved_though_bicgstab_breaks_down_on_it():
    size = 400
    system = System(np.ones(size), sparse.csr_array(0.9 * sparse.eye_array(size, k=-1)))
    assert system.solve(np.eye(size)[0]) == pytest.approx(0.9 ** np.arange(size), abs=1e-9)


def test_a_system_with_no_solution_is_refused():
    with pytest.raises(ModelError):
        krylov(lambda x: x * np.array([1.0, 0.0]), np.ones(2))


@given(seeds)
def test_each_block_gets_its_own_largest_eigenvalue(seed):
    rng = np.random.default_rng(seed)
    blocks = [rng.random((12, 12)) * (rng.random((12, 12)) < density) for density in (0, 0.02, 0.2, 1)]
    blocks = [block + block.T for block in blocks]
    found = largest_eigenvalues(sparse.block_diag([sparse.csr_array(block) for block in blocks], format="csr"), 4)
    assert found == pytest.approx([np.linalg.eigvalsh(block)[-1] for block in blocks], abs=1e-8)


def test_the_largest_eigenvalue_of_a_long_path_is_found_despite_its_crowded_spectrum():
    size = 3000
    path = sparse.eye_array(size, k=1) + sparse.eye_array(size, k=-1)
    assert largest_eigenvalues(path.tocsr())[0] == pytest.approx(2 * np.cos(np.pi / (size + 1)), rel=1e-7)


def test_a_product_in_two_threads_is_the_plain_one(monkeypatch):
    monkeypatch.setattr(products, "SPLIT_FROM", 1)
    matrix, vector = sparse.random_array((31, 17), density=0.3, rng=1, format="csr"), np.arange(17.0)
    assert products.multiplier(matrix)(vector) == pytest.approx(matrix.toarray() @ vector)
