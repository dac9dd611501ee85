"""From a renewal log to its offers. docs/how-to/evidence.md states the rules."""

from .columns import ROLES
from .log import LogOptions, RenewalLog, is_log, read_log

__all__ = ["ROLES", "LogOptions", "RenewalLog", "is_log", "read_log"]
