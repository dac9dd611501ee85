"""A cache bounded in bytes and age, shared by all visitors and safe across threads."""

import sys
import threading
import time
from collections import Counter, OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

OVERHEAD = 2048
FIGURE_BYTES = 400_000


@dataclass
class _Entry:
    """A cached value, with its large parts, the time of its last use and the visitors who have used it."""

    value: Any
    parts: dict[int, tuple[object, int]]
    used: float
    owners: set[str] | None  # None if anybody could have made it


class BoundedCache:
    """A cache from which the least recently used entry leaves first.

    Results share arrays, and a shared one is counted once.
    """

    def __init__(self, max_bytes: int, max_seconds: float) -> None:
        self.max_bytes = max_bytes
        self.max_seconds = max_seconds
        self.bytes = 0
        self._entries: OrderedDict[str, _Entry] = OrderedDict()
        self._holders: Counter[int] = Counter()
        self._sizes: dict[int, int] = {}
        self._lock = threading.Lock()
        self._sweeper: threading.Timer | None = None

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, key: str, owner: str | None = None) -> tuple[bool, Any]:
        """Return whether the key is there, and its value."""
        with self._lock:
            self._evict()
            if key not in self._entries:
                return False, None
            self._entries.move_to_end(key)
            entry = self._entries[key]
            entry.used = time.monotonic()
            if entry.owners is not None and owner is not None:
                entry.owners.add(owner)
            return True, entry.value

    def put(self, key: str, value: Any, owner: str | None = None) -> None:
        """Store a value, unless it is larger than the whole cache.

        An entry with an owner may hold what that visitor uploaded.
        """
        parts = heavy_parts(value, self._sizes)
        if sum(size for _, size in parts.values()) > self.max_bytes:
            return
        with self._lock:
            if key in self._entries:
                self._remove(key)
            self._entries[key] = _Entry(value, parts, time.monotonic(), None if owner is None else {owner})
            self.bytes += OVERHEAD
            for part, (_, size) in parts.items():  # a part can grow: an index gains a hash table when first searched
                self.bytes += size - self._sizes.get(part, 0)
                self._sizes[part] = size
            self._holders.update(parts.keys())
            self._evict()
            self._schedule_sweep()

    def forget(self, owner: str) -> None:
        """Drop what only this owner has used."""
        with self._lock:
            for key, entry in list(self._entries.items()):
                if entry.owners is not None:
                    entry.owners.discard(owner)
                    if not entry.owners:
                        self._remove(key)

    def _evict(self) -> None:
        """Drop the least recently used entries until the rest fit and none is too old."""
        stale = time.monotonic() - self.max_seconds
        while self._entries:
            key, oldest = next(iter(self._entries.items()))
            if self.bytes <= self.max_bytes and oldest.used >= stale:
                return
            self._remove(key)

    def _remove(self, key: str) -> None:
        self.bytes -= OVERHEAD
        for part in self._entries.pop(key).parts:
            self._holders[part] -= 1
            if not self._holders[part]:
                del self._holders[part]
                self.bytes -= self._sizes.pop(part)

    def _schedule_sweep(self) -> None:
        """Schedule the next sweep, as old entries must leave even when nobody visits."""
        if self._entries and self._sweeper is None:
            self._sweeper = threading.Timer(min(self.max_seconds, 60), self._sweep)
            self._sweeper.daemon = True
            self._sweeper.start()

    def _sweep(self) -> None:
        with self._lock:
            self._sweeper = None
            self._evict()
            self._schedule_sweep()


def bytes_of(value: object) -> int:
    """Return the size of the arrays, tables and texts that a value holds."""
    return sum(size for _, size in heavy_parts(value).values())


def heavy_parts(value: object, known: Mapping[int, int] = {}) -> dict[int, tuple[object, int]]:
    """Return the arrays, tables and texts that a value holds, each with its size, by identity.

    A table is slow to measure, so its size is taken from `known` if it is there.
    """
    parts: dict[int, tuple[object, int]] = {}
    seen = set()
    waiting = [value]
    while waiting:
        item = waiting.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            owner = item.base if isinstance(item.base, np.ndarray) else item
            parts[id(owner)] = (owner, owner.nbytes)
        elif isinstance(item, pd.DataFrame) and (size := known.get(id(item))):
            parts[id(item)] = (item, size)
        elif isinstance(item, pd.DataFrame | pd.Series | pd.Index):
            parts[id(item)] = (item, int(np.sum(item.memory_usage(deep=True))))
        elif isinstance(item, pa.Table | pa.ChunkedArray | pa.Array):
            parts[id(item)] = (item, item.nbytes)
        elif isinstance(item, str | bytes):
            parts[id(item)] = (item, sys.getsizeof(item))
        elif hasattr(item, "to_plotly_json"):
            parts[id(item)] = (item, FIGURE_BYTES)
        elif isinstance(item, dict):
            waiting += list(item.values())
        elif isinstance(item, list | tuple):
            waiting += item
        elif hasattr(item, "__dict__") and not callable(item):
            waiting += list(vars(item).values())
    return parts
