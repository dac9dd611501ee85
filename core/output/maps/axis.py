"""A range of values laid along a colour bar or a chart's edge, so that one hub does not flatten the rest."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Vector

# An axis is linear unless the farthest value is over so many times as far out as the upper quartile.
OUTLIER = 4
NOISE = 1e-8


@dataclass(frozen=True)
class Axis:
    """A scale from `low` to `high`.

    With a `knee`, it is linear within that distance of `centre` and logarithmic beyond.
    """

    low: float
    high: float
    centre: float
    knee: float | None

    @classmethod
    def over(cls, values: Vector, centre: float | None = None, max_bend: float = 200) -> "Axis":
        """Return the axis that spans the known values and the centre, which is by default the lowest of them.

        The knee is no nearer to the centre than the farthest value divided by `max_bend`.
        """
        known = values[np.isfinite(values)]
        if centre is None:
            centre = float(known.min()) if len(known) else 0.0
        # Rounding error must not be stretched into colour.
        known = known[np.abs(known - centre) > NOISE * np.abs(known).max(initial=abs(centre))]
        if not len(known):
            return cls(centre, centre, centre, None)
        distances = np.abs(known - centre)
        typical = float(np.quantile(distances, 0.75))
        farthest = float(distances.max())
        knee = max(1.5 * typical, farthest / max_bend) if farthest > OUTLIER * typical else None
        return cls(float(known.min(initial=centre)), float(known.max(initial=centre)), centre, knee)

    @property
    def is_empty(self) -> bool:
        """Whether the axis spans no range, as when all values are equal."""
        return self.low == self.high

    def position(self, values: Vector) -> Vector:
        """Return 0 for the low end and 1 for the high end. On an empty axis every value is at 0."""
        start, end = self._bent(np.array([self.low, self.high]))
        return (self._bent(values) - start) / (end - start or np.inf)

    def value(self, position: float) -> float:
        """Return the value at a position."""
        start, end = self._bent(np.array([self.low, self.high]))
        bent = start + position * (end - start)
        return float(self.centre + (bent if self.knee is None else self.knee * np.sinh(bent)))

    def ticks(self, count: int = 5) -> list[float]:
        """Return about so many round values, spread along the axis."""
        if self.is_empty:
            return [self.low]
        ticks: list[float] = []
        for step in range(count):
            start = self.value(step / count)
            end = self.value((step + 1) / count)
            unit = _round_unit(end - start if self.knee else (self.high - self.low) / (count - 2))
            nearest = np.round(self.value((step + 0.5) / count) / unit)
            tick = unit * np.clip(nearest, np.ceil(self.low / unit), np.floor(self.high / unit))
            if not ticks or np.diff(self.position(np.array([ticks[-1], tick])))[0] > 0.55 / count:
                ticks.append(float(f"{tick:.10g}") + 0.0)
        return ticks

    def _bent(self, values: Vector) -> Vector:
        """Return the values' offsets from the centre, compressed beyond the knee."""
        offsets = values - self.centre
        return offsets if self.knee is None else np.arcsinh(offsets / self.knee)


def _round_unit(span: float) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that fits in the span."""
    power = 10.0 ** np.floor(np.log10(span))
    return float(max(factor for factor in (1, 2, 5) if factor * power <= span * (1 + 1e-9)) * power)
