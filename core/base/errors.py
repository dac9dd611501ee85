"""The errors that users can meet. Each message names a cause and a remedy."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Remedy:
    """A change of settings or reading options that makes a refused request work."""

    label: str
    changes: Mapping[str, object]


class SpilloverError(Exception):
    """Base of every error that Spillover raises on purpose. Its message names the cause and a remedy.

    Example:
        >>> try:
        ...     core.read("no-such-file.csv")
        ... except core.SpilloverError as error:
        ...     print(str(error)[:28])
        Cannot open no-such-file.csv
    """

    plain = ""  # the same without the model's terms, where the message has some

    def __init__(self, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.remedies = remedies


class InputError(SpilloverError):
    """A file, a table or a setting is broken, ambiguous or past a limit.

    Example:
        >>> core.build_market(core.generate("star", 4), beta=0)
        Traceback (most recent call last):
        InputError: Saturation (β) must be above 0, but it is 0. Enter a positive number.
    """


class ModelError(SpilloverError):
    """The input is well formed, but the model does not hold for it.

    Example:
        >>> core.price(core.generate("star", 200))
        Traceback (most recent call last):
        ModelError: No prices: the load is 1.76, and no rule limits the profit. ...
    """
