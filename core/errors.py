"""The errors that users can meet. Each message names a cause and a remedy."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Remedy:
    """A change of settings or reading options that makes a refused request work."""

    label: str
    changes: Mapping[str, object]


class SpilloverError(Exception):
    """Base of every error that Spillover raises on purpose."""

    def __init__(self, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.remedies = remedies


class InputError(SpilloverError):
    """A file, a table or a setting is broken, ambiguous or past a limit."""


class ModelError(SpilloverError):
    """The input is well formed, but the model does not hold for it."""
