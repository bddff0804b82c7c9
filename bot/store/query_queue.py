"""Threads that talk to the database, so that a caller can stop waiting when it hangs."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError, OperationalError

from bot.store.errors import StoreUnavailable
from bot.turns import give_up_turn

DEFAULT_SECONDS = 1.0

Work = Callable[[Connection, Sequence[Any]], Sequence[Any]]
"""Takes several items in one transaction, and gives a result for each."""


def deadline_in(seconds: float) -> float:
    """A deadline that several calls can share."""
    return time.monotonic() + seconds


def cause(error: Exception) -> str:
    """The first line of the driver's message: later ones can quote a user's data."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]


@dataclass
class _Job:
    work: Work
    item: object
    outcome: Future[Any] = field(default_factory=Future)
    abandoned: bool = False


class QueryQueue:
    """A queue and its threads. Queued jobs with the same `work` share one transaction."""

    def __init__(
        self,
        connect: Callable[[], AbstractContextManager[Connection]],
        *,
        threads: int,
        batch: int,
        on_failure: Callable[[], None],
    ) -> None:
        self._connect = connect
        self._batch = batch
        self._on_failure = on_failure
        self._queue: SimpleQueue[_Job | None] = SimpleQueue()
        self._threads = [
            threading.Thread(target=self._serve, name="store", daemon=True) for _ in range(threads)
        ]
        for thread in self._threads:
            thread.start()

    def run(self, work: Work, item: object, deadline: float | None) -> Any:
        seconds = DEFAULT_SECONDS if deadline is None else deadline - time.monotonic()
        if seconds <= 0:
            raise StoreUnavailable("No time was left to ask the database.")
        job = _Job(work, item)
        self._queue.put(job)
        give_up_turn()
        try:
            return job.outcome.result(seconds)
        except TimeoutError:
            job.abandoned = True
            self._on_failure()
            raise StoreUnavailable("The database did not answer in time.") from None
        except DBAPIError as error:
            self._on_failure()
            raise StoreUnavailable(cause(error)) from None

    def close(self, deadline: float) -> None:
        """Finishes what has queued."""
        self._queue.put(None)
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))

    def _serve(self) -> None:
        closing = False
        while not closing:
            taken = [self._queue.get()]
            with suppress(Empty):
                while len(taken) < self._batch:
                    taken.append(self._queue.get_nowait())
            closing = None in taken
            groups: dict[Work, list[_Job]] = {}
            for job in filter(None, taken):
                groups.setdefault(job.work, []).append(job)
            for jobs in groups.values():
                self._finish(jobs)
        self._queue.put(None)  # For the next thread.

    def _finish(self, jobs: list[_Job], *, reconnect: bool = True) -> None:
        jobs = [job for job in jobs if not job.abandoned]
        if not jobs:
            return
        committing = False
        try:
            with self._connect() as connection:
                results = jobs[0].work(connection, [job.item for job in jobs])
                if all(job.abandoned for job in jobs):
                    raise TimeoutError  # They were told that it failed, so roll it back.
                committing = True
        except Exception as error:  # noqa: BLE001 (raised again in the caller's thread)
            # A commit that failed may still have landed, so it is never repeated.
            if not committing and reconnect and getattr(error, "connection_invalidated", False):
                self._finish(jobs, reconnect=False)
            elif not committing and len(jobs) > 1 and not isinstance(error, OperationalError):
                for job in jobs:  # One bad item must not fail the others.
                    self._finish([job])
            else:
                for job in jobs:
                    job.outcome.set_exception(error)
        else:
            for job, result in zip(jobs, results, strict=True):
                job.outcome.set_result(result)
