"""Life data, kept once for each workspace under its digest."""

import hashlib
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

from sqlalchemy import Connection, Executable, delete, exists, select, tuple_

from bot.store.database import Database
from bot.store.engines import upsert
from bot.store.tables import file_parts, files, records, storable
from handlers.reply.records import DataFile

KEPT_UNUSED = timedelta(days=7)

# Each part has its own transaction, so that records are saved between the parts of a large file.
_PART_BYTES = 512 * 1024

UNUSED = ~exists().where(
    records.c.workspace == files.c.workspace, records.c.data_digest == files.c.digest
)


def digest_of(data: DataFile) -> str:
    """The content's SHA-256, a dash, and a short hash of the name.

    With the name in it, nobody is shown the name that someone else gave to the same rows.
    """
    name = hashlib.sha256(storable(data.name).encode()).hexdigest()[:8]
    return f"{data.digest}-{name}"


class Files:
    """Without a `deadline`, each part of a file gets the default time."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def put(self, workspace: str, data: DataFile, *, deadline: float | None = None) -> str:
        """Keeps the data for as long as a record uses it, or else for 7 days. Gives its digest."""
        key = {"workspace": workspace, "digest": digest_of(data)}

        def begin(connection: Connection) -> set[int]:
            now = {"stored": datetime.now(UTC)}
            insert = upsert(connection, files).values(**key, name=data.name, **now)
            connection.execute(
                insert.on_conflict_do_update(index_elements=files.primary_key, set_=now)
            )
            return set(connection.scalars(select(file_parts.c.position).filter_by(**key)))

        def add_part(position: int, connection: Connection) -> None:
            content = data.content[position : position + _PART_BYTES]
            insert = upsert(connection, file_parts).on_conflict_do_nothing()
            connection.execute(insert, {**key, "position": position, "content": content})

        present = self._database.write(begin, deadline)
        for position in range(0, len(data.content), _PART_BYTES):
            if position not in present:
                self._database.write(partial(add_part, position), deadline)
        return key["digest"]

    def get(self, workspace: str, digest: str, *, deadline: float | None = None) -> DataFile | None:
        """The whole file as it was put, or None. Never a part of it."""
        key = {"workspace": workspace, "digest": digest}

        def read(query: Executable) -> Any:
            return self._database.read(lambda connection: connection.scalar(query), deadline)

        name = read(select(files.c.name).filter_by(**key))
        if name is None:
            return None
        content = bytearray()
        while part := read(select(file_parts.c.content).filter_by(**key, position=len(content))):
            content += part
        data = DataFile(name, bytes(content))
        return data if digest_of(data) == digest else None

    def prune(self) -> None:
        """Removes the old files that no record uses, one at a time."""
        old = files.c.stored < datetime.now(UTC) - KEPT_UNUSED
        found = select(*files.primary_key).where(old, UNUSED)
        for key in self._database.read(lambda connection: connection.execute(found).all()):
            remove = delete(files).where(tuple_(*files.primary_key) == tuple(key), old, UNUSED)
            self._database.write(partial(Connection.execute, statement=remove))
