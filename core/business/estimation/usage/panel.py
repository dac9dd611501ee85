"""A history as arrays for the regression log x = client + period − ε log p + ρ W log x + controls.

The instruments are W log p and W² log p (Bramoullé, Djebbari and Fortin, 2009).
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from ....base.arrays import Mask, Vector
from ....markets.weighting import weigh_to_total
from ....readers.billing.history import History
from .regression import Effects, Fit, independent, least_squares, two_stage

# With fewer clients whose prices moved, clustered errors are far too small.
MIN_MOVERS = 8


def movers(changes: Vector) -> float:
    """Return how many clients carry a variable's movement, if all moved alike (Kish's effective number)."""
    squares = np.einsum("it,it->i", changes, changes)
    return float(squares.sum() ** 2 / (squares @ squares)) if squares.any() else 0.0


def peer_weights(ties: sparse.csr_array, usage: Vector) -> sparse.csr_array:
    """Return the peer weights (W): each tie's weight times its source's usage, in rows that sum to 1 or are empty."""
    return sparse.csr_array(weigh_to_total(ties, usage, np.ones(len(usage))) @ sparse.diags_array(usage))


class Panel:
    """A history in logarithms, or the part of it that is `seen`.

    `own_usage` and `own_price` are deviations from each client's mean, and zero where it is absent. W is applied to
    those: rescaling it over the contacts that are present would mix their sizes into the signal. `usage`, `price`
    and `controls` are net of period effects too.
    """

    def __init__(self, history: History, seen: Mask | None = None) -> None:
        self.history = history
        self.seen = history.seen if seen is None else seen
        effects = Effects(self.seen)
        self.effects = effects
        self.own_usage = effects.demeaned(self.logs(history.usage))
        self.own_price = effects.demeaned(self.logs(history.prices))
        self.usage = effects.removed(self.own_usage)
        self.price = effects.removed(self.own_price)
        controls = {
            name: _net_control(effects, np.where(self.seen, values, 0)) for name, values in history.controls.items()
        }
        kept = independent([self.price, *controls.values()])
        self.controls = {name: values for index, (name, values) in enumerate(controls.items(), 1) if index in kept}

    def logs(self, values: Vector) -> Vector:
        """Return the logarithms of the values, and zero where a client is absent."""
        return np.log(np.where(self.seen, values, 1))

    @cached_property
    def mean_usage(self) -> Vector:
        """Each client's mean usage over the periods in which it is seen."""
        return self.effects.client_mean(np.where(self.seen, self.history.usage, 0))

    @cached_property
    def weights(self) -> sparse.csr_array:
        """The peer weights (W), from the ties and each source's mean usage."""
        return peer_weights(self.history.ties, self.mean_usage)

    def alone(self, prices: Sequence[Vector] = ()) -> Fit:
        """Fit the regression without the network. `prices` stand in for the price, such as one variable a segment."""
        return least_squares(self.usage, self._exogenous(prices))

    def with_peers(self, weights: sparse.csr_array | None = None, prices: Sequence[Vector] = ()) -> Fit | None:
        """Fit the regression with contacts' usage, by two-stage least squares.

        `weights` stand in for W, and `prices` for the price. None if the instruments say nothing about that usage.
        """
        if weights is None:
            weights = self.weights
        net = self.effects.removed
        contacts_usage = net(weights @ self.own_usage)
        contacts_prices = weights @ self.own_price
        instruments = [net(contacts_prices), net(weights @ contacts_prices)]
        return two_stage(self.usage, self._exogenous(prices), contacts_usage, instruments)

    def _exogenous(self, prices: Sequence[Vector]) -> list[Vector]:
        price_variables = list(prices) or [self.price]
        return [*price_variables, *self.controls.values()]


def _net_control(effects: Effects, values: Vector) -> Vector:
    """Return a control net of the effects, or zero if all that is left of it is rounding error."""
    net = effects.removed(values)
    size = np.abs(values).max()
    return net if np.abs(net).max() > 1e-9 * size else np.zeros_like(net)
