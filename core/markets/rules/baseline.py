"""What gains are measured against."""

from enum import Enum, auto


class Baseline(Enum):
    """Today's prices wherever they are known, even if they break a rule, and else the best single price."""

    TODAY = auto()
    UNIFORM = auto()

    @property
    def from_today(self) -> bool:
        return self is Baseline.TODAY

    @property
    def key(self) -> str:
        """Its name in results."""
        return "today" if self.from_today else "uniform"

    @property
    def called(self) -> str:
        """As it stands in a sentence."""
        return "today's prices" if self.from_today else "the best single price"

    @property
    def over(self) -> str:
        """As it follows 'Gain'."""
        return "over today" if self.from_today else "over one price"
