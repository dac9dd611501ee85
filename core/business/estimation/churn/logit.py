"""A logit by Newton's method, with errors that may be clustered. Regressors are the rows of one array."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....base import progress
from ....base.arrays import Indices, Mask, Vector
from ....markets.demand.churn import logistic

MAX_STEPS = 60
# Twice the log-likelihood that a further step would add.
CONVERGED = 1e-10
# So many offers are worked on at a time, which then stay in the processor's cache.
BLOCK = 8192
# A log of over twice as many offers is first fitted on about so many of them.
FIRST_FIT = 30_000
# A regressor that keeps less than this share of its square beside the others adds nothing.
COLLINEAR = 1e-9


@dataclass(frozen=True, eq=False)
class Logit:
    """A fitted logit: its coefficients and their covariance.

    `inverse_information` is the covariance if offers are independent. It explodes along a perfect separation.
    """

    coefficients: Vector
    covariance: Vector = field(repr=False)
    inverse_information: Vector = field(repr=False)


def fit_logit(regressors: Vector, outcome: Mask, clusters: Indices | None = None) -> Logit:
    """Fit a logit by maximum likelihood.

    The regressors must be independent, and of like size. Clustered errors have Stata's small-sample factor.
    """
    coefficients, information = _maximise_likelihood(regressors, outcome)
    inverse = inverted(information)
    if clusters is None:
        return Logit(coefficients, inverse, inverse)
    residuals = outcome - logistic(coefficients @ regressors)
    scores = np.array([np.bincount(clusters, row * residuals) for row in regressors])
    count = scores.shape[1]
    size = len(outcome)
    correction = count / (count - 1) * (size - 1) / max(size - len(regressors), 1)
    return Logit(coefficients, correction * inverse @ (scores @ scores.T) @ inverse, inverse)


def inverted(information: Vector) -> Vector:
    """Invert an information matrix. A direction with no information gets a huge variance, and not an error."""
    eigenvalues, eigenvectors = np.linalg.eigh(information)
    least = 1e-15 * max(eigenvalues.max(), 1)
    return (eigenvectors / np.maximum(eigenvalues, least)) @ eigenvectors.T


def independent_rows(regressors: Vector) -> list[int]:
    """Return the positions of the regressors that the earlier ones do not explain."""
    gram = regressors @ regressors.T
    kept: list[int] = []
    for index in range(len(gram)):
        explained = gram[index, kept] @ np.linalg.solve(gram[np.ix_(kept, kept)], gram[kept, index])
        if gram[index, index] - explained > COLLINEAR * gram[index, index]:
            kept.append(index)
    return kept


def _maximise_likelihood(regressors: Vector, outcome: Mask) -> tuple[Vector, Vector]:
    """Maximise the likelihood, and return the coefficients and the information there.

    A step that lowers the likelihood is halved.
    """
    coefficients = _start(regressors, outcome)
    step = np.zeros(len(regressors))
    best = -np.inf
    for _ in range(MAX_STEPS):
        progress.check_time()
        likelihood, score, information = _derivatives(regressors, outcome, coefficients + step)
        if likelihood < best - 1e-9 * abs(best):
            step /= 2
            continue
        best = likelihood
        coefficients = coefficients + step
        step = inverted(information) @ score
        if step @ score < CONVERGED:
            return coefficients + step, information
    return coefficients, _derivatives(regressors, outcome, coefficients)[2]


def _start(regressors: Vector, outcome: Mask) -> Vector:
    """Return starting coefficients: the fit of a sample of a large log, if none heads for infinity, and else zero."""
    every = len(outcome) // FIRST_FIT
    if every > 1:
        coefficients, _ = _maximise_likelihood(np.ascontiguousarray(regressors[:, ::every]), outcome[::every])
        if np.abs(coefficients).max() < 8:
            return coefficients
    return np.zeros(len(regressors))


def _derivatives(regressors: Vector, outcome: Mask, coefficients: Vector) -> tuple[float, Vector, Vector]:
    """Return the log-likelihood, its gradient, and the information."""
    likelihood = 0.0
    score = np.zeros(len(regressors))
    information = np.zeros((len(regressors), len(regressors)))
    for block in _blocks(len(outcome)):
        rows = regressors[:, block]
        log_odds = coefficients @ rows
        lesser_odds = np.exp(-np.abs(log_odds))
        lesser_chance = lesser_odds / (1 + lesser_odds)
        chances = np.where(log_odds > 0, 1 - lesser_chance, lesser_chance)
        likelihood += log_odds @ outcome[block] - np.maximum(log_odds, 0).sum() - np.log1p(lesser_odds).sum()
        score += rows @ (outcome[block] - chances)
        information += (rows * (lesser_chance * (1 - lesser_chance))) @ rows.T
    return likelihood, score, information


def _blocks(size: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK) for start in range(0, size, BLOCK))
