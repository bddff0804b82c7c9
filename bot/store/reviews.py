"""Where a record was shared, and what was decided on it. Both are only ever added to."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import compress
from typing import Any

from sqlalchemy import Connection, bindparam, insert, select, union_all

from bot.store.database import Database
from bot.store.engines import insert_at_once
from bot.store.errors import not_found
from bot.store.rows import load_records
from bot.store.search import searchable, terms
from bot.store.tables import decisions, records, shares, stamp, storable
from handlers.reply.records import Decision, Record, Share
from handlers.reply.status import refuse_if_withdrawn

_HOLD = (
    select(records.c.number)
    .where(records.c.workspace == bindparam("workspace"))
    .where(records.c.number.in_(bindparam("numbers", expanding=True)))
    .order_by(records.c.number)
    .with_for_update()
)


class Reviews:
    """Adding raises UserError if the record has been deleted."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add_share(
        self, workspace: str, record: Record, share: Share, *, deadline: float | None = None
    ) -> None:
        row = {
            **{name: storable(value) for name, value in vars(share).items() if name != "at"},
            "workspace": storable(workspace),
            "number": record.number,
            "at": stamp(share.at),
            "terms": terms(workspace, share.channel, searchable(record.answer)),
        }
        if not self._database.write_together(_add_shares, row, deadline):
            raise not_found(record.number)

    def add_decision(
        self,
        workspace: str,
        number: int,
        decision: Decision,
        *,
        deadline: float | None = None,
        once_since: datetime | None = None,
    ) -> Record:
        """Gives the record as it now stands.

        If the same decision is already the person's latest since `once_since`, it is not added:
        a commit can land after its caller was told that it failed.
        """

        def write(connection: Connection) -> Record:
            if not hold(connection, workspace, [number]):
                raise not_found(number)
            (record,) = load_records(connection, workspace, [number])
            refuse_if_withdrawn(record)
            if once_since:
                own = [
                    d for d in record.decisions if d.user == decision.user and d.at >= once_since
                ]
                if own and replace(own[-1], at=decision.at) == decision:
                    return record
            row = {"workspace": workspace, "number": number, **vars(decision)}
            connection.execute(insert(decisions), row)
            return load_records(connection, workspace, [number])[0]

        return self._database.write(write, deadline)

    def latest_in_thread(
        self, workspace: str, channel: str, thread: str, *, deadline: float | None = None
    ) -> Record | None:
        """The result last shared in the thread, or as the message that began it."""
        found = self.in_thread(workspace, channel, thread, limit=1, deadline=deadline)
        return found[0] if found else None

    def in_thread(
        self, workspace: str, channel: str, thread: str, *, limit: int, deadline: float | None
    ) -> list[Record]:
        """The latest of those, newest first."""
        if not thread:
            return []
        here = select(shares.c.id, shares.c.number).filter_by(workspace=workspace, channel=channel)
        posts = union_all(here.filter_by(thread=thread), here.filter_by(message=thread))

        def read(connection: Connection) -> list[Record]:
            numbers = dict.fromkeys(
                p.number for p in sorted(connection.execute(posts), reverse=True)
            )
            return load_records(connection, workspace, list(numbers)[:limit])

        return self._database.read(read, deadline)


def _add_shares(connection: Connection, rows: Sequence[dict[str, Any]]) -> list[bool]:
    """False for a record that has gone."""
    numbers: dict[str, list[int]] = {}
    for row in rows:
        numbers.setdefault(row["workspace"], []).append(row["number"])
    held = {key: hold(connection, key, numbers[key]) for key in sorted(numbers)}
    exists = [row["number"] in held[row["workspace"]] for row in rows]
    if any(exists):
        insert_at_once(connection, shares, list(compress(rows, exists)))
    return exists


def hold(connection: Connection, workspace: str, numbers: list[int]) -> set[int]:
    """Locks those records that exist against other changes, in one order on every replica."""
    return set(connection.scalars(_HOLD, {"workspace": workspace, "numbers": numbers}))
