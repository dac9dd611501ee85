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
    """Takes client and period effects out exactly, however many rows are missing (Frisch, Waugh and Lovell).

    The clients' effects are eliminated first, which leaves one small system for the periods'.
    """

    def __init__(self, seen: Mask) -> None:
        self.seen = seen
        ones = seen.astype(float)
        self._ones = ones
        self._per_row = 1 / np.maximum(ones.sum(axis=1), 1)
        system = np.diag(ones.sum(axis=0)) - ones.T @ (ones * self._per_row[:, None])
        self._inverse = np.linalg.pinv(system, 1e-10, hermitian=True)

    def own_mean(self, values: Vector) -> Vector:
        """Over the periods in which each client is seen. The other values must be finite."""
        return np.einsum("it,it->i", values, self._ones) * self._per_row

    def from_own_mean(self, values: Vector) -> Vector:
        """Each client's deviations from its own mean, and zero where it is absent."""
        result = values - self.own_mean(values)[:, None]
        result *= self._ones
        return result

    def period_effects(self, deviations: Vector) -> Vector:
        """Of values that are already deviations from each client's mean."""
        return self._inverse @ deviations.sum(axis=0)

    def removed(self, values: Vector) -> Vector:
        result = self.from_own_mean(values)
        periods = self.period_effects(result)
        result -= periods
        result += (self._ones @ periods * self._per_row)[:, None]
        result *= self._ones
        return result


@dataclass(frozen=True, eq=False)
class Fit:
    """`first_stage_f` tests the instruments, and `predicted` is what they make of the endogenous variable."""

    coefficients: Vector
    covariance: Vector
    residuals: Vector = field(repr=False)
    first_stage_f: float | None = None
    predicted: Vector | None = field(default=None, repr=False)


def independent(variables: Sequence[Vector]) -> list[int]:
    """The positions of those that the earlier ones do not explain."""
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
    return _solved(outcome, regressors, regressors)


def two_stage(
    outcome: Vector, exogenous: Sequence[Vector], endogenous: Vector, instruments: Sequence[Vector]
) -> Fit | None:
    """The endogenous variable's coefficient comes last. None if the instruments say nothing about it."""
    everything = [*exogenous, *instruments]
    extra = [everything[index] for index in independent(everything) if index >= len(exogenous)]
    if not extra:
        return None
    first = least_squares(endogenous, [*exogenous, *extra])
    predicted = endogenous - first.residuals
    if len(independent([*exogenous, predicted])) <= len(exogenous):
        return None
    own = slice(len(exogenous), None)
    slopes = first.coefficients[own]
    least_spread = np.eye(len(extra)) * (slopes @ slopes) / LARGEST_F
    strength = float(slopes @ np.linalg.solve(first.covariance[own, own] + least_spread, slopes))
    second = _solved(outcome, [*exogenous, endogenous], [*exogenous, predicted])
    return Fit(second.coefficients, second.covariance, second.residuals, strength / len(extra), predicted)


def _products(left: Sequence[Vector], right: Sequence[Vector]) -> Vector:
    return np.array([[np.vdot(one, other) for other in right] for one in left])


def _solved(outcome: Vector, regressors: Sequence[Vector], stand_ins: Sequence[Vector]) -> Fit:
    """The sandwich has no small-sample correction."""
    progress.check_time()
    bread = np.linalg.inv(_products(stand_ins, stand_ins))
    coefficients = bread @ _products(stand_ins, [outcome])[:, 0]
    residuals = outcome.copy()
    for coefficient, values in zip(coefficients, regressors, strict=True):
        residuals -= coefficient * values
    scores = bread @ np.array([np.einsum("it,it->i", values, residuals) for values in stand_ins])
    return Fit(coefficients, scores @ scores.T, residuals)
