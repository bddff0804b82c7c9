"""A database that answers in time or says that it cannot, and comes back by itself."""

import logging
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TypeVar, cast

from sqlalchemy import URL, Connection, select
from sqlalchemy.exc import DBAPIError

from bot.store.engines import open_engine, transaction, upsert
from bot.store.errors import StoreRefused, StoreUnavailable
from bot.store.query_queue import QueryQueue, Work, cause, deadline_in
from bot.store.schema import migrate
from bot.store.tables import claims, counters

log = logging.getLogger(__name__)

T = TypeVar("T")
Item = TypeVar("Item")

_READERS = 4
_LARGEST_BATCH = 256
_RETRY_SECONDS = 0.25
_CLOSE_SECONDS = 5.0


@dataclass(frozen=True)
class Health:
    """Why the database cannot be read or written, where it cannot. A full disk stops only one."""

    cannot_read: str = ""
    cannot_write: str = ""

    @property
    def problem(self) -> str:
        return self.cannot_read or self.cannot_write

    @property
    def ok(self) -> bool:
        return not self.problem


class Database:
    """After any failure a watcher tries the database, and calls fail at once until it passes."""

    def __init__(self, url: URL, *, wait: float) -> None:
        self._url = url
        self._refusal: StoreRefused | None = None
        self._migrated = False
        self._closed = threading.Event()
        self._in_doubt = threading.Event()
        self._tried_once = threading.Event()
        self.health = _down("The database is still being opened.")

        self._reading = open_engine(url, pool_size=_READERS, isolation_level="AUTOCOMMIT")
        self._writing = open_engine(url, pool_size=1)
        doubt = self._in_doubt.set
        self._readers = QueryQueue(
            self._reading.connect, threads=_READERS, batch=1, on_failure=doubt
        )
        self._writer = QueryQueue(
            lambda: transaction(self._writing), threads=1, batch=_LARGEST_BATCH, on_failure=doubt
        )
        threading.Thread(target=self._watch, name="store-watcher", daemon=True).start()
        self._tried_once.wait(wait)
        if self._refusal:
            self.close()
            raise self._refusal

    def read(self, work: Callable[[Connection], T], deadline: float | None = None) -> T:
        if problem := self.health.cannot_read:
            raise StoreUnavailable(problem)
        return cast(T, self._readers.run(_alone(work), None, deadline))

    def write(self, work: Callable[[Connection], T], deadline: float | None = None) -> T:
        """Returns once `work` is committed."""
        return cast(T, self.write_together(_alone(work), None, deadline))

    def write_together(
        self,
        work: Callable[[Connection, Sequence[Item]], Sequence[T]],
        item: Item,
        deadline: float | None = None,
    ) -> T:
        """Commits `item` with all others that have queued for the same `work`."""
        if problem := self.health.cannot_write:
            raise StoreUnavailable(problem)
        return cast(T, self._writer.run(work, item, deadline))

    def check(self, deadline: float | None = None) -> Health:
        """Reads and writes now, unless the database is known to be down."""
        if not self.health.ok:
            return self.health
        return self._try(deadline or deadline_in(1))

    def close(self) -> None:
        self._closed.set()
        self._in_doubt.set()
        self.health = _down("The store is closed.")
        deadline = deadline_in(_CLOSE_SECONDS)
        self._writer.close(deadline)
        self._readers.close(deadline)
        self._reading.dispose()
        self._writing.dispose()

    def _watch(self) -> None:
        reported = ""
        while not self._closed.is_set():
            self._in_doubt.clear()
            health = self._open() if not self._migrated else self._try(None)
            if self._closed.is_set():
                return
            self.health = health
            self._tried_once.set()
            if health.problem and not reported:
                log.warning("The store is unavailable: %s", health.problem)
            elif reported and health.ok:
                log.info("The store works again")
            reported = health.problem
            self._closed.wait(_RETRY_SECONDS)
            if health.ok:
                self._in_doubt.wait()

    def _open(self) -> Health:
        for _ in range(3):  # Replicas that start together on one file find it locked.
            try:
                migrate(self._url)
            except StoreRefused as refusal:
                self._refusal = refusal
                return _down(str(refusal))
            except (DBAPIError, OSError) as error:
                problem = cause(error)
                if "locked" not in problem:
                    break
                self._closed.wait(_RETRY_SECONDS)
            else:
                self._migrated = True
                return Health()
        return _down(problem)

    def _try(self, deadline: float | None) -> Health:
        return Health(
            cannot_read=_problem(self._readers, _read_something, deadline),
            cannot_write=_problem(self._writer, _write_something, deadline),
        )


def _down(problem: str) -> Health:
    return Health(cannot_read=problem, cannot_write=problem)


def _alone(work: Callable[[Connection], object]) -> Work:
    return lambda connection, _: [work(connection)]


def _problem(queue: QueryQueue, work: Callable[[Connection], None], deadline: float | None) -> str:
    try:
        queue.run(_alone(work), None, deadline)
    except StoreUnavailable as error:
        return str(error)
    return ""


def _read_something(connection: Connection) -> None:
    connection.execute(select(counters).limit(1)).all()


def _write_something(connection: Connection) -> None:
    now = {"expires": datetime.now(UTC)}
    insert = upsert(connection, claims).values(workspace="", key="health", **now)
    connection.execute(insert.on_conflict_do_update(index_elements=claims.primary_key, set_=now))
