"""Adding a record's events, and finding the records that wait for someone."""

import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, exists, func, insert, or_, select

from bot.store.database import Database
from bot.store.errors import not_found
from bot.store.reminders import Schedule, reschedule
from bot.store.reviews import hold
from bot.store.rows import event_as_json, load_records
from bot.store.tables import decisions, events
from handlers.reply.errors import UserError
from handlers.reply.events import Card, Event, LogEntry, ReviewRequest, Start, Withdrawal
from handlers.reply.records import Record

_MOST_LISTED = 20
_later = events.alias("later")
_OF_THE_SAME_RECORD = (_later.c.workspace == events.c.workspace, _later.c.number == events.c.number)
_WITHDRAWN = exists().where(*_OF_THE_SAME_RECORD, _later.c.kind == Withdrawal.kind)
_ENDED = exists().where(
    *_OF_THE_SAME_RECORD, _later.c.kind == LogEntry.kind, _later.c.subject.in_(["finish", "stop"])
)
_DECIDED = exists().where(
    decisions.c.workspace == events.c.workspace,
    decisions.c.number == events.c.number,
    decisions.c.user == events.c.subject,
    decisions.c.at >= events.c.at,
)


class Events:
    """Review requests, withdrawals and the logs of tracked tests."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self,
        workspace: str,
        record: Record,
        added: Sequence[Event],
        schedule: Schedule | None = None,
        *,
        deadline: float | None = None,
    ) -> Record:
        """Gives the record as it now stands. Its reminders change in the same transaction.

        An entry is checked against the log that its writer saw, so it is refused if that has grown.
        """

        def write(connection: Connection) -> Record:
            if not hold(connection, workspace, [record.number]):
                raise not_found(record.number)
            (now,) = load_records(connection, workspace, [record.number])
            if schedule is not None and _log_length(now) != _log_length(record):
                raise UserError(f"{record.id} changed just now. Look at it, then try again.")
            for event in added:
                connection.execute(insert(events), _row(workspace, record.number, event))
            if schedule is not None:
                reschedule(connection, workspace, record.number, schedule)
            return load_records(connection, workspace, [record.number])[0]

        return self._database.write(write, deadline)

    def open_reviews(self, workspace: str, user: str, *, deadline: float | None) -> list[Record]:
        """Those that wait for a person's decision, or for one that the person asked for."""
        is_theirs = or_(events.c.subject == user, events.c.user == user)
        return self._find(workspace, ReviewRequest, [is_theirs, ~_DECIDED], deadline)

    def running_tests(
        self, workspace: str, *, deadline: float | None, **column: str
    ) -> list[Record]:
        """Those that one `user` started, or that were started in one `channel`."""
        matches = [events.c[name] == value for name, value in column.items()]
        return self._find(workspace, Start, [*matches, ~_ENDED], deadline)

    def _find(
        self,
        workspace: str,
        kind: type[Event],
        conditions: list[ColumnElement[bool]],
        deadline: float | None,
    ) -> list[Record]:
        query = (
            select(events.c.number)
            .where(events.c.workspace == workspace, events.c.kind == kind.kind)
            .where(*conditions, ~_WITHDRAWN)
            .group_by(events.c.number)
            .order_by(func.max(events.c.id).desc())
            .limit(_MOST_LISTED)
        )
        return self._database.read(
            lambda connection: load_records(connection, workspace, connection.scalars(query).all()),
            deadline,
        )


def _log_length(record: Record) -> int:
    return sum(not isinstance(event, Card | ReviewRequest) for event in record.events)


def _row(workspace: str, number: int, event: Event) -> dict[str, Any]:
    looked_up = {
        name: getattr(event, name) for name in ("at", "user", "channel", "kind", "subject")
    }
    details = json.dumps(event_as_json(event), separators=(",", ":"))
    return {"workspace": workspace, "number": number, "details": details, **looked_up}
