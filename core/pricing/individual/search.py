"""The search for individual prices: repeat rounds to a fixed point, keeping the best prices and bound on the way."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from ...base import progress
from ...base.arrays import Vector
from ...linalg.anderson import Anderson
from ...markets.demand.outcome import Outcome
from ...markets.rules.price_bounds import PriceBounds
from ..search.reassign import reassign
from ..search.seller import Seller
from ..solution import PROVEN
from .bound import profit_bound, usage_range
from .peaks import UsageRange
from .rounds import State, round_for

# From this many clients on, a gap of a thousandth of a percent is not worth further rounds.
LARGE = 100_000
LARGE_GAP = 1e-5
SMALL_GAP = 1e-10
# Under churn the proof costs as much as the plan. A larger book gets so many rounds, and no proof.
CHURN_PROVEN_UP_TO = 100_000
ROUNDS_WITHOUT_PROOF = 18
# In rounds × clients: what a search may spend on closing the gap.
MAX_WORK = 3_000_000
MIN_ROUNDS = 200
MAX_ROUNDS = 3000
CHECK_EVERY = 40
WARM_UP = 10
BLENDS = 20
CLIMBS_UP_TO = 1000
CLIMBING_SHARES = 0.5 * 0.6 ** np.arange(20)
CLIMBING_ROUNDS = 3

# Rounds have settled once they change usage and worth by no more than this share.
TOLERANCE = 1e-11


class Search:
    """A search for the best individual prices, which keeps the best plan and the best bound so far.

    Every profit is that of the true equilibrium, so a round that has not settled cannot flatter a plan.
    """

    def __init__(self, price_bounds: PriceBounds) -> None:
        self.price_bounds = price_bounds
        self.demand = price_bounds.demand
        self.seller = Seller.monopoly(price_bounds.demand)
        self.best = Outcome(self.demand, self.demand.willingness(), np.full(self.demand.size, np.nan))
        self.worth: Vector | None = None
        self.bound = np.inf
        self.seeks_proof = self.demand.is_linear or self.demand.size <= CHURN_PROVEN_UP_TO
        self.target_gap = SMALL_GAP if self.demand.is_linear else PROVEN / 2
        if self.demand.size >= LARGE:
            self.target_gap = LARGE_GAP

    @property
    def gap(self) -> float:
        """How far the bound is above the best profit, as a share of that."""
        if not self.best.settled:
            return np.inf
        return (self.bound - self.best.profit) / max(abs(self.best.profit), 1e-300)

    @property
    def proven(self) -> bool:
        """Whether the bound is close enough to stop."""
        return self.gap <= max(PROVEN, self.target_gap)

    @property
    def concave(self) -> bool:
        """Whether profit is known to be concave in x², so that any fixed point is the best plan."""
        demand = self.demand
        price_bounds = self.price_bounds
        if not demand.is_linear:
            return False
        holds = (demand.willingness() >= np.maximum(demand.cost, price_bounds.low)) & (price_bounds.high >= demand.cost)
        return bool(np.all(holds | (price_bounds.ceiling == 0)))

    @cached_property
    def ends(self) -> UsageRange:
        """The least and the most that each client can buy."""
        return usage_range(self.price_bounds)

    def run(self) -> None:
        """Run the fixed point from today's usage or from none.

        If that proves nothing, start also from the most that can be sold.
        """
        demand = self.demand
        nothing = np.zeros(demand.size)
        start = nothing if demand.fitted_usage is None else demand.fitted_usage
        if not self.seeks_proof:
            *_, last = _states(self.price_bounds, start, nothing, [ROUNDS_WITHOUT_PROOF])
            self.adopt(self._outcome_at(last), np.inf, last.worth)
            return
        last = self._iterate_from(start, nothing)
        if not self.proven and not self.concave and np.isfinite(self.ends.top).all():
            top = self.ends.top
            worth: Vector = nothing
            for _ in range(WARM_UP):
                worth = next(_states(self.price_bounds, top, worth, [1])).worth
            last = self._iterate_from(top, worth)
        if not self.proven and not demand.linear.settles:
            self._start_cascade(last.prices)
        if not self.proven and not self.concave and self.best.settled and demand.size <= CLIMBS_UP_TO:
            self._climb()

    def adopt(self, outcome: Outcome, bound: float, worth: Vector | None = None) -> None:
        """Keep whichever of a plan and a bound improves on what is known."""
        if outcome.profit > self.best.profit:
            self.best = outcome
            self.worth = worth
        self.bound = min(self.bound, bound)

    def _outcome_at(self, state: State) -> Outcome:
        """Return the true equilibrium at a round's prices."""
        return self.demand.outcome(state.prices, Outcome(self.demand, state.prices, state.usage))

    def _iterate_from(self, usage: Vector, worth: Vector) -> State:
        size = self.demand.size
        first_checkpoint = 14 if size >= LARGE else 32
        rounds = min(max(MAX_WORK // size, MIN_ROUNDS), MAX_ROUNDS)
        checkpoints = [first_checkpoint, *range(2 * first_checkpoint, rounds, CHECK_EVERY)]
        for _, state in zip(
            progress.steps(checkpoints, "Pricing"), _states(self.price_bounds, usage, worth, checkpoints), strict=False
        ):
            self.adopt(self._outcome_at(state), profit_bound(self.price_bounds, state), state.worth)
            if self.gap > self.target_gap:
                self.bound = min(self.bound, profit_bound(self.price_bounds, state, self.ends))
            if self.gap <= self.target_gap:
                break
        return state

    def _climb(self) -> None:
        """Move single prices by ever smaller shares, for where the rounds circle a peak and never reach it."""
        for share in CLIMBING_SHARES:
            moved = self.best.prices * np.array([[1 - share], [1 + share]])
            offers = np.clip(moved, self.price_bounds.low, self.price_bounds.high)
            self.adopt(reassign(self.seller, self.best, offers, rounds=CLIMBING_ROUNDS), np.inf, self.worth)

    def _start_cascade(self, wanted: Vector) -> None:
        """Try prices that get a group of clients who protect each other to start buying.

        Where prices have several equilibria the least counts, and a group whose members each pay for the others'
        protection may never start to buy. Prices made for the ties that run one way through each group do start it.
        From those, move as far towards the wanted prices as pays.
        """
        one_way = self.price_bounds.on(self.demand.variant(effect=_without_cycles(self.demand.effect)))
        nothing = np.zeros(self.demand.size)
        *_, safe = _states(one_way, nothing, nothing, [MIN_ROUNDS])
        for share in np.linspace(0, 1, BLENDS, endpoint=False):
            self.adopt(self.seller.charge(safe.prices + share * (wanted - safe.prices)), np.inf)


def _without_cycles(effect: sparse.csr_array) -> sparse.csr_array:
    """Drop ties so that each strongly connected group keeps only those from a larger net giver to a smaller."""
    _, group = sparse.csgraph.connected_components(effect, connection="strong")
    net_received = effect.sum(axis=1) - effect.sum(axis=0)
    place = np.argsort(np.argsort(net_received))
    ties = effect.tocoo()
    keep = (group[ties.row] != group[ties.col]) | (place[ties.col] < place[ties.row])
    return sparse.csr_array((ties.data[keep], (ties.row[keep], ties.col[keep])), shape=effect.shape)


def _states(price_bounds: PriceBounds, usage: Vector, worth: Vector, checkpoints: Sequence[int]) -> Iterator[State]:
    """Yield the state after each of the rounds in `checkpoints`, or sooner and for the last time if it has settled.

    Most markets settle before the first checkpoint. In the others, the rounds after it are paced and extrapolated.
    """
    step = round_for(price_bounds)
    unit = np.sqrt(price_bounds.demand.linear.beta)
    accelerator: Anderson | None = None
    for count in range(1, checkpoints[-1] + 1):
        progress.check_time()
        state = step(usage, worth)
        if count % 4 == 0 or count in checkpoints:
            change = max(np.abs((state.usage - usage) * unit).max(), np.abs((state.worth - worth) * unit).max())
            if change <= TOLERANCE * (state.usage * unit).max():
                yield state
                return
        if count in checkpoints:
            yield state
            is_paced_anew = step.set_pace(state.usage)
            if is_paced_anew or accelerator is None:
                accelerator = Anderson()
        elif accelerator:
            point = (np.array([usage, worth]) * unit).ravel()
            image = (np.array([state.usage, state.worth]) * unit).ravel()
            usage, worth = accelerator.following(point, image).reshape(2, -1) / unit
            usage = np.maximum(usage, 0)
            continue
        usage = state.usage
        worth = state.worth
