"""The decorator behind which every computation runs.

Streamlit's own cache hashes only a sample of a large array, so an edit could return the old prices. Here a key is
made of full content digests. That is also why visitors can share the cache: only equal input reaches a result.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import ParamSpec, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core import limits, progress
from core.arrays import digest

from .store import Store

P = ParamSpec("P")
T = TypeVar("T")

_slot: ContextVar[DeltaGenerator | None] = ContextVar("slot", default=None)
_computing: ContextVar[bool] = ContextVar("computing", default=False)


@st.cache_resource(show_spinner=False)
def _shared(bounds: limits.Limits) -> tuple[Store, threading.Semaphore]:
    return Store(bounds.cache_mb * limits.MEGABYTE, bounds.cache_minutes * 60), threading.Semaphore(bounds.jobs)


def cached(function: Callable[P, T], activity: str = "Working") -> Callable[P, T]:
    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        store, _ = _shared(limits.for_app())
        key = digest(function.__module__, function.__qualname__, fingerprint(args), fingerprint(sorted(kwargs.items())))
        found, value = store.get(key)
        if not found:
            with working(activity):
                found, value = store.get(key)  # another visitor may have finished it in the meantime
                if not found:
                    store.put(key, value := function(*args, **kwargs))
        return value

    return call


def fingerprint(value: object) -> object:
    """Something whose repr stands for the whole of an argument."""
    if hasattr(value, "digest"):
        return value.digest
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple | list):
        return [fingerprint(item) for item in value]
    if is_dataclass(value):
        return type(value).__name__, [fingerprint(getattr(value, field.name)) for field in fields(value)]
    raise TypeError(f"A {type(value).__name__} has no digest, so it cannot be a cache key.")


@contextmanager
def showing_progress(slot: DeltaGenerator) -> Iterator[None]:
    token = _slot.set(slot)
    try:
        yield
    finally:
        _slot.reset(token)


@contextmanager
def working(activity: str) -> Iterator[None]:
    """Run a computation with a progress bar and a time limit, and only so many at once, which bounds memory."""
    if _computing.get():
        yield
        return
    bounds, slot = limits.for_app(), _slot.get()
    _, turns = _shared(bounds)
    last: list[object] = []

    def show(fraction: float, text: str) -> None:
        if slot is not None and last != [int(fraction * 50), text]:
            last[:] = int(fraction * 50), text
            slot.progress(min(fraction, 1.0), f"{text}…")

    while not turns.acquire(timeout=0.5):
        last.clear()  # every update lets Streamlit drop a run whose visitor has moved on
        show(0, "Waiting for other visitors")
    token = _computing.set(True)
    try:
        show(0, activity)
        with progress.watching(show, bounds.seconds):
            yield
    finally:
        _computing.reset(token)
        turns.release()
        if slot is not None:
            slot.empty()
