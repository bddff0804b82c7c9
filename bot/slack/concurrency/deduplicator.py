"""Acting once on what arrives twice: a resent event, or a double click."""

import threading
import time
from contextlib import suppress

from bot.store.errors import StoreUnavailable
from bot.store.store import Store

SUBMITTED_SECONDS = 60
"""For how long a second submission of one modal counts as the first one again."""

_MOST_REMEMBERED = 20_000
_FORGOTTEN = -1.0  # Here, but perhaps not yet in the store.


class Deduplicator:
    """The store decides among replicas. While it is down, each still remembers its own."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._until: dict[tuple[str, str], float] = {}
        self._lock = threading.Lock()

    def is_first(self, workspace: str, key: str, seconds: float, deadline: float | None) -> bool:
        now = time.monotonic()
        with self._lock:
            if self._until.get((workspace, key), 0) > now:
                return False
            forgotten = self._until.get((workspace, key)) == _FORGOTTEN
            self._until[workspace, key] = now + seconds
            if len(self._until) > _MOST_REMEMBERED:
                del self._until[next(iter(self._until))]
        try:
            return self._store.claims.claim(workspace, key, seconds, deadline=deadline) or forgotten
        except StoreUnavailable:
            return True

    def forget(self, workspace: str, key: str) -> None:
        """After an attempt that certainly failed, so that the next may go ahead."""
        with self._lock:
            self._until[workspace, key] = _FORGOTTEN
        with suppress(StoreUnavailable):
            self._store.claims.release(workspace, key)
            self._until.pop((workspace, key), None)
