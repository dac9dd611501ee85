"""What a history says about the elasticity and the peer share, and whether it can tell."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Vector, digest
from ..markets.measurement import LARGEST_SHARE, Interval, Measurement
from ..printing import Printable
from ..readers.history import History
from .biases import Bias, biases
from .findings import FEWEST_MOVERS, WEAK_F, Finding, answer, next_step
from .leavers import Leavers, leavers
from .panel import Panel
from .regression import Fit

# A smaller typical change in log price is rounding to cents.
STILL = 1e-3
# No behaviour is so regular that price leaves less than this share of usage's variance unexplained.
LOCKSTEP = 1e-4
# A market with churn takes an elasticity near 0, but none below this.
LEAST_ELASTICITY = 0.01
# An interval that reaches 0 still measures the elasticity if it is no wider than this on each side.
TIGHT = 0.25


_BOTH = (Finding.NEGATIVE_PEERS, Finding.NO_PEERS, Finding.MEASURED)


@dataclass(frozen=True, eq=False, repr=False)
class Evidence(Printable):
    """What a billing history says, from `estimate`.

    Each estimate has a `value`, a standard `error`, and the `low` and `high` end of its 95% interval. It is None where
    the history cannot give it.

    Attributes:
        identified: Whether the history measures both the elasticity and the peer share.
        elasticity: ε, by how many percent a client's usage falls when its own price rises by 1%.
        peer_effect: ρ, by how many percent its usage rises when its contacts' does by 1%.
        peer_share: ρ/ε.
        elasticity_alone: The estimate that ignores the network.
        first_stage_f: How well contacts' prices predict their usage. Below 10, the history cannot tell.
        left: How many clients left before the history's end.
        yearly_churn: The share that leaves in a year. None where the periods have no known length.
        biases: The names of the findings that make the estimates count as assumed.

    Example:
        >>> network = core.read("docs/example/ties.csv")
        >>> history = pd.DataFrame({"client": "Host", "period": [1, 2], "price": 40, "usage": [9, 11]})
        >>> found = core.estimate(network, history)
        >>> found.identified, found.elasticity
        (False, None)
    """

    history: History
    finding: Finding
    elasticity_alone: Interval | None = None
    elasticity: Interval | None = None
    peer_effect: Interval | None = None
    peer_share: Interval | None = None
    correlation: float = 0.0
    first_stage_f: float | None = None
    unused_controls: tuple[str, ...] = ()
    under_churn: bool = False

    @property
    def identified(self) -> bool:
        return self.finding in _BOTH

    @cached_property
    def digest(self) -> str:
        return digest(self.history.digest, self.under_churn)

    def with_churn(self) -> "Evidence":
        """The same evidence for a market with churn: an elasticity near 0 is usable, and leavers bias nothing."""
        return replace(self, under_churn=True)

    @property
    def own_elasticity(self) -> Interval | None:
        """The best estimate of ε, whether or not a market can use it."""
        return self.elasticity or self.elasticity_alone

    @property
    def is_near_zero(self) -> bool:
        """Whether the interval of ε reaches 0, and is narrow enough to be a measurement."""
        own = self.own_elasticity
        return own is not None and own.low <= 0 <= own.high and own.high - own.value <= TIGHT

    @property
    def usable(self) -> Measurement:
        """What can go into a market: both estimates, or the elasticity alone, or nothing."""
        if self.identified:
            return Measurement(self.elasticity, self.peer_share, self.correlation)
        own = self.own_elasticity
        if own and self.is_near_zero and self.under_churn:
            return Measurement(Interval(max(own.value, LEAST_ELASTICITY), own.error))
        return Measurement(self.elasticity_alone if self.finding in (Finding.NO_TIES, Finding.WEAK) else None)

    @cached_property
    def leavers(self) -> Leavers:
        return leavers(self.history)

    @property
    def left(self) -> int:
        return self.leavers.count

    @property
    def yearly_churn(self) -> float | None:
        return self.leavers.yearly_churn

    @cached_property
    def _warnings(self) -> dict[Bias, str]:
        found = biases(Panel(self.history), self.leavers) if self.elasticity_alone else {}
        if self.under_churn:
            found.pop(Bias.LEAVERS, None)
        return found

    @property
    def biases(self) -> tuple[Bias, ...]:
        return tuple(self._warnings)

    def bias_warnings(self) -> list[str]:
        """A sentence or two for each of `biases`."""
        return list(self._warnings.values())

    def settings(self) -> dict[str, float | None]:
        """The assumptions that put it to use. An estimate that may be biased counts as assumed, and not as measured."""
        found = self.usable.settings()
        return found | {name: None for name in found if self.biases and name.startswith("measured_")}

    def summary(self) -> str:
        """The answer and the next step, in words."""
        return f"{answer(self)} {next_step(self)}"

    def table(self) -> pd.DataFrame:
        """One row for each estimate that there is."""
        names = ("elasticity", "peer_effect", "peer_share", "elasticity_alone")
        rows = [{"estimate": name, **found.as_dict()} for name in names if (found := getattr(self, name))]
        return pd.DataFrame(rows, columns=["estimate", "value", "error", "low", "high"])

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table()


def estimate(history: History) -> Evidence:
    if history.seen.sum(axis=1).max(initial=0) < 2:
        return Evidence(history, Finding.ONE_PERIOD)
    panel = Panel(history)
    if finding := _too_still(panel):
        return Evidence(history, finding)
    unused = tuple(name for name in history.controls if name not in panel.controls)
    alone = panel.alone()
    if np.vdot(alone.residuals, alone.residuals) < LOCKSTEP * np.vdot(panel.usage, panel.usage):
        return Evidence(history, Finding.LOCKSTEP)
    found = Evidence(history, Finding.NO_TIES, elasticity_of(alone), unused_controls=unused)
    if panel.weights.count_nonzero():
        fit = panel.with_peers()
        found = replace(found, finding=Finding.WEAK, first_stage_f=fit.first_stage_f if fit else 0.0)
        if (
            fit
            and (fit.first_stage_f or 0) >= WEAK_F
            and movers(panel.effects.removed(panel.weights @ panel.own_price)) >= FEWEST_MOVERS
        ):
            found = _with_peers(found, fit)
    own = found.elasticity or found.elasticity_alone
    if own and own.low <= 0:
        finding = Finding.NEGATIVE_ELASTICITY if own.high < 0 else Finding.VAGUE_ELASTICITY
        return replace(found, finding=finding, peer_share=None)
    return found


def elasticity_of(fit: Fit, position: int = 0) -> Interval:
    return Interval(-float(fit.coefficients[position]), float(np.sqrt(fit.covariance[position, position])))


def peer_effect_of(fit: Fit) -> Interval:
    return Interval(float(fit.coefficients[-1]), float(np.sqrt(fit.covariance[-1, -1])))


def share_of(elasticity: float, peer_effect: float, covariance: Vector) -> tuple[Interval, float]:
    """s = ρ/ε by the delta method, and its correlation with ε. `covariance` is that of −ε and ρ."""
    slopes = np.array([[-1, 0], [peer_effect / elasticity**2, 1 / elasticity]])
    spread = slopes @ covariance @ slopes.T
    errors = np.sqrt(np.maximum(np.diag(spread), 0))
    together = float(np.clip(spread[0, 1] / errors.prod(), -1, 1)) if errors.all() else 0.0
    return Interval(peer_effect / elasticity, float(errors[1])), together


def movers(changes: Vector) -> float:
    """How many clients carry a variable's movement, if all moved alike (Kish's effective number)."""
    squares = np.einsum("it,it->i", changes, changes)
    return float(squares.sum() ** 2 / (squares @ squares)) if squares.any() else 0.0


def _too_still(panel: Panel) -> Finding | None:
    if np.abs(panel.own_price).max() < STILL:
        return Finding.NEVER_MOVED
    if np.abs(panel.price).max() < 3 * STILL:
        return Finding.MOVED_TOGETHER
    return Finding.FEW_MOVED if movers(panel.price) < FEWEST_MOVERS else None


def _with_peers(found: Evidence, fit: Fit) -> Evidence:
    elasticity, effect = elasticity_of(fit), peer_effect_of(fit)
    found = replace(found, elasticity=elasticity, peer_effect=effect)
    if elasticity.low <= 0:
        return found
    share, correlation = share_of(elasticity.value, effect.value, fit.covariance[np.ix_([0, -1], [0, -1])])
    finding = Finding.NEGATIVE_PEERS if share.high < 0 else Finding.NO_PEERS if share.low <= 0 else Finding.MEASURED
    is_explosive = effect.value >= 1 or share.value > LARGEST_SHARE
    return replace(
        found, finding=Finding.EXPLOSIVE if is_explosive else finding, peer_share=share, correlation=correlation
    )
