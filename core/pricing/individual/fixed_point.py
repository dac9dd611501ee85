"""The fixed-point iteration: rounds are repeated until they meet the conditions for the best prices within bounds."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...base import progress
from ...base.arrays import Vector
from ...linalg.anderson import Anderson
from ...markets.rules.price_bounds import PriceBounds
from .rounds import State, round_for

TOLERANCE = 1e-11


def states(price_bounds: PriceBounds, usage: Vector, worth: Vector, checkpoints: Sequence[int]) -> Iterator[State]:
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
