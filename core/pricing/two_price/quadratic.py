"""Two-price profit as yᵀCy + z over signs y, which holds while everybody buys at the high price.

A client's price is mid + δ·y_i·y_last: the last sign is the extra variable that absorbs the linear term.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ...base.arrays import Vector
from ...markets.demand.linear import LinearDemand


@dataclass(frozen=True, eq=False)
class Quadratic:
    """The two-price problem as a quadratic form.

    `matrix` is C. Its diagonal adds a constant, which is part of `constant`.
    """

    matrix: Vector
    constant: float

    @classmethod
    def of(cls, demand: LinearDemand, low: float, high: float) -> "Quadratic":
        """Build the paper's problem OPT, from the dense A = R⁻¹."""
        middle = (low + high) / 2
        step = (high - low) / 2
        size = demand.size
        inverse = demand.response.inverse()
        usage = inverse @ (demand.alpha - middle)
        matrix = np.zeros((size + 1, size + 1))
        matrix[:size, :size] = (inverse + inverse.T) * (-(step**2) / 2)
        linear = step * (usage - (middle - demand.cost) * inverse.sum(axis=0)) / 2
        matrix[size, :size] = linear
        matrix[:size, size] = linear
        constant = (middle - demand.cost) * usage.sum() + matrix.trace()
        np.fill_diagonal(matrix, 0)
        return cls(matrix, float(constant))

    def reduced(self) -> tuple["Quadratic", Vector]:
        """Return the same problem without the signs that are beyond doubt, and those signs (0 for the others).

        A sign is beyond doubt when its linear term outweighs all its ties to signs that are still open. Fixing
        it moves its ties into the others' linear terms, which may settle more.
        """
        ties = self.matrix[:-1, :-1]
        linear = self.matrix[-1, :-1].copy()
        signs = np.zeros(len(linear))
        doubt = np.abs(ties).sum(axis=1)
        while True:
            settled = np.flatnonzero((signs == 0) & (np.abs(linear) > doubt))
            if not len(settled):
                break
            signs[settled] = np.sign(linear[settled])
            linear += signs[settled] @ ties[settled]
            doubt = np.maximum(doubt - np.abs(ties[settled]).sum(axis=0), 0)
        keep = np.flatnonzero(np.append(signs == 0, True))
        matrix = self.matrix[np.ix_(keep, keep)]
        matrix[-1, :-1] = linear[signs == 0]
        matrix[:-1, -1] = linear[signs == 0]
        settled_profit = float(signs @ (linear + self.matrix[-1, :-1]))
        return Quadratic(matrix, self.constant + settled_profit), signs

    def value(self, vectors: Vector) -> float:
        """Return the relaxed profit ⟨C, VVᵀ⟩ + z."""
        return float((vectors * (self.matrix @ vectors)).sum()) + self.constant

    def proven_bound(self, vectors: Vector) -> float:
        """Return a proven upper bound on profit, from the relaxation's vectors.

        Any u with diag(u) − C ⪰ 0 proves Σu + z. Take u = diag(CVVᵀ) and shift it by the remaining eigenvalue.
        Each row's shift is in proportion to its size, so that small clients do not pay for large ones.
        """
        dual = (vectors * (self.matrix @ vectors)).sum(axis=1)
        sizes = np.abs(self.matrix).sum(axis=1)
        if not sizes.any():
            return self.constant
        sizes = np.maximum(sizes, 1e-12 * sizes.max())
        slack = np.diag(dual) - self.matrix
        slack /= np.sqrt(sizes)
        slack /= np.sqrt(sizes)[:, None]
        least_eigenvalue = scipy.linalg.eigvalsh(slack, subset_by_index=(0, 0), overwrite_a=True)[0]
        shortfall = 1e-12 - least_eigenvalue  # with a margin for rounding
        return float(dual.sum() + max(shortfall, 0) * sizes.sum()) + self.constant
