"""What a renewal log says about churn, and whether it can tell."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
import pandas as pd

from ....base import progress, words
from ....base.errors import InputError
from ....base.hints import hinted
from ....base.printing import Printable
from ....markets.measured.measured_churn import MeasuredChurn
from ....markets.measured.measurement import Interval, shown
from ....readers.billing.offers import RenewalLog
from ....readers.billing.offers.columns import PLANNED
from .churn_model import fit_leaving

# A smaller typical difference between changes is rounding to cents.
STILL = 1e-3
# Of leavers, and of those who stayed: with fewer there is no answer, and below the second a caution.
FEWEST = 5
FEW = 30
MAX_SUSPECTS = 3
# The search for controls stops after so many offers times columns.
SEARCH_WORK = 10_000_000
_CANNOT = "This log cannot tell"
_PILOT = "A pilot's random offers would measure it."


class ChurnFinding(StrEnum):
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
    """A column, and the slope if it were a control too."""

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
        return self.finding in (ChurnFinding.VAGUE, ChurnFinding.MEASURED)

    @property
    def churn(self) -> Interval | None:
        return self.measured.at_today if self.measured else None

    @property
    def churn_at_ten(self) -> Interval | None:
        return self.measured.at_ten if self.measured else None

    def settings(self) -> dict[str, float | None]:
        """The assumptions that put it to use."""
        return self.measured.settings() if self.measured and self.usable else {}

    def summary(self) -> str:
        """The answer and the next step, in words."""
        return " ".join(filter(None, (answer(self), next_step(self))))

    def table(self) -> pd.DataFrame:
        """One row for each estimate that there is."""
        names = ("churn", "churn_at_ten", "slope")
        rows = [{"estimate": name, **found.as_dict()} for name in names if (found := getattr(self, name))]
        return pd.DataFrame(rows, columns=["estimate", "value", "error", "low", "high"])

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table()


def estimate_churn(log: RenewalLog) -> ChurnEvidence:
    leavers = int(log.left.sum())
    if not leavers:
        return ChurnEvidence(log, ChurnFinding.NO_LEAVERS)
    if leavers == len(log):
        return ChurnEvidence(log, ChurnFinding.ALL_LEFT)
    fit = fit_leaving(log, log.controls) if log.change.std() >= STILL else None
    if fit is None or _spread_beside_controls(fit.regressors.rows) * fit.regressors.spread < STILL:
        return ChurnEvidence(log, ChurnFinding.NO_VARIATION)
    if fit.is_separated:
        return ChurnEvidence(log, ChurnFinding.SEPARATED)
    if min(leavers, len(log) - leavers) < FEWEST:
        return ChurnEvidence(log, ChurnFinding.TOO_FEW)
    unused = tuple(name for name in log.controls if name not in fit.regressors.owners)
    found = ChurnEvidence(log, ChurnFinding.MEASURED, fit.slope, fit.measured(), unused_controls=unused)
    if fit.slope.value < 0:
        return replace(found, finding=ChurnFinding.NEGATIVE, suspects=_suspects(log, fit.slope))
    if fit.slope.low <= 0:
        return replace(found, finding=ChurnFinding.VAGUE)
    return found


def _spread_beside_controls(rows: np.ndarray) -> float:
    """The deviation that the last row keeps once the others are known."""
    return float(1 / np.sqrt(rows.shape[1] * np.linalg.inv(rows @ rows.T)[-1, -1]))


def _suspects(log: RenewalLog, slope: Interval) -> tuple[Confounder, ...]:
    """Those that move the slope by a quarter of its error or more."""
    names = [name for name in log.traits if name not in log.controls][: max(SEARCH_WORK // len(log), MAX_SUSPECTS)]
    found = []
    for name in progress.steps(names, "Trying controls"):
        try:
            fit = fit_leaving(log, [*log.controls, name])
        except InputError:  # too many categories
            continue
        if fit and not fit.is_separated and abs(fit.slope.value - slope.value) >= slope.error / 4:
            found.append(Confounder(name, fit.slope))
    found.sort(key=lambda each: -abs(each.slope.value - slope.value))
    return tuple(found[:MAX_SUSPECTS])


def answer(found: ChurnEvidence) -> str:
    log = found.log
    offers = words.count(len(log), "offer")
    if found.measured is None:
        beside = " once the controls are known" if log.controls else ""
        by = "the change and the controls sort" if log.controls else "the change sorts"
        why = {
            ChurnFinding.NO_LEAVERS: f"nobody left after any of its {offers}",
            ChurnFinding.ALL_LEFT: f"every one of its {offers} was lost",
            ChurnFinding.NO_VARIATION: f"{words.percent(float(log.left.mean()))} left, but every offer had the same "
            f"change of price{beside}",
            ChurnFinding.SEPARATED: f"{by} those who left from those who stayed perfectly, so no slope fits",
            ChurnFinding.TOO_FEW: f"{log.left.sum():,} of its {offers} were lost, and it takes {FEWEST} lost and "
            f"{FEWEST} won",
        }[found.finding]
        return f"{_CANNOT}: {why}."
    at_today = shown(found.measured.at_today.value, percent=True)
    at_ten = shown(found.measured.at_ten.value, percent=True)
    if found.finding is ChurnFinding.NEGATIVE:
        return f"In this log dearer offers seem to keep customers: {at_today} leave at no change, {at_ten} at +10%."
    return f"At today's price {at_today} of customers leave at a renewal. After a rise of 10%, {at_ten} do."


def next_step(found: ChurnEvidence) -> str:
    if found.finding is ChurnFinding.NEGATIVE:
        return "A negative slope is not used. " + _why_negative(found)
    return {
        ChurnFinding.NO_LEAVERS: "Export the lost renewals too.",
        ChurnFinding.ALL_LEFT: "Export the renewals that were won too.",
        ChurnFinding.NO_VARIATION: f"The response to price needs changes that differ. {_PILOT}",
        ChurnFinding.SEPARATED: "Add more offers, and check that no price or control was filled in after the outcome.",
        ChurnFinding.TOO_FEW: "Add earlier years.",
        ChurnFinding.VAGUE: "The rise may have no effect at all. That is still evidence, and the draws allow for it.",
    }.get(found.finding, "")


def _why_negative(found: ChurnEvidence) -> str:
    assert found.slope is not None
    cause = "Prices probably followed risk, with the better offers going to those who were likely to leave."
    if found.slope.high > 0:
        cause = "It may be chance, or the better offers went to those who were likely to leave."
    if not found.suspects:
        return f"{cause} No other column changes it. Add one that shows the risk, as a control. {_PILOT}"
    moves = [f"{words.quoted(each.column)} (to {shown(each.slope.value)})" for each in found.suspects]
    return hinted(
        f"{cause} The slope of {shown(found.slope.value)} changes most with a control for {words.joined(moves)}. "
        "Add one that was known before the offer",
        "--control COLUMN",
    )


def basis(found: ChurnEvidence) -> str:
    """What the answer rests on."""
    log = found.log
    text = words.count(len(log), "decided offer")
    if log.customers is not None:
        text += f" to {words.count(int(log.customers.max()) + 1, 'customer')}"
    text += f", {log.left.sum():,} of them lost."
    if controls := [name for name in log.controls if name not in found.unused_controls]:
        text += f" With a control for {words.listing(controls, len(controls), at_most=10)}."
    return text


def cautions(found: ChurnEvidence) -> list[str]:
    """What is amiss with this log in particular."""
    log = found.log
    texts = list(log.report.warnings)
    if found.measured is None:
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
    if unused := [name for name in found.unused_controls if name != PLANNED]:
        texts.append(f"Left out as controls, as they add nothing: {words.listing(unused, len(unused))}.")
    return texts
