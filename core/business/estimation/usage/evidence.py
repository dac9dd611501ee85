"""What a history says about the elasticity and the peer share, and whether it can tell."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ....base.arrays import Vector, digest
from ....base.printing import Printable
from ....markets.measured.measurement import LARGEST_SHARE, Interval
from ....readers.billing.history import History
from .estimates import Estimates, Finding
from .findings import WEAK_F, answer, next_step
from .panel import MIN_MOVERS, Panel, movers
from .regression import Fit
from .shared_shocks import LARGEST_EFFECT, not_rejected, widened

# A smaller typical change in log price is rounding to cents.
STILL = 1e-3
# No behaviour is so regular that price leaves less than this share of usage's variance unexplained.
LOCKSTEP = 1e-4
# An elasticity whose whole interval is this close to 0 is measured, though the interval may hold 0.
NEAR_ZERO = 0.3


@dataclass(frozen=True, eq=False, repr=False)
class Evidence(Estimates, Printable):
    """What a billing history says, from `estimate`.

    Each estimate has a `value`, a standard `error`, and the `low` and `high` end of its 95% interval. It is None where
    the history cannot give it. The intervals of ρ and of the peer share allow for shocks that a provider's customers
    share, so they may be wider than their errors imply.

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

    @cached_property
    def digest(self) -> str:
        return digest(self.history.digest, self.under_churn)

    def with_churn(self) -> "Evidence":
        """Return the same evidence for a market with churn.

        There an elasticity near 0 is usable, and leavers bias nothing.
        """
        return self if self.under_churn else self._with_churn

    @cached_property
    def _with_churn(self) -> "Evidence":
        return replace(self, under_churn=True)

    def summary(self) -> str:
        """Give the answer and the next step, in words."""
        return f"{answer(self)} {next_step(self)}"

    def table(self) -> pd.DataFrame:
        """Return one row for each estimate that there is."""
        names = ("elasticity", "peer_effect", "peer_share", "elasticity_alone")
        rows = [{"estimate": name, **interval.as_dict()} for name in names if (interval := getattr(self, name))]
        return pd.DataFrame(rows, columns=["estimate", "value", "error", "low", "high"])

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table()


def estimate(history: History) -> Evidence:
    """Estimate the elasticity and the peer share from a history, or find why it cannot tell."""
    if history.seen.sum(axis=1).max(initial=0) < 2:
        return Evidence(history, Finding.ONE_PERIOD)
    panel = Panel(history)
    if finding := _too_little_variation(panel):
        return Evidence(history, finding)
    unused = tuple(name for name in history.controls if name not in panel.controls)
    alone = panel.alone()
    if np.vdot(alone.residuals, alone.residuals) < LOCKSTEP * np.vdot(panel.usage, panel.usage):
        return Evidence(history, Finding.LOCKSTEP)
    evidence = Evidence(history, Finding.NO_TIES, elasticity_of(alone), unused_controls=unused)
    if panel.weights.count_nonzero():
        evidence = _with_network(evidence, panel)
    if finding := _elasticity_problem(evidence):
        return replace(evidence, finding=finding, peer_share=None)
    return evidence


def elasticity_of(fit: Fit, position: int = 0) -> Interval:
    """Return the elasticity (ε) of a fit, which is minus the coefficient of the log price at this position."""
    return Interval(-float(fit.coefficients[position]), float(np.sqrt(fit.covariance[position, position])))


def peer_effect_of(fit: Fit) -> Interval:
    """Return the peer effect (ρ) of a two-stage fit, which is its last coefficient."""
    return Interval(float(fit.coefficients[-1]), float(np.sqrt(fit.covariance[-1, -1])))


def share_of(elasticity: float, peer_effect: float, covariance: Vector) -> tuple[Interval, float]:
    """Return the peer share s = ρ/ε by the delta method, and its correlation with ε.

    `covariance` is that of −ε and ρ.
    """
    jacobian = np.array([[-1, 0], [peer_effect / elasticity**2, 1 / elasticity]])
    transformed = jacobian @ covariance @ jacobian.T
    errors = np.sqrt(np.maximum(np.diag(transformed), 0))
    correlation = float(np.clip(transformed[0, 1] / errors.prod(), -1, 1)) if errors.all() else 0.0
    return Interval(peer_effect / elasticity, float(errors[1])), correlation


def _too_little_variation(panel: Panel) -> Finding | None:
    if np.abs(panel.own_price).max() < STILL:
        return Finding.NEVER_MOVED
    if np.abs(panel.price).max() < 3 * STILL:
        return Finding.MOVED_TOGETHER
    return Finding.FEW_MOVED if movers(panel.price) < MIN_MOVERS else None


def _with_network(evidence: Evidence, panel: Panel) -> Evidence:
    fit = panel.with_peers()
    strength = fit.first_stage_f if fit else 0.0
    evidence = replace(evidence, finding=Finding.WEAK, first_stage_f=strength)
    if fit is None or (strength or 0) < WEAK_F:
        return evidence
    contacts_prices = panel.effects.removed(panel.weights @ panel.own_price)
    if movers(contacts_prices) < MIN_MOVERS:
        return evidence
    elasticity = elasticity_of(fit)
    effect = peer_effect_of(fit)
    lowest, highest = not_rejected(panel) or (effect.value, effect.value)
    evidence = replace(evidence, elasticity=elasticity, peer_effect=widened(effect, lowest, highest))
    if lowest <= -LARGEST_EFFECT and highest >= LARGEST_EFFECT:
        return replace(evidence, finding=Finding.FEW_SOURCES)
    if elasticity.low <= 0:
        return evidence
    share, correlation = share_of(elasticity.value, effect.value, fit.covariance[np.ix_([0, -1], [0, -1])])
    share = widened(share, lowest / elasticity.value, highest / elasticity.value)
    return replace(evidence, finding=_peer_finding(effect, share), peer_share=share, correlation=correlation)


def _peer_finding(effect: Interval, share: Interval) -> Finding:
    if effect.value >= 1 or share.value > LARGEST_SHARE:
        return Finding.EXPLOSIVE
    if share.high < 0:
        return Finding.NEGATIVE_PEERS
    if share.low <= 0:
        return Finding.NO_PEERS
    return Finding.MEASURED


def _elasticity_problem(evidence: Evidence) -> Finding | None:
    """Return why the elasticity can carry no peer share (ρ/ε) and no market without churn, or None if it can."""
    elasticity = evidence.own_elasticity
    assert elasticity is not None
    if elasticity.high < 0:
        return Finding.NEGATIVE_ELASTICITY
    is_small = max(-elasticity.low, elasticity.high) <= NEAR_ZERO
    if elasticity.low <= 0:
        return Finding.NEAR_ZERO if is_small else Finding.VAGUE_ELASTICITY
    is_stable = evidence.peer_effect is not None and evidence.peer_effect.value < 1
    if is_small and is_stable and evidence.finding is Finding.EXPLOSIVE:
        return Finding.NEAR_ZERO
    return None
