"""Yearly losses before and after a plan, from the same random numbers. Only the rare breaches are drawn."""

from dataclasses import dataclass, field

import numpy as np

from ...base import progress
from ...base.arrays import Indices, Mask, Vector, read_only
from .claims import ClaimsModel

# The deviation of a claim's logarithm.
SIGMA = 1.5
EVENTS_AT_ONCE = 200_000


@dataclass(frozen=True)
class Estimate:
    """A simulated figure and its standard error."""

    value: float
    error: float


@dataclass(frozen=True, eq=False)
class SimulatedLosses:
    """Simulated yearly losses, smallest first."""

    losses: Vector = field(repr=False)

    def loss_in(self, period: float) -> Estimate:
        """Return the loss that is passed once in so many years. Its error is from the order statistics around it."""
        level = 1 - 1 / period
        width = np.sqrt(level * (1 - level) / len(self.losses))
        low, value, high = np.quantile(self.losses, [level - width, level, min(level + width, 1)])
        return Estimate(float(value), float(high - low) / 2)

    def tail_mean(self, period: float) -> Estimate:
        """Return the mean loss in the worst one of so many years: VaR + E(loss − VaR)⁺ × period."""
        start = self.loss_in(period).value
        beyond = np.maximum(self.losses - start, 0) * period
        return Estimate(start + float(beyond.mean()), float(beyond.std() / np.sqrt(len(beyond))))

    def share_above(self, amount: float) -> Estimate:
        """Return the share of years with a larger loss than this."""
        share = 1 - int(np.searchsorted(self.losses, amount, side="right")) / len(self.losses)
        return Estimate(share, float(np.sqrt(share * (1 - share) / len(self.losses))))

    def exceedance(self) -> tuple[Vector, Vector]:
        """Return the exceedance curve: losses, and the chance that each is passed, down to where ten years remain."""
        chances = np.geomspace(0.99, 10 / len(self.losses), 120)
        return np.quantile(self.losses, 1 - chances), chances


def events_a_year(model: ClaimsModel, usage: Vector) -> float:
    """Estimate the random events in one simulated year, which measures its work."""
    direct = model.direct(usage)
    return float(direct.max() * len(direct) + model.spread * (model.shares @ direct).sum())


def simulate(
    model: ClaimsModel, before: Vector, after: Vector, years: int, seed: int
) -> tuple[SimulatedLosses, SimulatedLosses]:
    """Simulate yearly losses at the usage before and after a plan.

    The years before do not depend on the plan. The plan prevents some of their breaches and adds some, and all others
    spread and cost the same, so the difference has little noise.

    A cell is one firm in one year, numbered year × firms + firm.
    """
    rng, extra_rng = np.random.default_rng(seed).spawn(2)
    size = len(before)
    spread = _Spread(model)
    old = model.direct(before)
    new = model.direct(after)
    added = np.maximum(new - old, 0) / (1 - old)
    batch = max(1, int(EVENTS_AT_ONCE / max(events_a_year(model, before), 1)))
    losses = np.zeros((2, years))
    for first in progress.steps(range(0, years, batch), "Simulating years"):
        count = min(batch, years - first)
        breached, uniforms = _draw_breaches(rng, old, count)
        not_prevented = uniforms < new[breached % size]
        cells, stays, amounts = _draw_claims(rng, model, spread, breached, not_prevented)
        extra, _ = _draw_breaches(extra_rng, added, count)
        extra = extra[~_is_among(extra, breached)]
        more, _, more_amounts = _draw_claims(extra_rng, model, spread, extra, np.ones(len(extra), bool))
        more_amounts[_is_among(more, cells[stays])] = 0
        year = cells // size
        span = slice(first, first + count)
        losses[0, span] = np.bincount(year, amounts, count)
        losses[1, span] = np.bincount(year, amounts * stays, count) + np.bincount(more // size, more_amounts, count)
    losses.sort(axis=1)
    read_only(losses)
    return SimulatedLosses(losses[0]), SimulatedLosses(losses[1])


def _draw_breaches(rng: np.random.Generator, chances: Vector, years: int) -> tuple[Indices, Vector]:
    """Draw the cells with a direct breach, in order, and for each a number that is uniform below its firm's chance."""
    highest_chance = float(chances.max())
    if not highest_chance:
        return np.empty(0, np.int64), np.empty(0)
    cells = _rare_cells(rng, years * len(chances), highest_chance)
    uniforms = rng.random(len(cells)) * highest_chance
    happens = uniforms < chances[cells % len(chances)]
    return cells[happens], uniforms[happens]


def _draw_claims(
    rng: np.random.Generator, model: ClaimsModel, spread: "_Spread", breached: Indices, stays: Mask
) -> tuple[Indices, Mask, Vector]:
    """Draw the cells that claim, in order; whether a breach that `stays` reaches each; and its amount."""
    size = len(model.sizes)
    firms = breached % size
    # An event is its cell, with `stays` as one more bit, so that a single sort orders by both.
    events = 2 * breached + stays
    origins, reached = spread.draw(rng, firms)
    passed_on = events[origins] + 2 * (reached - firms[origins])
    events = np.sort(np.append(events, passed_on))
    events = events[np.diff(events >> 1, append=-1) != 0]  # one claim a cell; the last stays if any does
    cells = events >> 1
    severity = np.exp(SIGMA * rng.standard_normal(len(events)) - SIGMA**2 / 2)
    return cells, (events & 1) > 0, model.sizes[cells % size] * severity


def _is_among(cells: Indices, ordered: Indices) -> Mask:
    return np.append(ordered, -1)[np.searchsorted(ordered, cells)] == cells


def _rare_cells(rng: np.random.Generator, cells: int, chance: float) -> Indices:
    """Pick each of so many cells with this chance, by drawing the geometric gaps between picks."""
    rate = -np.log1p(-chance)
    batches = []
    last = -1
    while last < cells:
        gaps = rng.standard_exponential(int(1.02 * (cells - last) * chance) + 20) / rate
        batches.append(last + np.cumsum(np.minimum(gaps, cells).astype(np.int64) + 1))
        last = batches[-1][-1]
    picked = np.concatenate(batches)
    return picked[picked < cells]


class _Spread:
    """A sampler of the ties along which breaches spread.

    A tie passes a breach on with chance τw, as if a Poisson count with mean −log(1 − τw) were not zero. So each breach
    draws one count for all its firm's ties, and only the hits are given a tie.
    """

    def __init__(self, model: ClaimsModel) -> None:
        ties = model.shares.T.tocsr()
        self.targets = ties.indices
        self.last_tie = ties.indptr[1:] - 1
        mean_hits = -np.log1p(-np.minimum(model.spread * ties.data, 1 - 1e-12))
        self.running = np.append(0, np.cumsum(mean_hits))
        self.start = self.running[ties.indptr[:-1]]
        self.total = np.diff(self.running[ties.indptr])

    def draw(self, rng: np.random.Generator, firms: Indices) -> tuple[Indices, Indices]:
        """Draw the hits, and return for each the position of its breach in `firms` and the firm that it reaches."""
        origins = np.repeat(np.arange(len(firms)), rng.poisson(self.total[firms]))
        sources = firms[origins]
        spots = self.start[sources] + rng.random(len(origins)) * self.total[sources]
        ties = np.searchsorted(self.running, spots, side="right") - 1
        return origins, self.targets[np.minimum(ties, self.last_tie[sources])]
