"""Progress reports and a time budget for long computations, without a callback in every signature."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from .errors import InputError

T = TypeVar("T")
Listener = Callable[[float, str], None]


@dataclass
class _Watch:
    """A listener, a deadline, and the part of the progress bar that the current loop fills."""

    listener: Listener
    seconds: float
    deadline: float
    start: float = 0.0
    width: float = 1.0
    activity: str = ""


_current: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(listener: Listener, seconds: float = float("inf")) -> Iterator[None]:
    """Within the block, send (fraction done, activity) to the listener and stop work that outlasts `seconds`."""
    token = _current.set(_Watch(listener, seconds, time.monotonic() + seconds))
    try:
        yield
    finally:
        _current.reset(token)


def check_time() -> None:
    """Stop the computation if it has used up its time."""
    watch = _current.get()
    if watch and time.monotonic() > watch.deadline:
        raise InputError(
            f"This needs more than the {watch.seconds:,.0f} seconds allowed for one computation. Use a smaller "
            "network or fewer draws, or run Spillover yourself with a higher SPILLOVER_MAX_SECONDS."
        )


def steps(items: Sequence[T], activity: str) -> Iterator[T]:
    """Yield the items and report each. An inner loop fills its parent's share of the bar, under its name."""
    watch = _current.get()
    if watch is None:
        yield from items
        return
    start = watch.start
    width = watch.width
    outer = watch.activity
    watch.activity = outer or activity
    try:
        for done, item in enumerate(items):
            check_time()
            watch.start = start + width * done / len(items)
            watch.width = width / len(items)
            watch.listener(watch.start, watch.activity)
            yield item
    finally:
        watch.start = start
        watch.width = width
        watch.activity = outer
