"""From a billing history to a table of clients by periods. docs/reference/histories.md states the rules."""

from .history import History, HistoryOptions, read_history

__all__ = ["History", "HistoryOptions", "read_history"]
