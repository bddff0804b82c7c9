"""Saved results. Who may see one is decided in `bot.store.visible`."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, delete, select, update

from bot.store.database import Database
from bot.store.engines import insert_at_once
from bot.store.files import UNUSED, Files
from bot.store.rows import answer_to_json, load_records
from bot.store.search import find_numbers, searchable, terms
from bot.store.tables import counters, files, records, shares, stamp, storable
from handlers.reply.answer import Answer
from handlers.reply.records import DataFile, Record
from handlers.version import __version__

_COUNT_ON = (
    "ON CONFLICT (workspace) DO UPDATE "
    "SET last_number = counters.last_number + excluded.last_number RETURNING workspace, last_number"
)


class SavedRecords:
    """Saves, finds, lists and deletes a workspace's records."""

    def __init__(self, database: Database, data_files: Files) -> None:
        self._database = database
        self._files = data_files

    def save(
        self,
        workspace: str,
        answer: Answer,
        *,
        author: str,
        author_name: str,
        channel: str,
        parent: int | None = None,
        data: DataFile | None = None,
        created: datetime | None = None,
        deadline: float | None = None,
    ) -> Record:
        """Returns only once the record is on disk."""
        created = created or datetime.now(UTC)
        details: dict[str, Any] = {
            "author": storable(author),
            "author_name": storable(author_name),
            "channel": storable(channel),
            "version": __version__,
            "parent": parent,
            "data_digest": self._files.put(workspace, data, deadline=deadline) if data else None,
        }
        row = details | {
            "workspace": storable(workspace),
            "created": stamp(created),
            "terms": terms(workspace, author, searchable(answer)),
            "answer": answer_to_json(answer),
        }
        number = self._database.write_together(_insert, row, deadline)
        return Record(number=number, answer=answer, created=created, **details)

    def get(self, workspace: str, number: int, *, deadline: float | None = None) -> Record | None:
        """With its shares and decisions, whoever asks."""
        found = self._database.read(
            lambda connection: load_records(connection, workspace, [number]), deadline
        )
        return found[0] if found else None

    def data(
        self, workspace: str, record: Record, *, deadline: float | None = None
    ) -> DataFile | None:
        if record.data_digest is None:
            return None
        return self._files.get(workspace, record.data_digest, deadline=deadline)

    def history(
        self,
        workspace: str,
        owner: str,
        *,
        in_channel: bool = False,
        search: str = "",
        before: int | None = None,
        limit: int = 10,
        deadline: float | None = None,
    ) -> list[Record]:
        """Newest first. `owner` is their author, or with `in_channel` where they were shared."""
        column = shares.c.channel if in_channel else records.c.author

        def read(connection: Connection) -> list[Record]:
            numbers = find_numbers(
                connection, column, workspace, owner, search=search, before=before, limit=limit
            )
            return load_records(connection, workspace, numbers)

        return self._database.read(read, deadline)

    def delete(
        self, workspace: str, number: int, *, author: str, deadline: float | None = None
    ) -> bool:
        """Also removes its shares, decisions and unused data. False unless `author` wrote it."""

        def write(connection: Connection) -> bool:
            # Holds back another replica's save, which may be about to use the same data.
            connection.execute(select(counters).filter_by(workspace=workspace).with_for_update())
            remove = delete(records).filter_by(workspace=workspace, number=number, author=author)
            removed = connection.execute(remove.returning(records.c.data_digest)).one_or_none()
            if removed and removed.data_digest:
                data = delete(files).filter_by(workspace=workspace, digest=removed.data_digest)
                connection.execute(data.where(UNUSED))
            return removed is not None

        return self._database.write(write, deadline)


def _insert(connection: Connection, rows: Sequence[dict[str, Any]]) -> list[int]:
    """Numbers and inserts a batch in two statements, whatever its size."""
    counts = Counter(row["workspace"] for row in rows)
    # Sorted, so that replicas lock the counters in one order and cannot deadlock.
    steps = [{"workspace": key, "last_number": count} for key, count in sorted(counts.items())]
    counted = insert_at_once(connection, counters, steps, _COUNT_ON)
    last = {row.workspace: row.last_number - counts[row.workspace] for row in counted}
    for workspace in [workspace for workspace, number in last.items() if not number]:
        last[workspace] = _start(connection, workspace)
    for row in rows:
        last[row["workspace"]] += 1
        row["number"] = last[row["workspace"]]
    insert_at_once(connection, records, rows)
    return [row["number"] for row in rows]


def _start(connection: Connection, workspace: str) -> int:
    """Where a new counter starts. After a restore, the row with no workspace moves that on."""
    start = connection.scalar(select(counters.c.last_number).filter_by(workspace="")) or 0
    moved = {"last_number": counters.c.last_number + start}
    connection.execute(update(counters).filter_by(workspace=workspace).values(moved))
    return int(start)
