"""A closer look at a renewal log: the share that left at each change, and churn by segment."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import scipy

from ....base import words
from ....base.arrays import Indices, Vector, digest
from ....base.columns.names import pick
from ....base.errors import InputError
from ....markets.measured.measured_churn import STATED_RISE
from ....markets.measured.measurement import Z_95
from ....readers.billing.offers import RenewalLog
from ....readers.billing.offers.traits import NO_CATEGORY, Category, as_category
from .churn_evidence import MIN_LEAVERS, ChurnEvidence
from .churn_model import ChurnModel, fit_churn_model

MIN_BINS = 8
MAX_BINS = 40
OFFERS_A_BIN = 400
CURVE_POINTS = 21
# A segment with fewer offers than this gets no figure of its own.
SMALLEST_SEGMENT = 30


@dataclass(frozen=True, eq=False)
class Response:
    """The share that leaves at each change of price, as seen and as fitted.

    Both tables have `change`, `share`, `low` and `high`: `seen` for groups of like offers, and `fitted` for the curve.
    """

    seen: pd.DataFrame = field(repr=False)
    fitted: pd.DataFrame = field(repr=False)
    is_controlled: bool
    digest: str


@dataclass(frozen=True, eq=False)
class ChurnSegments:
    """Churn by segment, with one slope that all share. `left_out` counts the segments that are too small."""

    column: str
    table: pd.DataFrame = field(repr=False)
    differ: bool
    left_out: int

    @property
    def digest(self) -> str:
        return digest(self.column, self.table.to_dict("list"))

    def sentence(self) -> str:
        """Say whether churn differs between the segments by more than chance."""
        name = words.quoted(self.column)
        if len(self.table) < 2:
            return f"Fewer than two values of {name} have {SMALLEST_SEGMENT} offers and {MIN_LEAVERS} leavers to go by."
        text = f"Churn differs by {name} no more than chance would make it."
        if self.differ:
            ordered = self.table.sort_values("churn")
            ends = [ordered.iloc[0], ordered.iloc[-1]]
            low, high = (f"{words.percent(row['churn'])} for {words.quoted(row['segment'])}" for row in ends)
            text = f"Churn differs by {name}, from {low} to {high}."
        if self.left_out:
            text += f" {words.count(self.left_out, 'segment is', 'segments are')} too small for a figure."
        return text


def response(evidence: ChurnEvidence) -> Response | None:
    """Return the share that left at each change, beside the fitted curve. None if the log measures no churn."""
    log = evidence.log
    model = fit_churn_model(log, log.controls) if evidence.measured else None
    if model is None:
        return None
    seen = _observed_shares(log)
    changes = np.linspace(min(seen["change"].min(), 0), max(seen["change"].max(), STATED_RISE), CURVE_POINTS)
    shares = [model.share_at(change) for change in changes]
    fitted = pd.DataFrame([(each.value, each.low, each.high) for each in shares], columns=["share", "low", "high"])
    return Response(seen, fitted.assign(change=changes), any(model.regressors.columns), evidence.digest)


def _observed_shares(log: RenewalLog) -> pd.DataFrame:
    """Return the share that left in each group of like offers, with Wilson's intervals."""
    offers = pd.DataFrame({"change": log.change, "left": log.left}).groupby(_bins(log.change))
    seen = offers.agg(change=("change", "mean"), share=("left", "mean"), offers=("left", "size"))
    prior = Z_95**2 / seen["offers"]
    middle = (seen["share"] + prior / 2) / (1 + prior)
    half = np.sqrt(prior * seen["share"] * (1 - seen["share"]) + prior**2 / 4) / (1 + prior)
    return seen.assign(low=middle - half, high=middle + half).reset_index(drop=True)


def _bins(changes: Vector) -> Indices:
    """Return each offer's group. Changes that round alike stay together, and a group closes once it is large enough."""
    digits = 2 if np.ptp(changes) > 0.05 else 3
    _, of_offer, counts = np.unique(np.round(changes, digits), return_inverse=True, return_counts=True)
    enough = max(min(len(changes) / MIN_BINS, OFFERS_A_BIN), len(changes) / MAX_BINS)
    bins = []
    current = 0
    held = 0
    for count, remaining in zip(counts, len(changes) - np.cumsum(counts), strict=True):
        bins.append(current)
        held += count
        if held >= enough and remaining >= enough / 2:
            current += 1
            held = 0
    return np.array(bins)[of_offer]


def segment_columns(log: RenewalLog) -> list[str]:
    """Return the columns of text in which two values or more have enough offers. The year comes last."""
    categories = {name: trait for name, trait in log.traits.items() if isinstance(trait, Category)}
    names = [name for name, trait in categories.items() if _large_enough(log, trait).sum() > 1]
    return sorted(names, key=lambda name: name == log.report.taken.get("date"))


def churn_segments(evidence: ChurnEvidence, wanted: str) -> ChurnSegments | None:
    """Estimate churn for each value of a column. None unless the log can be used."""
    log = evidence.log
    column = list(log.traits)[pick(wanted, list(log.traits), "column of segments")]
    category = as_category(log.traits[column])
    if category is None:
        raise InputError(f"{words.quoted(column)} has too many values for segments. Choose a column with a few.")
    if not evidence.usable:
        return None
    is_large = _large_enough(log, category)
    # The small segments are fitted as one.
    codes = np.where(is_large[category.codes], category.codes, is_large.argmin())
    pooled = replace(log, traits={**log.traits, column: Category(category.names, codes)})
    model = fit_churn_model(pooled, [column, *(name for name in log.controls if name != column)])
    if model is None or model.is_separated:
        return None
    rows = []
    for code in np.flatnonzero(is_large):
        offers = category.codes == code
        at_today = model.share_at(0, offers)
        at_ten = model.share_at(STATED_RISE, offers)
        counts = (category.names[code], int(offers.sum()), int(log.left[offers].sum()))
        rows.append((*counts, at_today.value, at_today.low, at_today.high, at_ten.value, at_ten.low, at_ten.high))
    figures = ["churn", "low", "high", "churn_at_ten", "low_at_ten", "high_at_ten"]
    table = pd.DataFrame(rows, columns=["segment", "offers", "left", *figures])
    table = table.sort_values("offers", ascending=False, kind="stable", ignore_index=True)
    left_out = int((~is_large).sum()) - (NO_CATEGORY in category.names)
    return ChurnSegments(column, table, len(table) > 1 and _differ(model, column), left_out)


def _large_enough(log: RenewalLog, category: Category) -> np.ndarray:
    offers = np.bincount(category.codes, minlength=len(category.names))
    left = np.bincount(category.codes, log.left, len(category.names))
    is_named = np.array(category.names) != NO_CATEGORY
    return is_named & (offers >= SMALLEST_SEGMENT) & (np.minimum(left, offers - left) >= MIN_LEAVERS)


def _differ(model: ChurnModel, column: str) -> bool:
    """Return whether the segments differ by Wald's test at 5%, without any segment in which all or none left."""
    is_finite = np.diag(model.logit.inverse_information) < 100
    rows = np.flatnonzero((np.array(model.regressors.columns) == column) & is_finite)
    effects = model.logit.coefficients[rows]
    statistic = effects @ np.linalg.pinv(model.logit.covariance[np.ix_(rows, rows)]) @ effects
    return bool(scipy.special.chdtrc(len(rows), statistic) < 0.05)
