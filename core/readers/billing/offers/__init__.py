"""From a renewal log to its offers. docs/how-to/evidence.md states the rules."""

from .columns import ROLES
from .log import LogOptions, RenewalLog, is_log, read_log, read_outcome_words
from .outcomes import ALL_OTHERS, MEANINGS, OutcomeWord

__all__ = [
    "ALL_OTHERS",
    "MEANINGS",
    "ROLES",
    "LogOptions",
    "OutcomeWord",
    "RenewalLog",
    "is_log",
    "read_log",
    "read_outcome_words",
]
