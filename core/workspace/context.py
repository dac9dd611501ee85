"""What the workspace needs from the program that runs it: limits on size, and a cache."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ParamSpec, Protocol, TypeVar

from ..base.limits import LOCAL, Limits
from ..readers import Upload
from ..readers.intake import ParsedFile, parse

P = ParamSpec("P")
T = TypeVar("T")
READING = "Reading the file"


class Cache(Protocol):
    """Wraps a function so that equal arguments give a remembered result. `activity` labels a progress bar."""

    def __call__(self, function: Callable[P, T], activity: str = "") -> Callable[P, T]: ...


def _uncached(function: Callable[P, T], activity: str = "") -> Callable[P, T]:
    return function


@dataclass(frozen=True)
class Context:
    """The limits and the cache. It may itself be the argument of a cached function."""

    limits: Limits = LOCAL
    cached: Cache = _uncached

    @property
    def digest(self) -> str:
        return repr(self.limits)

    def parse(self, upload: Upload) -> ParsedFile:
        """Return the file's cells or graph. Every reader gets them from here, so the bytes are parsed once."""
        return self.cached(parse, READING)(upload, self.limits)
