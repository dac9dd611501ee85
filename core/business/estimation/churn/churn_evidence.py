"""What a renewal log says about churn, and whether it can tell."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
import pandas as pd

from ....base import progress, words
from ....base.errors import InputError
from ....base.hints import with_option
from ....base.printing import Printable
from ....markets.measured.measured_churn import MeasuredChurn
from ....markets.measured.measurement import Interval, format_estimate
from ....readers.billing.offers import RenewalLog
from ....readers.billing.offers.columns import PLANNED
from .churn_model import fit_churn_model

# A smaller typical difference between changes is rounding to cents.
MIN_CHANGE_SPREAD = 1e-3
# Of leavers, and of those who stayed: with fewer there is no answer, and below the second a caution.
MIN_LEAVERS = 5
FEW = 30
MAX_CONFOUNDERS = 3
# The search for controls stops after so many offers times columns.
SEARCH_WORK = 10_000_000
_CANNOT = "This log cannot tell"
_PILOT = "A pilot's random offers would measure it."


class ChurnFinding(StrEnum):
    """What a renewal log turns out to show: a measured slope, or why there is none to rely on."""

    NO_LEAVERS = "no-leavers"
    ALL_LEFT = "all-left"
    NO_VARIATION = "no-variation"
    SEPARATED = "separated"
    TOO_FEW = "too-few"
    NEGATIVE = "negative-slope"
    VAGUE = "vague-slope"
    MEASURED = "measured"


@dataclass(frozen=True)
class Confounder:
    """A column that may explain a negative slope, and the slope if it were a control too."""

    column: str
    slope: Interval


@dataclass(frozen=True, eq=False, repr=False)
class ChurnEvidence(Printable):
    """What a renewal log says, from `estimate_churn`.

    Each estimate has a `value`, a standard `error`, and the `low` and `high` end of its 95% interval. It is None where
    the log cannot give it.

    Attributes:
        usable: Whether `calibrate` can take it. A slope below 0 cannot be used.
        churn: The share that leaves at today's price.
        churn_at_ten: The share that leaves after a rise of 10%.
        slope: What a change of price, as a fraction, adds to the log odds of leaving.
        suspects: After a negative slope, the columns whose control changes it most.

    Example:
        >>> found = core.estimate_churn(pd.DataFrame({"uplift": ["0%", "5%"], "outcome": "renewed"}))
        >>> found.usable, found.churn
        (False, None)
    """

    log: RenewalLog
    finding: ChurnFinding
    slope: Interval | None = None
    measured: MeasuredChurn | None = None
    suspects: tuple[Confounder, ...] = ()
    unused_controls: tuple[str, ...] = ()

    @cached_property
    def digest(self) -> str:
        return self.log.digest

    @property
    def usable(self) -> bool:
        """Whether `calibrate` can take the estimates. A slope below 0 cannot be used."""
        return self.finding in (ChurnFinding.VAGUE, ChurnFinding.MEASURED)

    @property
    def churn(self) -> Interval | None:
        """The share that leaves at today's price."""
        return self.measured.at_today if self.measured else None

    @property
    def churn_at_ten(self) -> Interval | None:
        """The share that leaves after a rise of 10%."""
        return self.measured.at_ten if self.measured else None

    def settings(self) -> dict[str, float | None]:
        """Return the settings that put the estimates to use, which are empty if they cannot be used."""
        return self.measured.settings() if self.measured and self.usable else {}

    def summary(self) -> str:
        """Give the answer and the next step, in words."""
        return " ".join(filter(None, (answer(self), next_step(self))))

    def table(self) -> pd.DataFrame:
        """Return one row for each estimate that there is."""
        names = ("churn", "churn_at_ten", "slope")
        rows = [{"estimate": name, **interval.as_dict()} for name in names if (interval := getattr(self, name))]
        return pd.DataFrame(rows, columns=["estimate", "value", "error", "low", "high"])

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table()


def estimate_churn(log: RenewalLog) -> ChurnEvidence:
    """Estimate churn and its response to price from a renewal log, or find why it cannot tell."""
    leavers = int(log.left.sum())
    if not leavers:
        return ChurnEvidence(log, ChurnFinding.NO_LEAVERS)
    if leavers == len(log):
        return ChurnEvidence(log, ChurnFinding.ALL_LEFT)
    model = fit_churn_model(log, log.controls) if log.change.std() >= MIN_CHANGE_SPREAD else None
    if model is None or _spread_beside_controls(model.regressors.rows) * model.regressors.spread < MIN_CHANGE_SPREAD:
        return ChurnEvidence(log, ChurnFinding.NO_VARIATION)
    if model.is_separated:
        return ChurnEvidence(log, ChurnFinding.SEPARATED)
    if min(leavers, len(log) - leavers) < MIN_LEAVERS:
        return ChurnEvidence(log, ChurnFinding.TOO_FEW)
    unused = tuple(name for name in log.controls if name not in model.regressors.columns)
    evidence = ChurnEvidence(log, ChurnFinding.MEASURED, model.slope, model.measured(), unused_controls=unused)
    if model.slope.value < 0:
        return replace(evidence, finding=ChurnFinding.NEGATIVE, suspects=_confounders(log, model.slope))
    if model.slope.low <= 0:
        return replace(evidence, finding=ChurnFinding.VAGUE)
    return evidence


def _spread_beside_controls(rows: np.ndarray) -> float:
    """Return the standard deviation that the last row keeps once the others are known."""
    return float(1 / np.sqrt(rows.shape[1] * np.linalg.inv(rows @ rows.T)[-1, -1]))


def _confounders(log: RenewalLog, slope: Interval) -> tuple[Confounder, ...]:
    """Return the columns whose control moves the slope most, and by a quarter of its error or more."""
    names = [name for name in log.traits if name not in log.controls][: max(SEARCH_WORK // len(log), MAX_CONFOUNDERS)]
    confounders = []
    for name in progress.steps(names, "Trying controls"):
        try:
            model = fit_churn_model(log, [*log.controls, name])
        except InputError:  # too many categories
            continue
        if model and not model.is_separated and abs(model.slope.value - slope.value) >= slope.error / 4:
            confounders.append(Confounder(name, model.slope))
    confounders.sort(key=lambda each: -abs(each.slope.value - slope.value))
    return tuple(confounders[:MAX_CONFOUNDERS])


def answer(evidence: ChurnEvidence) -> str:
    """Say what the log shows, or why it cannot tell."""
    log = evidence.log
    offers = words.count(len(log), "offer")
    if evidence.measured is None:
        beside = " once the controls are known" if log.controls else ""
        by = "the change and the controls sort" if log.controls else "the change sorts"
        why = {
            ChurnFinding.NO_LEAVERS: f"nobody left after any of its {offers}",
            ChurnFinding.ALL_LEFT: f"every one of its {offers} was lost",
            ChurnFinding.NO_VARIATION: f"{words.percent(float(log.left.mean()))} left, but every offer had the same "
            f"change of price{beside}",
            ChurnFinding.SEPARATED: f"{by} those who left from those who stayed perfectly, so no slope fits",
            ChurnFinding.TOO_FEW: f"{log.left.sum():,} of its {offers} were lost, and it takes {MIN_LEAVERS} lost and "
            f"{MIN_LEAVERS} won",
        }[evidence.finding]
        return f"{_CANNOT}: {why}."
    at_today = format_estimate(evidence.measured.at_today.value, percent=True)
    at_ten = format_estimate(evidence.measured.at_ten.value, percent=True)
    if evidence.finding is ChurnFinding.NEGATIVE:
        return f"In this log dearer offers seem to keep customers: {at_today} leave at no change, {at_ten} at +10%."
    return f"At today's price {at_today} of customers leave at a renewal. After a rise of 10%, {at_ten} do."


def next_step(evidence: ChurnEvidence) -> str:
    """Advise what to do about the finding. Empty if churn is measured."""
    if evidence.finding is ChurnFinding.NEGATIVE:
        return "A negative slope is not used. " + _why_negative(evidence)
    return {
        ChurnFinding.NO_LEAVERS: "Export the lost renewals too.",
        ChurnFinding.ALL_LEFT: "Export the renewals that were won too.",
        ChurnFinding.NO_VARIATION: f"The response to price needs changes that differ. {_PILOT}",
        ChurnFinding.SEPARATED: "Add more offers, and check that no price or control was filled in after the outcome.",
        ChurnFinding.TOO_FEW: "Add earlier years.",
        ChurnFinding.VAGUE: "The rise may have no effect at all. That is still evidence, and the draws allow for it.",
    }.get(evidence.finding, "")


def _why_negative(evidence: ChurnEvidence) -> str:
    assert evidence.slope is not None
    cause = "Prices probably followed risk, with the better offers going to those who were likely to leave."
    if evidence.slope.high > 0:
        cause = "It may be chance, or the better offers went to those who were likely to leave."
    if not evidence.suspects:
        return f"{cause} No other column changes it. Add one that shows the risk, as a control. {_PILOT}"
    moves = [f"{words.quoted(each.column)} (to {format_estimate(each.slope.value)})" for each in evidence.suspects]
    return with_option(
        f"{cause} The slope of {format_estimate(evidence.slope.value)} changes most "
        f"with a control for {words.joined(moves)}. "
        "Add one that was known before the offer",
        "--control COLUMN",
    )


def basis(evidence: ChurnEvidence) -> str:
    """Say what the answer rests on."""
    log = evidence.log
    text = words.count(len(log), "decided offer")
    if log.customers is not None:
        text += f" to {words.count(int(log.customers.max()) + 1, 'customer')}"
    text += f", {log.left.sum():,} of them lost."
    if controls := [name for name in log.controls if name not in evidence.unused_controls]:
        text += f" With a control for {words.listing(controls, len(controls), at_most=10)}."
    return text


def cautions(evidence: ChurnEvidence) -> list[str]:
    """List what is amiss with this log in particular."""
    log = evidence.log
    texts = list(log.report.warnings)
    if evidence.measured is None:
        return texts
    if (leavers := int(log.left.sum())) < FEW:
        texts.append(f"Only {leavers} offers were lost, so the intervals are rough.")
    elif log.customers is not None and log.customers.max() + 1 < FEW:
        texts.append(f"The log has only {words.count(int(log.customers.max()) + 1, 'customer')}: intervals are rough.")
    lowest, highest = np.quantile(log.change, [0.01, 0.99])
    if highest < 0.05 or lowest > 0.05:
        far = "a rise of 10%" if highest < 0.05 else "today's price"
        span = f"{words.change(float(lowest))} to {words.change(float(highest))}"
        texts.append(f"Offers ran from {span}, so the figure for {far} is an extrapolation.")
    if unused := [name for name in evidence.unused_controls if name != PLANNED]:
        texts.append(f"Left out as controls, as they add nothing: {words.listing(unused, len(unused))}.")
    return texts
