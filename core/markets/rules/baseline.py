"""What gains are measured against."""

from enum import Enum, auto


class Baseline(Enum):
    """What gains are measured against.

    It is today's prices wherever they are known, even if they break a rule, and else the best single price.
    """

    TODAY = auto()
    UNIFORM = auto()

    @property
    def from_today(self) -> bool:
        """Whether the baseline is today's prices."""
        return self is Baseline.TODAY

    @property
    def key(self) -> str:
        """Its name in results."""
        return "today" if self.from_today else "uniform"

    @property
    def called(self) -> str:
        """Its name in a sentence."""
        return "today's prices" if self.from_today else "the best single price"

    @property
    def over(self) -> str:
        """The words that follow 'Gain'."""
        return "over today" if self.from_today else "over one price"
