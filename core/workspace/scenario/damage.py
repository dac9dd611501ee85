"""Checks on the parts of a scenario, which may have been edited or cut short."""

from typing import Any

from ...base.errors import InputError


class DamagedError(InputError):
    """A part of a scenario is not as Spillover saves it."""


def all_of(items: Any, *kinds: type) -> bool:
    """Return whether `items` is a list in which each item has exactly one of these types."""
    return isinstance(items, list) and set(map(type, items)) <= set(kinds)


def require(condition: object, part: str) -> None:
    """Raise InputError, naming the damaged part, unless the condition holds."""
    if not condition:
        raise damaged(part)


def check_encodable(*texts: str) -> None:
    """Raise UnicodeError for half a surrogate pair, which JSON allows."""
    "".join(texts).encode()


def damaged(part: str) -> DamagedError:
    """Return the error which says that this part of the scenario cannot be read."""
    return DamagedError(f"The scenario file is damaged: {part} cannot be read. Save it again from Spillover.")
