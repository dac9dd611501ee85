"""What if we are wrong? The plans stay fixed while the true market varies."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from .. import progress, words
from ..arrays import Vector, digest
from ..pricing.plan import Plan
from .alternatives import cautious_plan
from .uncertainty import MOST_STRENGTH, SampledMarkets, Uncertainty, perturbed_ties

STRENGTHS = tuple(step / 10 for step in range(round(10 * MOST_STRENGTH) + 1))
# In clients plus ties: the most work that one test takes on, and the size of one stack.
MOST_WORK, STACK = 3_000_000, 300_000
FEWEST_DRAWS = 5
LOSS = -1e-9


@dataclass(frozen=True, eq=False)
class Stress:
    """`table` has a row for each plan (bold, cautious) and true strength, as a share of the assumed one.

    `profit` and `gain` are for the assumed elasticity and ties. `low`, `high` (the 10th and 90th percentile of the
    gain) and `loss_chance` are over the draws in which the model holds; `unbounded` counts the others.
    """

    bold: Plan
    cautious: Plan
    baseline: Plan
    table: pd.DataFrame = field(repr=False)
    break_even: dict[str, float | None]
    elasticity_gains: tuple[float, float]
    uncertainty: Uncertainty
    draws: int

    @property
    def digest(self) -> str:
        return digest(self.bold.digest, self.uncertainty)

    def at(self, plan: str, strength: float) -> pd.Series:
        """The table's row for the bold or cautious plan at one strength."""
        return self.table[(self.table["plan"] == plan) & (self.table["strength"] == strength)].iloc[0]

    def overview(self) -> pd.DataFrame:
        """One row a plan. The last chance of a loss is over every strength and draw alike."""
        rows = []
        for plan, own in self.table.groupby("plan", sort=False):
            valid, assumed = self.draws - own["unbounded"], self.at(plan, 1)
            overall = (own["loss_chance"] * valid).sum() / valid.sum()
            figures = assumed["gain"], self.at(plan, 0)["gain"], self.break_even[plan], assumed["loss_chance"], overall
            rows.append((plan, *figures))
        columns = ["plan", "gain", "gain_at_zero", "break_even", "loss_chance", "loss_chance_overall"]
        return pd.DataFrame(rows, columns=columns).astype({"break_even": float})

    @property
    def is_baseline(self) -> bool:
        """Whether the plan earns what the baseline does in every draw."""
        return not (self.table[["gain", "low", "high"]].abs() > -LOSS).any(axis=None)

    def sentences(self) -> list[str]:
        rival = self.baseline.book.baseline.called
        if self.is_baseline:
            return [f"This plan is the same as {rival}, so no error can make it gain or lose."]
        assumed, even, percent = self.at("bold", 1), self.break_even["bold"], words.percent
        gains = self.table.query("plan == 'bold'")["gain"].dropna()
        if gains.min() >= LOSS:
            outcome = f"earns at least as much as {rival} at every strength tried"
        elif even is None:
            outcome = f"earns less than {rival} at {(gains < LOSS).sum()} of the {len(gains)} strengths tried"
        else:
            outcome = f"beats {rival} once the network is at least {even:.0%} as strong as assumed"
        sentences = [f"If only the strength is wrong, the plan {outcome}."]
        if valid := self.draws - assumed["unbounded"]:
            low, high = (percent(assumed[end], signed=True) for end in ("low", "high"))
            typical = low if low == high else f"mostly between {low} and {high}"
            sentences.append(
                f"If the strength is right but the elasticity and ties are in doubt, its gain is {typical}, and it "
                f"loses in {round(assumed['loss_chance'] * valid)} of {words.count(valid, 'draw')}."
            )
            if assumed["high"] < assumed["gain"] + LOSS:
                sentences.append("That is less than as assumed, because the prices are fitted to the listed ties.")
        if self.uncertainty.elasticity_error and not np.isnan(self.elasticity_gains).any():
            lower, higher = (percent(gain, signed=True) for gain in self.elasticity_gains)
            error = f"{self.uncertainty.elasticity_error:.0%}"
            sentences.append(f"If only the elasticity is {error} lower or higher, it gains {lower} or {higher}.")
        if left_out := int(self.table.query("plan == 'bold'")["unbounded"].sum()):
            sentences.append(
                f"In {left_out} of {self.draws * len(STRENGTHS)} cases usage grows without limit, so the model "
                "does not hold. They are counted here and left out of every figure."
            )
        if self.draws < self.uncertainty.draws:
            sentences.append(f"A network this large gets {self.draws} draws, so these chances are rough.")
        return sentences


def stress(plan: Plan, baseline: Plan, uncertainty: Uncertainty) -> Stress:
    """Value the plan, a cautious version of it and the baseline in the same sampled markets."""
    market, ties = plan.market, plan.market.network.ties
    cautious = cautious_plan(plan, uncertainty.caution)
    lists = [plan.prices, cautious.prices, baseline.prices]
    weight = market.size + ties.nnz
    draws, batch = min(uncertainty.draws, max(FEWEST_DRAWS, MOST_WORK // weight)), max(1, STACK // weight)
    rng, parts = np.random.default_rng(uncertainty.seed), []
    for first in progress.steps(range(0, draws, batch), "Trying other markets"):
        factors = 1 + uncertainty.elasticity_error * rng.uniform(-1, 1, min(batch, draws - first))
        sampled = SampledMarkets(baseline, [(perturbed_ties(ties, uncertainty, rng), factor) for factor in factors])
        parts.append(
            [sampled.profits(lists, strength) for strength in progress.steps(STRENGTHS, "Trying other markets")]
        )
    drawn = np.concatenate(parts, axis=2)
    assumed = SampledMarkets(baseline, [(ties, 1.0)])
    central = np.array(
        [assumed.profits(lists, strength)[:, 0] for strength in progress.steps(STRENGTHS, "Varying the strength")]
    )
    rows, break_even = [], {}
    for index, name in enumerate(("bold", "cautious")):
        gains = _gain(central[:, index], central[:, 2])
        break_even[name] = _break_even(assumed, [lists[index], lists[2]], gains)
        for step, strength in enumerate(STRENGTHS):
            spread = _spread(drawn[step, index], drawn[step, 2])
            rows.append((name, strength, central[step, index], gains[step], *spread))
    table = pd.DataFrame(
        rows, columns=["plan", "strength", "profit", "gain", "low", "high", "loss_chance", "unbounded"]
    )
    ends = SampledMarkets(baseline, [(ties, 1 + sign * uncertainty.elasticity_error) for sign in (-1, 1)])
    lower, higher = _gain(*ends.profits([lists[0], lists[2]], 1))
    return Stress(plan, cautious, baseline, table, break_even, (lower, higher), uncertainty, draws)


def _gain(profit: Vector, base: Vector) -> Vector:
    return (profit - base) / np.where(base != 0, np.abs(base), np.nan)


def _spread(profit: Vector, base: Vector) -> tuple[float, float, float, int]:
    holds, gains = ~np.isnan(profit), _gain(profit, base)
    low, high = np.nanpercentile(gains, [10, 90]) if np.isfinite(gains).any() else (np.nan, np.nan)
    chance = np.mean((profit - base < LOSS * np.abs(base))[holds]) if holds.any() else np.nan
    return low, high, float(chance), int((~holds).sum())


def _break_even(assumed: SampledMarkets, lists: list[Vector], gains: Vector) -> float | None:
    """The strength at which a loss turns into a gain for good, if it does so within the range tried."""
    losing = np.flatnonzero(gains < LOSS)
    if not len(losing) or losing[-1] + 1 == len(gains) or np.isnan(gains[losing[-1] + 1]):
        return None
    low, high = STRENGTHS[losing[-1]], STRENGTHS[losing[-1] + 1]
    if gains[losing[-1] + 1] <= 0:
        return high
    return float(brentq(lambda strength: _gain(*assumed.profits(lists, strength))[0], low, high, xtol=1e-7))
