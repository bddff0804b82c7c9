"""Doing only the newest of a burst of work, such as redrawing a form at each keystroke."""

import threading
import time
from collections.abc import Callable, Hashable

# Slack allows a workspace about 100 view updates a minute.
_PAUSE_SECONDS = 0.4

Work = Callable[[], None]


class Debouncer:
    def __init__(self) -> None:
        self._waiting: dict[Hashable, tuple[float, Work | None]] = {}
        self._lock = threading.Lock()

    def do(self, key: Hashable, moment: float, work: Work) -> None:
        """Runs `work` now, or leaves it to the thread that is already at work on `key`."""
        with self._lock:
            busy = key in self._waiting
            if not busy or moment >= self._waiting[key][0]:
                self._waiting[key] = (moment, work)
        if busy:
            return
        try:
            while newest := self._take(key):
                newest()
                time.sleep(_PAUSE_SECONDS)
        except BaseException:
            with self._lock:
                del self._waiting[key]
            raise

    def _take(self, key: Hashable) -> Work | None:
        with self._lock:
            moment, work = self._waiting.pop(key)
            if work:
                self._waiting[key] = (moment, None)
            return work
