"""Reminders of readouts: rows that one replica claims when they fall due."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, select, update

from bot.store.database import Database
from bot.store.engines import upsert
from bot.store.tables import reminders

CLAIM_LASTS = timedelta(minutes=3)
"""Longer than a post can take with all of its retries."""

_AT_A_TIME = 50


class Schedule(NamedTuple):
    """When each of a test's remaining readouts is due, and the installation to send it by."""

    due: Mapping[float, datetime]
    team: str


class Reminder(NamedTuple):
    """`claimed` is set where an earlier attempt may or may not have sent it."""

    workspace: str
    number: int
    readout: float
    team: str
    due: datetime
    claimed: datetime | None


class Reminders:
    """A row stays once it is sent, so that no later schedule can send it again."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def due(self, now: datetime) -> list[Reminder]:
        """Those that no replica is sending, earliest first."""
        is_free = reminders.c.claimed.is_(None) | (reminders.c.claimed <= now - CLAIM_LASTS)
        query = select(*(reminders.c[name] for name in Reminder._fields))
        query = query.where(reminders.c.due <= now, is_free).order_by(reminders.c.due)
        rows = self._database.read(
            lambda connection: connection.execute(query.limit(_AT_A_TIME)).all()
        )
        return [Reminder(*row) for row in rows]

    def claim(self, reminder: Reminder, now: datetime) -> bool:
        """True for one replica only, and for none if the row has changed since it was read."""
        return self._change(reminder._asdict(), claimed=now) == 1

    def close(self, reminder: Reminder, sent: datetime | None) -> None:
        """One that was not `sent` falls due again with the test's next entry."""
        key = {name: getattr(reminder, name) for name in ("workspace", "number", "readout")}
        self._change(key, due=None, claimed=None, sent=sent)

    def stop_all(self, workspace: str) -> None:
        """For a workspace that has removed the app."""
        self._change({"workspace": workspace}, due=None)

    def _change(self, which: Mapping[str, object], **values: datetime | None) -> int:
        change = update(reminders).filter_by(**which).values(values)
        return self._database.write(lambda connection: connection.execute(change).rowcount)


def reschedule(connection: Connection, workspace: str, number: int, schedule: Schedule) -> None:
    """Only the readouts in the schedule fall due, and none that was sent already."""
    test = {"workspace": workspace, "number": number}
    connection.execute(update(reminders).filter_by(**test).values(due=None))
    for readout, due in schedule.due.items():
        values = {"due": due, "team": schedule.team}
        connection.execute(
            upsert(connection, reminders)
            .values(**test, readout=readout, **values)
            .on_conflict_do_update(
                index_elements=reminders.primary_key, set_=values, where=reminders.c.sent.is_(None)
            )
        )
