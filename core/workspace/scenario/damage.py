"""Checks on the parts of a scenario, which may have been edited or cut short."""

from typing import Any

from ...base.errors import InputError


def all_of(items: Any, *kinds: type) -> bool:
    return isinstance(items, list) and set(map(type, items)) <= set(kinds)


def require(condition: object, part: str) -> None:
    if not condition:
        raise damaged(part)


def check_encodable(*texts: str) -> None:
    """Raise UnicodeError for half a surrogate pair, which JSON allows."""
    "".join(texts).encode()


def damaged(part: str) -> InputError:
    return InputError(f"The scenario file is damaged: {part} cannot be read. Save it again from Spillover.")
