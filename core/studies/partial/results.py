"""The survey's results, and the sentences that state them."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Vector, digest
from ...base.printing import Printable
from .beliefs import TrueMarket
from .design import SurveyDesign

MOST_OF_THE_GAIN = 0.8
HEADLINE_SHARE = 0.25
# Two ways whose shares captured differ by less than this are about as good as each other.
ALIKE = 0.01
WAYS = {"as_given": "As given", "filled_in": "Filled in"}


@dataclass(frozen=True)
class Captured:
    """The share of the gain captured: its mean over the draws, and the worst and best draw. None without a plan."""

    mean: float | None
    low: float | None
    high: float | None

    @classmethod
    def of(cls, shares: Vector) -> "Captured":
        """Summarise the draws, without those that are NaN."""
        known = shares[~np.isnan(shares)]
        if not len(known):
            return cls(None, None, None)
        return cls(float(known.mean().clip(known.min(), known.max())), float(known.min()), float(known.max()))

    def in_words(self) -> str:
        """Format the mean, with the range if the draws differ: '55% (49% to 61%)'."""
        if self.mean is None or self.low is None or self.high is None:
            return "–"
        if self.low == self.high:
            return share_in_words(self.mean)
        return f"{share_in_words(self.mean)} ({share_in_words(self.low)} to {share_in_words(self.high)})"


@dataclass(frozen=True)
class SurveyPoint:
    """What is captured if the share `known` of the clients answer, which is so many `answers`."""

    known: float
    answers: int
    as_given: Captured
    filled_in: Captured


@dataclass(frozen=True, eq=False, repr=False)
class Survey(Printable):
    """What it is worth to know the providers of only some clients, from `survey`.

    A plan captures the share (its profit − P0)/(P1 − P0) of the gain. Where the network adds nothing, every share
    is None.

    Attributes:
        points: One for each share `known` of 0.05, 0.1, 0.25, 0.5, 0.75 and 0.9, with the number of `answers`, and
            what is captured `as_given` and `filled_in`: the `mean`, `low` and `high` over the draws.
        counts_only: What is captured by a vendor who knows how many ties each client has, but not with whom.
        gain: P1/P0 − 1, or None if P0 is no profit.
        worth: P1 − P0, in money for the period of the prices.
        draws: The number of samples for each share.
        notes: What is assumed, and what was left out.

    Example:
        >>> result = core.survey(core.generate("attachment", 200), draws=5)
        >>> result.points[2].filled_in.mean > result.points[2].as_given.mean
        True
    """

    truth: TrueMarket = field(repr=False)
    design: SurveyDesign
    points: tuple[SurveyPoint, ...]
    counts_only: float | None
    from_everybody: float | None  # below 1 only if ties that reach outside firms matter
    notes: tuple[str, ...]

    @property
    def digest(self) -> str:
        return digest(self.truth.rulebook.digest, self.design)

    @property
    def draws(self) -> int:
        """The number of samples for each share."""
        return self.design.draws

    @property
    def worth(self) -> float:
        """What knowing the whole network adds to profit: P1 − P0."""
        return self.truth.best_profit - self.truth.blind_profit if self.truth.has_gain else 0.0

    @property
    def gain(self) -> float | None:
        """P1/P0 − 1, or None if P0 is no profit."""
        if not self.truth.has_gain:
            return 0.0
        return self.worth / self.truth.blind_profit if self.truth.blind_profit > 0 else None

    @property
    def client_count(self) -> int:
        """The number of clients that could be asked."""
        return int((~self.truth.rulebook.market.network.outside).sum())

    def answers_needed(self, way: str) -> int | None:
        """Return how many answers capture four fifths of the gain, "as_given" or "filled_in". None if none do.

        It lies on the straight lines between the means, from no answers to everybody's.
        """
        means = [(point.answers, getattr(point, way).mean) for point in self.points]
        ends = [(0, 0.0), *means, (self.client_count, self.from_everybody)]
        line = [(answers, share) for answers, share in ends if share is not None]
        for (fewer, less), (more, share) in pairwise(line):
            if share >= MOST_OF_THE_GAIN:
                return math.ceil(fewer + (more - fewer) * (MOST_OF_THE_GAIN - less) / (share - less))
        return None

    def fewest_answers(self) -> tuple[int, str] | None:
        """Return the fewest answers that capture four fifths of the gain, and the way in which they do."""
        needed = [(answers, way) for way in WAYS if (answers := self.answers_needed(way)) is not None]
        return min(needed, default=None)

    def table(self) -> pd.DataFrame:
        """Return a row a share: the answers, and for each way the share captured, its range and its worth in money."""
        columns: dict[str, object] = {
            "known": [point.known for point in self.points],
            "answers": [point.answers for point in self.points],
        }
        for way in WAYS:
            captured = [getattr(point, way) for point in self.points]
            means = np.array([each.mean for each in captured], float)
            columns[way] = means
            columns[f"{way}_low"] = np.array([each.low for each in captured], float)
            columns[f"{way}_high"] = np.array([each.high for each in captured], float)
            columns[f"{way}_worth"] = means * self.worth
        return pd.DataFrame(columns)

    def in_money(self, share: float) -> str:
        """Format what a share of the gain is worth, with the period of the prices."""
        return self.amount(share) + words.per(self.truth.rulebook.market.period)

    def amount(self, share: float) -> str:
        """Format what a share of the gain is worth."""
        return self.truth.rulebook.market.money(share * self.worth)

    @property
    def is_in_money(self) -> bool:
        """Whether profit is in the user's own money."""
        return self.truth.rulebook.market.in_own_money

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table()[["known", "answers", *WAYS]]

    def summary(self) -> str:
        """Say what the answers of a quarter of the clients capture, or why the network adds nothing."""
        if not self.truth.has_gain:
            return "Knowing the network adds no profit here, so there is nothing to gain by asking clients."
        point = next(point for point in self.points if point.known == HEADLINE_SHARE)
        as_given = point.as_given.mean
        filled_in = point.filled_in.mean
        start = "If a quarter of your clients name their providers"
        if as_given is None or filled_in is None:
            return f"{start}, the model gives no plan in one way or both. The notes say why."
        if max(as_given, filled_in) < -ALIKE:
            shares = f"{share_in_words(as_given)} of the gain as given, and {share_in_words(filled_in)} filled in"
            return f"{start}, you do better to ignore them: their answers capture {shares}."
        captured = f"{start}, you capture {share_in_words(as_given)} of the gain"
        if filled_in > as_given + ALIKE:
            return f"{captured}, or {share_in_words(filled_in)} by filling in the rest."
        if filled_in < as_given - ALIKE:
            return f"{captured}. Filling in the rest would lower that to {share_in_words(filled_in)}."
        return f"{captured}, whether or not you fill in the rest."


def share_in_words(share: float) -> str:
    """Format a share captured in whole percent, which is all that the draws can tell."""
    return f"{round(100 * share):,}%".replace("-", "−")
