"""The figures that a history gives, and which of them a market can use."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from ....markets.measured.measurement import MIN_ELASTICITY, Interval, Measurement, StatedInterval
from ....readers.billing.history import History
from .biases import Bias, biases
from .panel import Panel
from .shared_shocks import spanning
from .slow_seats import Adjustment, slow_adjustment


class Finding(StrEnum):
    """What a history turns out to show, ordered from nothing at all to both estimates."""

    ONE_PERIOD = "one-period"
    NEVER_MOVED = "never-moved"
    MOVED_TOGETHER = "moved-together"
    FEW_MOVED = "few-moved"
    LOCKSTEP = "lockstep"
    NEGATIVE_ELASTICITY = "negative-elasticity"
    VAGUE_ELASTICITY = "vague-elasticity"
    NEAR_ZERO = "near-zero-elasticity"
    NO_TIES = "no-ties"
    WEAK = "weak-first-stage"
    FEW_SOURCES = "few-sources"
    EXPLOSIVE = "explosive"
    NEGATIVE_PEERS = "negative-peer-effect"
    NO_PEERS = "no-peer-effect"
    MEASURED = "measured"


@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """The figures of `Evidence`, without its words. `under_churn` says whether they are for a market with churn."""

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
        """Whether the history measures both the elasticity and the peer share."""
        return self.finding in (Finding.NEGATIVE_PEERS, Finding.NO_PEERS, Finding.MEASURED)

    @property
    def own_elasticity(self) -> Interval | None:
        """The best estimate of ε, whether or not a market can use it."""
        return self.elasticity or self.elasticity_alone

    @property
    def is_near_zero(self) -> bool:
        """Whether ε is measured, and too close to 0 for a market without churn."""
        return self.finding is Finding.NEAR_ZERO

    @property
    def usable(self) -> Measurement:
        """What can go into a market: both estimates, or the elasticity alone, or nothing.

        The draws are normal, so a widened peer share gets the error under which they reach both of its ends.
        """
        elasticity = self.own_elasticity
        if elasticity is None:
            return Measurement()
        if self.identified and self.peer_share:
            share = spanning(self.peer_share)
            shrink = self.peer_share.error / share.error if share.error else 1.0
            return Measurement(elasticity, share, self.correlation * shrink)
        if self.finding in (Finding.NO_TIES, Finding.WEAK, Finding.FEW_SOURCES):
            return Measurement(elasticity)
        is_wide_but_positive = self.finding is Finding.VAGUE_ELASTICITY and elasticity.value > 0
        if self.under_churn and (self.is_near_zero or is_wide_but_positive):
            # A market with churn takes an elasticity near 0, but none below the minimum.
            ends = (elasticity.low, elasticity.high)
            return Measurement(StatedInterval(max(elasticity.value, MIN_ELASTICITY), elasticity.error, ends))
        return Measurement()

    @property
    def left(self) -> int:
        """The number of clients who left before the history's end."""
        return self.history.leavers.count

    @property
    def yearly_churn(self) -> float | None:
        """The share of clients that leaves in a year, or None if the periods have no known length."""
        return self.history.leavers.yearly_churn

    @property
    def biases(self) -> tuple[Bias, ...]:
        """The signs of bias that make the estimates count as assumed."""
        return tuple(self._warnings)

    def bias_warnings(self) -> list[str]:
        """Return a sentence or two for each of `biases`."""
        return list(self._warnings.values())

    @cached_property
    def adjustment(self) -> Adjustment | None:
        """How usage goes on responding after a change of price, if it does."""
        if self.elasticity_alone is None:
            return None
        return slow_adjustment(self.history, with_peers=self.elasticity is not None)

    @cached_property
    def _warnings(self) -> dict[Bias, str]:
        if self.elasticity_alone is None:
            return {}
        warnings = biases(Panel(self.history), self.adjustment)
        if self.under_churn:
            warnings.pop(Bias.LEAVERS, None)
        return warnings

    def settings(self) -> dict[str, float | None]:
        """Return the settings that put the estimates to use. One that may be biased counts as assumed, not measured."""
        changes = self.usable.settings()
        if self.biases:
            changes |= {name: None for name in changes if name.startswith("measured_")}
        return changes
