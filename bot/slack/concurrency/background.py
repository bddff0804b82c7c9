"""Threads for whatever happens after the ack. No one person can take them all."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor

from bot.workers.errors import PersonBusy, PoolFull

_THREADS = 256
_FOR_ONE_PERSON = 16
_FOR_APOLOGIES = 16


class Background:
    """Nothing waits in line here: a form must open within its three seconds, or not at all."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(
            _THREADS + _FOR_APOLOGIES, thread_name_prefix="background"
        )
        self._running: Counter[Hashable] = Counter()
        self._changed = threading.Condition()

    @property
    def running(self) -> int:
        with self._changed:
            return self._running.total()

    def start(self, person: Hashable, work: Callable[[], None]) -> None:
        """Raises a kind of Busy if there is no room."""
        with self._changed:
            if self._running[person] >= _FOR_ONE_PERSON:
                raise PersonBusy(
                    "I'm still working on your earlier requests. Try again in a moment."
                )
            if self._running.total() >= _THREADS:
                raise PoolFull("I'm very busy. Try again in a moment.")
            self._running[person] += 1
        self._threads.submit(work).add_done_callback(lambda _: self._finished(person))

    def apologise(self, person: Hashable, tell: Callable[[], None]) -> None:
        """Tells a person who was turned away, unless they are being told already."""
        key = ("apology", person)
        with self._changed:
            if self._running[key]:
                return
            self._running[key] += 1
        self._threads.submit(tell).add_done_callback(lambda _: self._finished(key))

    def wait(self, seconds: float) -> bool:
        """True once nothing is running."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._running, seconds)

    def _finished(self, person: Hashable) -> None:
        with self._changed:
            self._running -= Counter([person])
            self._changed.notify_all()
