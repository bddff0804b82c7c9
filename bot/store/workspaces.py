"""Whole workspaces: list, export and purge. The long ones work a page at a time."""

import base64
import json
from collections.abc import Iterator
from functools import partial
from typing import Any

from sqlalchemy import Connection, Table, delete, exists, select, tuple_, union

from bot.store.database import Database
from bot.store.files import Files
from bot.store.query_queue import deadline_in
from bot.store.rows import answer_to_json, event_as_json, load_records
from bot.store.tables import claims, counters, files, preset_changes, presets, records, stamp
from handlers.reply.records import Record
from handlers.reply.status import Status

EXPORT_FORMAT = 1

_PAGE = 200
_PAGE_SECONDS = 10.0


class Workspaces:
    """Lists, exports and erases all that workspaces have stored."""

    def __init__(self, database: Database, data_files: Files) -> None:
        self._database = database
        self._files = data_files

    def list(self) -> tuple[str, ...]:
        """Those that have a record, a file, or a preset now or in the past."""
        has_records = exists().where(records.c.workspace == counters.c.workspace)
        query = union(
            select(counters.c.workspace).where(has_records),
            select(files.c.workspace),
            select(presets.c.workspace),
            select(preset_changes.c.workspace),
        )
        return self._database.read(
            lambda connection: tuple(sorted(connection.scalars(query))), deadline_in(_PAGE_SECONDS)
        )

    def export(self, workspace: str, *, files_once: bool = False) -> Iterator[str]:
        """JSON Lines, oldest first. With `files_once`, only a file's first use has its content."""
        after = 0
        written: dict[str, dict[str, str]] = {}
        while page := self._database.read(
            partial(_page, workspace, after), deadline_in(_PAGE_SECONDS)
        ):
            for record in page:
                digest = record.data_digest or ""
                data = written.get(digest)
                if digest and not data and (file := self._files.get(workspace, digest)):
                    data = {"name": file.name, "sha256": file.digest}
                    if files_once:
                        written[digest] = data
                    data = data | {"base64": base64.b64encode(file.content).decode()}
                yield json.dumps(_exported(workspace, record, data), allow_nan=False) + "\n"
            after = page[-1].number

    def purge(self, workspace: str) -> int:
        """Removes all but its counter, so that no id is used twice. Gives the records removed."""
        removed = self._empty(records, workspace, _PAGE)
        self._empty(files, workspace, 1)
        self._empty(presets, workspace, _PAGE)
        self._empty(preset_changes, workspace, _PAGE)
        self._empty(claims, workspace, _PAGE)
        return removed

    def _empty(self, table: Table, workspace: str, at_a_time: int) -> int:
        some = select(*table.primary_key).where(table.c.workspace == workspace).limit(at_a_time)
        remove = delete(table).where(tuple_(*table.primary_key).in_(some))
        total = 0
        while count := self._database.write(
            lambda connection: connection.execute(remove).rowcount, deadline_in(_PAGE_SECONDS)
        ):
            total += count
        return total


def _page(workspace: str, after: int, connection: Connection) -> list[Record]:
    later = select(records.c.number).filter_by(workspace=workspace).where(records.c.number > after)
    numbers = connection.scalars(later.order_by(records.c.number).limit(_PAGE)).all()
    return load_records(connection, workspace, numbers)


def _exported(workspace: str, record: Record, data: object) -> dict[str, Any]:
    return {
        "format": EXPORT_FORMAT,
        "workspace": workspace,
        "id": record.id,
        "number": record.number,
        "created": stamp(record.created),
        "author": record.author,
        "author_name": record.author_name,
        "channel": record.channel,
        "version": record.version,
        "parent": record.parent,
        # JSON has no Infinity or NaN, so they become strings.
        "answer": json.loads(answer_to_json(record.answer), parse_constant=str),
        "shares": [vars(share) | {"at": stamp(share.at)} for share in record.shares],
        "decisions": [
            vars(made) | {"at": stamp(made.at), "by_author": made.user == record.author}
            for made in record.decisions
        ],
        "status": Status.of(record).code,
        "digest": record.digest,
        "events": list(map(event_as_json, record.events)),
        "data": data,
    }
