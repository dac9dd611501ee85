"""Two-stage least squares with client and period effects, and errors clustered by client.

Every variable is an array of clients by periods. Nothing larger is built.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ....base import progress
from ....base.arrays import Mask, Vector

# A variable that keeps less than this share of its square beside the others adds nothing.
COLLINEAR = 1e-10
# Figures without any noise would give an infinite F.
LARGEST_F = 1e12


class Effects:
    """Client and period fixed effects, removed exactly however many rows are missing (Frisch, Waugh and Lovell).

    The clients' effects are eliminated first, which leaves one small system for the periods'.
    """

    def __init__(self, seen: Mask) -> None:
        self.seen = seen
        ones = seen.astype(float)
        self._ones = ones
        self._per_row = 1 / np.maximum(ones.sum(axis=1), 1)
        system = np.diag(ones.sum(axis=0)) - ones.T @ (ones * self._per_row[:, None])
        self._inverse = np.linalg.pinv(system, 1e-10, hermitian=True)

    def client_mean(self, values: Vector) -> Vector:
        """Return each client's mean over the periods in which it is seen. The other values must be finite."""
        return np.einsum("it,it->i", values, self._ones) * self._per_row

    def demeaned(self, values: Vector) -> Vector:
        """Return each client's deviations from its mean, and zero where it is absent."""
        result = values - self.client_mean(values)[:, None]
        result *= self._ones
        return result

    def period_effects(self, deviations: Vector) -> Vector:
        """Return the period effects of values that are already deviations from each client's mean."""
        return self._inverse @ deviations.sum(axis=0)

    def removed(self, values: Vector) -> Vector:
        """Return the values net of client and period effects, and zero where a client is absent."""
        result = self.demeaned(values)
        periods = self.period_effects(result)
        result -= periods
        result += (self._ones @ periods * self._per_row)[:, None]
        result *= self._ones
        return result


@dataclass(frozen=True, eq=False)
class Fit:
    """The result of a regression, with a covariance clustered by client.

    `first_stage_f` tests the instruments, and `predicted` is what they make of the endogenous variable.
    """

    coefficients: Vector
    covariance: Vector
    residuals: Vector = field(repr=False)
    first_stage_f: float | None = None
    predicted: Vector | None = field(default=None, repr=False)


def independent(variables: Sequence[Vector]) -> list[int]:
    """Return the positions of the variables that the earlier ones do not explain."""
    gram = _products(variables, variables)
    kept: list[int] = []
    for index in range(len(variables)):
        explained = 0.0
        if kept:
            slopes = np.linalg.solve(gram[np.ix_(kept, kept)], gram[kept, index])
            explained = float(gram[index, kept] @ slopes)
        if gram[index, index] - explained > max(COLLINEAR * gram[index, index], 1e-20):
            kept.append(index)
    return kept


def least_squares(outcome: Vector, regressors: Sequence[Vector]) -> Fit:
    """Fit by ordinary least squares."""
    return _solve(outcome, regressors, regressors)


def two_stage(
    outcome: Vector, exogenous: Sequence[Vector], endogenous: Vector, instruments: Sequence[Vector]
) -> Fit | None:
    """Fit by two-stage least squares, or return None if the instruments say nothing about the endogenous variable.

    That variable's coefficient comes last.
    """
    everything = [*exogenous, *instruments]
    extra = [everything[index] for index in independent(everything) if index >= len(exogenous)]
    if not extra:
        return None
    first = least_squares(endogenous, [*exogenous, *extra])
    predicted = endogenous - first.residuals
    if len(independent([*exogenous, predicted])) <= len(exogenous):
        return None
    of_instruments = slice(len(exogenous), None)
    slopes = first.coefficients[of_instruments]
    variance_floor = np.eye(len(extra)) * (slopes @ slopes) / LARGEST_F
    strength = float(
        slopes @ np.linalg.solve(first.covariance[of_instruments, of_instruments] + variance_floor, slopes)
    )
    second = _solve(outcome, [*exogenous, endogenous], [*exogenous, predicted])
    return Fit(second.coefficients, second.covariance, second.residuals, strength / len(extra), predicted)


def _products(left: Sequence[Vector], right: Sequence[Vector]) -> Vector:
    return np.array([[np.vdot(one, other) for other in right] for one in left])


def _solve(outcome: Vector, regressors: Sequence[Vector], projected: Sequence[Vector]) -> Fit:
    """Solve for the coefficients and their sandwich covariance, which has no small-sample correction."""
    progress.check_time()
    bread = np.linalg.inv(_products(projected, projected))
    coefficients = bread @ _products(projected, [outcome])[:, 0]
    residuals = outcome.copy()
    for coefficient, values in zip(coefficients, regressors, strict=True):
        residuals -= coefficient * values
    scores = bread @ np.array([np.einsum("it,it->i", values, residuals) for values in projected])
    return Fit(coefficients, scores @ scores.T, residuals)
