"""Estimates with their uncertainty, as a market carries them."""

from dataclasses import dataclass

from ..assumptions import Assumptions

Z_95 = 1.959963984540054
LARGEST_SHARE = 0.9
# A market takes an elasticity near 0, but none below this.
MIN_ELASTICITY = 0.01


@dataclass(frozen=True)
class Interval:
    """An estimate and its standard error. `low` and `high` are the ends of its 95% interval."""

    value: float
    error: float

    @property
    def low(self) -> float:
        """The lower end of the 95% interval."""
        return self.value - Z_95 * self.error

    @property
    def high(self) -> float:
        """The upper end of the 95% interval."""
        return self.value + Z_95 * self.error

    def as_dict(self) -> dict[str, float]:
        """Return the estimate, its error and the ends of its interval, by name."""
        return {"value": self.value, "error": self.error, "low": self.low, "high": self.high}

    def span(self, *, percent: bool = False) -> str:
        """Format the 95% interval: '1.10 to 1.34'."""
        return " to ".join(format_estimate(end, percent=percent) for end in (self.low, self.high))


@dataclass(frozen=True)
class StatedInterval(Interval):
    """An estimate whose 95% interval has ends of its own, which need not follow from its error."""

    ends: tuple[float, float]

    @property
    def low(self) -> float:
        """The lower end of the 95% interval."""
        return self.ends[0]

    @property
    def high(self) -> float:
        """The upper end of the 95% interval."""
        return self.ends[1]


@dataclass(frozen=True)
class Measurement:
    """The measured elasticity and peer share, and the correlation of their errors."""

    elasticity: Interval | None = None
    peer_share: Interval | None = None
    correlation: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.elasticity or self.peer_share)

    def settings(self) -> dict[str, float | None]:
        """Return the assumptions that put it to use. They keep each interval's ends as they were found."""
        changes: dict[str, float | None] = {"measured_correlation": round(self.correlation, 3) or None}
        for name, interval in (("elasticity", self.elasticity), ("peer_share", self.peer_share)):
            value, error = (round(interval.value, 3) + 0.0, round(interval.error, 4)) if interval else (None, None)
            changes |= {f"measured_{name}": value, f"measured_{name}_error": error}
            for end in ("low", "high"):
                changes[f"measured_{name}_{end}"] = round(getattr(interval, end), 7) if interval else None
            if value is not None:
                changes[name] = max(value, MIN_ELASTICITY) if name == "elasticity" else usable_share(value)
        return changes | {"load": None}


def format_estimate(value: float, *, percent: bool = False) -> str:
    """Format an estimate to two decimals, or as a percentage to one."""
    return (f"{round(value, 3) + 0.0:.1%}" if percent else f"{round(value, 2) + 0.0:.2f}").replace("-", "−")


def usable_share(estimate: float) -> float:
    """Clip an estimated peer share to the range from 0 to LARGEST_SHARE. The model has no negative peer effect."""
    return min(max(estimate, 0.0), LARGEST_SHARE)


def measurement(assumptions: Assumptions) -> Measurement:
    """Return the estimates that are in use. One counts only while the assumption still has its value."""
    if not assumptions.calibrate:
        return Measurement()
    elasticity = peer_share = None
    estimate = assumptions.measured_elasticity
    is_in_use = estimate is not None and assumptions.elasticity in (estimate, max(estimate, MIN_ELASTICITY))
    if estimate is not None and is_in_use and assumptions.measured_elasticity_error is not None:
        ends = (assumptions.measured_elasticity_low, assumptions.measured_elasticity_high)
        elasticity = _recorded(estimate, assumptions.measured_elasticity_error, *ends)
    share = assumptions.measured_peer_share
    error = assumptions.measured_peer_share_error
    if (
        share is not None
        and error is not None
        and usable_share(share) == assumptions.peer_share
        and assumptions.load is None
    ):
        peer_share = _recorded(share, error, assumptions.measured_peer_share_low, assumptions.measured_peer_share_high)
    correlation = assumptions.measured_correlation if elasticity and peer_share else None
    return Measurement(elasticity, peer_share, correlation or 0.0)


def _recorded(value: float, error: float, low: float | None, high: float | None) -> Interval:
    """Return a recorded estimate. Earlier releases recorded no ends."""
    if low is None or high is None or low > high:
        return Interval(value, error)
    return StatedInterval(value, error, (low, high))
