"""What gains are measured against."""

from enum import StrEnum


class Baseline(StrEnum):
    """Today's prices wherever they are known, and else the best single price."""

    TODAY = "today"
    UNIFORM = "uniform"

    @property
    def called(self) -> str:
        """As it stands in a sentence."""
        return {Baseline.TODAY: "today's prices", Baseline.UNIFORM: "the best single price"}[self]

    @property
    def over(self) -> str:
        """As it follows 'Gain'."""
        return {Baseline.TODAY: "over today", Baseline.UNIFORM: "over one price"}[self]
