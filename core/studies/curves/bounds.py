"""Theorem 3 without dense matrices: 1/(1 + σ_max²) <= P0/P1 <= 1/(1 + σ_min²).

The σ are the sizes of the eigenvalues of S⁻¹N, which is skew in the inner product of S.
"""

import numpy as np
from scipy import sparse

from ...base.arrays import Vector
from ...linalg.krylov import is_solution, solve_blocks
from ...linalg.stacked import largest_skew_values, operator
from ...markets.demand.linear import LinearDemand

TOLERANCE = 1e-6
# Factorising N fills in on larger networks, whose upper bound is given as 1. That is always true.
FACTORISE_UP_TO = 3000


def ratio_bounds(demand: LinearDemand, blocks: int) -> tuple[Vector, Vector]:
    """Return equation 9's lower and upper bound for each of so many equal markets stacked in one."""
    size = demand.size // blocks
    coupling = demand.response.coupling
    skew = sparse.csr_array((coupling.T - coupling) / 2)
    skew.eliminate_zeros()
    symmetric = sparse.csr_array(sparse.eye_array(demand.size) - demand.symmetric_response.coupling)
    times_skew = operator(skew)
    times_symmetric = operator(symmetric)
    largest = largest_skew_values(
        lambda rows: solve_blocks(times_symmetric, times_skew(rows), TOLERANCE),
        times_symmetric,
        (blocks, size),
        TOLERANCE,
    )
    smallest = np.zeros(blocks)
    if size % 2 == 0 and size <= FACTORISE_UP_TO:  # a skew matrix of odd size is singular
        for block in range(blocks):
            span = slice(block * size, (block + 1) * size)
            block_skew = skew[span, span]
            if sparse.csgraph.structural_rank(block_skew) == size:
                smallest[block] = _smallest_value(block_skew, symmetric[span, span])
    return 1 / (1 + largest**2), 1 / (1 + smallest**2)


def _smallest_value(skew: sparse.csr_array, symmetric: sparse.csr_array) -> float:
    """Return σ_min, as one over the largest value of the inverse operator N⁻¹S."""
    try:
        factors = sparse.linalg.splu(skew.tocsc())
    except RuntimeError:  # singular
        return 0.0
    size = skew.shape[0]
    probe = np.random.default_rng(0).standard_normal(size)
    if not np.abs(factors.solve(probe)).max() < 1e8:  # singular but for rounding
        return 0.0
    sound = True

    def inverse_times(rows: Vector) -> Vector:
        nonlocal sound
        rhs = symmetric @ rows[0]
        solution = factors.solve(rhs)
        sound &= is_solution(skew.dot, solution, rhs, TOLERANCE / 100)
        return solution[None]

    inverse = largest_skew_values(inverse_times, operator(symmetric), (1, size), TOLERANCE)
    return float(1 / inverse[0]) if sound else 0.0  # 0 gives the upper bound 1, which always holds
