"""Doing only the newest of a burst of work, such as redrawing a form at each keystroke."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import NamedTuple

_POLL_SECONDS = 0.1
_LONGEST_WAIT_SECONDS = 20


class Work(NamedTuple):
    """Something to do once it may start. `moment` tells which of two is newer."""

    moment: float
    may_start: Callable[[], bool]
    run: Callable[[], None]


class Debouncer:
    """One thread at a time works on a key, and always takes the newest work for it."""

    def __init__(self) -> None:
        self._moments: dict[Hashable, float] = {}
        self._waiting: dict[Hashable, Work] = {}
        self._lock = threading.Lock()

    def do(self, key: Hashable, work: Work) -> None:
        """Runs `work`, or leaves it to the thread that is already at work on `key`."""
        with self._lock:
            busy = key in self._moments
            if work.moment >= self._moments.get(key, 0):
                self._moments[key], self._waiting[key] = work.moment, work
        give_up = time.monotonic() + _LONGEST_WAIT_SECONDS
        try:
            while not busy and (newest := self._newest(key)):
                if newest.may_start():
                    self._waiting.pop(key, newest).run()
                    give_up = time.monotonic() + _LONGEST_WAIT_SECONDS
                elif time.monotonic() > give_up:
                    self.cancel(key)
                time.sleep(_POLL_SECONDS)
        except BaseException:
            with self._lock:
                self.cancel(key)
                del self._moments[key]
            raise

    def cancel(self, key: Hashable) -> None:
        """Drops the work that has not started."""
        self._waiting.pop(key, None)

    def _newest(self, key: Hashable) -> Work | None:
        """With none left, the next work for the key starts a thread of its own."""
        with self._lock:
            if key not in self._waiting:
                del self._moments[key]
            return self._waiting.get(key)
