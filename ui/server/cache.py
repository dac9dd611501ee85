"""The decorator behind which every computation runs.

Streamlit's own cache hashes only a sample of a large array, so an edit could return the old prices. Here a key is
made of full content digests. That is also why visitors can share the cache: only equal input reaches a result.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import date
from enum import Enum
from functools import cache as once
from functools import cached_property, wraps
from typing import ParamSpec, TypeVar

from streamlit.delta_generator import DeltaGenerator

from core.base import limits, progress
from core.base.arrays import digest
from core.base.columns import names

from . import tenancy
from .bounded_cache import BoundedCache

P = ParamSpec("P")
T = TypeVar("T")
QUIET_SECONDS = 0.2

_run: "ContextVar[_Run | None]" = ContextVar("run", default=None)


@once
def _cache_and_turns(bounds: limits.Limits) -> tuple[BoundedCache, threading.Semaphore]:
    """Return the cache that all visitors share, and the semaphore that bounds how many runs compute at once."""
    return BoundedCache(bounds.cache_mb * limits.MEGABYTE, bounds.cache_minutes * 60), threading.Semaphore(bounds.jobs)


def cached(function: Callable[P, T], activity: str = "Working") -> Callable[P, T]:
    """Wrap a function so that its results come from the shared cache. `activity` labels the progress bar."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        run = _run.get()
        results, _ = _cache_and_turns(run.bounds if run else limits.for_app())
        owner = (run and run.owner) or tenancy.owner()
        key = digest(function.__module__, function.__qualname__, fingerprint(args), fingerprint(sorted(kwargs.items())))
        is_cached, value = results.get(key, owner)
        if not is_cached:
            with working(activity):
                is_cached, value = results.get(key, owner)  # another visitor may have finished it in the meantime
                if not is_cached:
                    value = function(*args, **kwargs)
                    if owner is None or tenancy.is_here(owner):
                        results.put(key, value, owner)
        return value

    return call


def forget(owner: str) -> None:
    """Drop what only this visitor has used, and the remembered column names, which may hold its data."""
    _cache_and_turns(limits.for_app())[0].forget(owner)
    names.forget()


def fingerprint(value: object) -> object:
    """Return something whose repr stands for the whole of an argument."""
    if hasattr(value, "digest"):
        return value.digest
    if value is None or isinstance(value, str | int | float | date | Enum):
        return value
    if isinstance(value, tuple | list):
        return [fingerprint(item) for item in value]
    if isinstance(value, dict):
        return fingerprint(sorted(value.items()))
    if is_dataclass(value):
        return type(value).__name__, [fingerprint(getattr(value, each.name)) for each in fields(value)]
    raise TypeError(f"A {type(value).__name__} has no digest, so it cannot be a cache key.")


@dataclass
class _Run:
    """One run of a page, or the making of one download, which has no place for a progress bar."""

    slot: DeltaGenerator | None
    owner: str | None
    turn: threading.Semaphore | None = None
    computing: bool = False
    shown: str | None = None
    due: float = field(default_factory=lambda: time.monotonic() + QUIET_SECONDS)
    started: float = field(default_factory=time.monotonic)

    @cached_property
    def bounds(self) -> limits.Limits:
        return limits.for_app()

    def show(self, fraction: float, text: str) -> None:
        """Update the progress bar. The bar stays hidden during a quick run, which then need not pay for its updates."""
        now = time.monotonic()
        has_news = text != self.shown and now > self.started + QUIET_SECONDS
        if self.slot is not None and (now > self.due or has_news):
            self.shown = text
            self.due = now + QUIET_SECONDS
            self.slot.progress(min(fraction, 1.0), f"{text}…")


@contextmanager
def one_run(slot: DeltaGenerator | None, owner: str | None = None) -> Iterator[None]:
    """Mark out one run of a page or download, and give up its turn to compute when it ends.

    Only so many runs may compute at once, and one that has begun keeps its turn to the end. If it gave way between
    steps, every waiting run would hold half its results, and memory would have no bound.
    """
    run = _Run(slot, owner)
    token = _run.set(run)
    try:
        yield
    finally:
        _run.reset(token)
        if run.turn is not None:
            run.turn.release()
    if slot is not None and run.shown:
        slot.empty()


@contextmanager
def working(activity: str) -> Iterator[None]:
    """Run a computation in its turn, with a progress bar and a time limit."""
    if (run := _run.get()) is None:
        with one_run(None), working(activity):
            yield
        return
    if run.computing:
        yield
        return
    if run.turn is None:
        _, turns = _cache_and_turns(run.bounds)
        while not turns.acquire(timeout=0.5):
            run.show(0, "Waiting for other visitors")  # each update lets Streamlit drop a run whose visitor has left
        run.turn = turns
    run.computing = True
    try:
        run.show(0, activity)
        with progress.watching(run.show, run.bounds.seconds):
            yield
    finally:
        run.computing = False
