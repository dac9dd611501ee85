"""The chance of leaving as a function of the change offered and of the controls, and its mean predictions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.errors import InputError
from ....markets.demand.churn import logistic
from ....markets.measured.measured_churn import STATED_RISE, MeasuredChurn, Share
from ....markets.measured.measurement import Interval
from ....readers.billing.offers import RenewalLog
from ....readers.billing.offers.traits import Category, Trait
from .logit import Logit, fit_logit, independent_rows

# With fewer customers than this, clustered errors are worse than plain ones.
MIN_CLUSTERS = 10
# Offers times regressors, which at 8 bytes each is 400 MB.
MAX_CELLS = 50_000_000
MAX_REGRESSORS = 200
# No log that tells anything leaves the log odds this uncertain for a typical change.
SEPARATED = 100.0
_EDGE = 1e-9


@dataclass(frozen=True, eq=False)
class Regressors:
    """The logit's regressors: ones, the controls, and last the change, less its `centre` and over its `spread`.

    `columns` names the log's column behind each row.
    """

    rows: Vector = field(repr=False)
    columns: tuple[str, ...]
    centre: float
    spread: float


@dataclass(frozen=True, eq=False)
class ChurnModel:
    """A logit of leaving on the change of price offered and on the controls."""

    regressors: Regressors
    logit: Logit

    @property
    def slope(self) -> Interval:
        """What a change of price of 100% adds to the log odds of leaving."""
        spread = self.regressors.spread
        error = np.sqrt(max(self.logit.covariance[-1, -1], 0))
        return Interval(float(self.logit.coefficients[-1] / spread), float(error / spread))

    @property
    def is_separated(self) -> bool:
        """Whether the regressors sort leavers from stayers perfectly, so that no slope fits."""
        return bool(self.logit.inverse_information[-1, -1] > SEPARATED**2)

    def share_at(self, change: float, offers: Mask | None = None) -> Share:
        """Return the mean predicted chance of leaving if every offer had this change."""
        share, gradient = self._prediction(change, offers)
        return Share(share, self._error(gradient))

    def measured(self) -> MeasuredChurn:
        """Return churn at today's price and after a rise of 10%, with errors by the delta method."""
        at_today, today_gradient = self._prediction(0)
        at_ten, ten_gradient = self._prediction(STATED_RISE)
        in_log_odds = ten_gradient / (at_ten * (1 - at_ten)) - today_gradient / (at_today * (1 - at_today))
        return MeasuredChurn(
            Share(at_today, self._error(today_gradient)),
            Share(at_ten, self._error(ten_gradient)),
            self._error(in_log_odds) / STATED_RISE,
        )

    def _prediction(self, change: float, offers: Mask | None = None) -> tuple[float, Vector]:
        """Return the mean chance of leaving, and its gradient in the coefficients."""
        others = self.regressors.rows[:-1]
        if offers is not None:
            others = others[:, offers]
        scaled = (change - self.regressors.centre) / self.regressors.spread
        coefficients = self.logit.coefficients
        chances = logistic(coefficients[:-1] @ others + coefficients[-1] * scaled)
        weights = chances * (1 - chances) / len(chances)
        gradient = np.append(others @ weights, scaled * weights.sum())
        return float(np.clip(chances.mean(), _EDGE, 1 - _EDGE)), gradient

    def _error(self, gradient: Vector) -> float:
        return float(np.sqrt(np.maximum(gradient @ self.logit.covariance @ gradient, 0)))


def fit_churn_model(log: RenewalLog, controls: Sequence[str]) -> ChurnModel | None:
    """Fit the churn model to a log. None if the change does not vary once the controls are known."""
    regressors = regressors_of(log, controls)
    if regressors is None:
        return None
    clusters = log.customers
    if clusters is not None and clusters.max() + 1 < MIN_CLUSTERS:
        clusters = None
    return ChurnModel(regressors, fit_logit(regressors.rows, log.left, clusters))


def regressors_of(log: RenewalLog, controls: Sequence[str]) -> Regressors | None:
    """Build the regressors, without the rows that earlier ones explain. None if the change is one of those."""
    count = 2 + sum(_row_count(log.traits[name]) for name in controls)
    if count > MAX_REGRESSORS or count * len(log) > MAX_CELLS:
        raise InputError(
            f"{words.count(count - 2, 'control and category', 'controls and categories')} are too many for "
            f"{words.count(len(log), 'offer')}. Choose fewer controls, or ones with fewer categories."
        )
    centre = float(log.change.mean())
    spread = float(log.change.std())
    if not spread:
        return None
    rows = np.empty((count, len(log)))
    rows[0] = 1
    columns = [""]
    for name in controls:
        for values in _control_rows(log.traits[name]):
            rows[len(columns)] = values
            columns.append(name)
    rows[-1] = (log.change - centre) / spread
    columns.append("")
    kept = independent_rows(rows)
    if kept[-1] != count - 1:
        return None
    if len(kept) < count:
        rows = rows[kept]
    return Regressors(rows, tuple(columns[index] for index in kept), centre, spread)


def _row_count(trait: Trait) -> int:
    if isinstance(trait, Category):
        return len(trait.names) - 1
    return 1 + bool(np.isnan(trait).any())


def _control_rows(trait: Trait) -> Iterator[Vector]:
    """Yield the regressors for one control.

    A category is set against its commonest value. A number's gaps get its median, and a row that marks them.
    """
    if isinstance(trait, Category):
        commonest = np.bincount(trait.codes).argmax()
        yield from (1.0 * (trait.codes == code) for code in range(len(trait.names)) if code != commonest)
        return
    gaps = np.isnan(trait)
    values = trait
    if gaps.any():
        yield 1.0 * gaps
        values = np.where(gaps, 0 if gaps.all() else np.nanmedian(trait), trait)
    lowest = values.min()
    highest = values.max()
    if lowest == highest:
        yield np.zeros(len(values))
        return
    values = values / max(-lowest, highest)
    values -= values.mean()
    values /= np.sqrt(values @ values / len(values))
    yield values
