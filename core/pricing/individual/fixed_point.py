"""Repeat rounds until they meet the conditions for the best prices in a corridor."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...base import progress
from ...base.arrays import Vector
from ...linalg.anderson import Anderson
from ...markets.rules.price_bounds import PriceBounds
from .rounds import State, round_for

TOLERANCE = 1e-11


def states(price_bounds: PriceBounds, usage: Vector, worth: Vector, looks: Sequence[int]) -> Iterator[State]:
    """The state after each of the rounds in `looks`, or sooner and for the last time if it has settled.

    Most markets settle before the first look. In the others, the rounds after it are paced and extrapolated.
    """
    step = round_for(price_bounds)
    unit = np.sqrt(price_bounds.demand.linear.beta)
    faster: Anderson | None = None
    for count in range(1, looks[-1] + 1):
        progress.check_time()
        state = step(usage, worth)
        if count % 4 == 0 or count in looks:
            change = max(np.abs((state.usage - usage) * unit).max(), np.abs((state.worth - worth) * unit).max())
            if change <= TOLERANCE * (state.usage * unit).max():
                yield state
                return
        if count in looks:
            yield state
            is_paced_anew = step.set_pace(state.usage)
            if is_paced_anew or faster is None:
                faster = Anderson()
        elif faster:
            point = (np.array([usage, worth]) * unit).ravel()
            image = (np.array([state.usage, state.worth]) * unit).ravel()
            usage, worth = faster.following(point, image).reshape(2, -1) / unit
            usage = np.maximum(usage, 0)
            continue
        usage = state.usage
        worth = state.worth
