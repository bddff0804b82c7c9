"""A brief memory of what is read on every request."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")

_MOST_ENTRIES = 50_000


@dataclass
class _Entry(Generic[T]):
    value: T
    loaded: float
    reloading: bool = False


class BriefCache(Generic[T]):
    """Values kept for a few seconds, to spare the database a read on each request."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._entries: dict[Hashable, _Entry[T]] = {}
        self._changes = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable, load: Callable[[], T]) -> T:
        now, changes = time.monotonic(), self._changes
        if entry := self._entries.get(key):
            # While one thread reloads a busy key, the others go on with what there is.
            if now - entry.loaded < self._seconds * (2 if entry.reloading else 1):
                return entry.value
            entry.reloading = True
        value = load()
        with self._lock:
            if changes == self._changes:  # Otherwise the value may predate a change.
                if len(self._entries) >= _MOST_ENTRIES:
                    self._entries.clear()
                self._entries[key] = _Entry(value, now)
        return value

    def last(self, key: Hashable) -> T | None:
        """The last value loaded, however old."""
        entry = self._entries.get(key)
        return entry.value if entry else None

    def forget(self, key: Hashable) -> None:
        with self._lock:
            self._changes += 1
            self._entries.pop(key, None)
