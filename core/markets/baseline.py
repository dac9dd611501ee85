"""What gains are measured against."""

from enum import Enum, auto


class Baseline(Enum):
    """Today's prices wherever they are known, and else the best single price.

    Today's prices are no option where they break a floor or cap. The nearest ALLOWED list then stands in for them.
    """

    TODAY = auto()
    ALLOWED = auto()
    UNIFORM = auto()

    @property
    def from_today(self) -> bool:
        return self is not Baseline.UNIFORM

    @property
    def key(self) -> str:
        """Its name in results."""
        return "today" if self.from_today else "uniform"

    @property
    def called(self) -> str:
        """As it stands in a sentence."""
        if self is Baseline.ALLOWED:
            return "today's prices within the floor and cap"
        return "today's prices" if self.from_today else "the best single price"

    @property
    def over(self) -> str:
        """As it follows 'Gain'."""
        return {Baseline.TODAY: "over today", Baseline.ALLOWED: "over today, adjusted"}.get(self, "over one price")
