"""Copying a SQLite store into an empty database, such as a new PostgreSQL one."""

import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import URL, Connection, NullPool, Table, select
from sqlalchemy.exc import DBAPIError

from bot.store.engines import open_engine, transaction
from bot.store.errors import StoreRefused, StoreUnavailable
from bot.store.query_queue import cause
from bot.store.schema import migrate
from bot.store.tables import claims, file_parts, metadata

# Claims expire by themselves, and a database has one as soon as its health is checked.
_TABLES = [table for table in metadata.sorted_tables if table is not claims]


def import_file(source: Path, target: URL) -> Counter[str]:
    """Gives the rows copied, by table. It copies all or nothing, and leaves `source` as it is."""
    with TemporaryDirectory(prefix="altbot-import-") as folder:
        snapshot = _snapshot(source, Path(folder) / "snapshot.db")
        try:
            migrate(snapshot)
            migrate(target)
            with (
                open_engine(snapshot, poolclass=NullPool).connect() as old,
                transaction(open_engine(target, poolclass=NullPool)) as new,
            ):
                _require_empty(new)
                return Counter({table.name: _copy(table, old, new) for table in _TABLES})
        except DBAPIError as error:
            raise StoreUnavailable(f"Nothing was imported: {cause(error)}") from None


def _snapshot(source: Path, copy: Path) -> URL:
    """A consistent copy, which can be migrated in place of the original."""
    try:
        with (
            closing(sqlite3.connect(f"{source.absolute().as_uri()}?mode=ro", uri=True)) as old,
            closing(sqlite3.connect(copy)) as new,
        ):
            old.execute("SELECT version_num FROM alembic_version, counters LIMIT 1")
            old.backup(new)
    except sqlite3.Error as error:
        raise StoreRefused(
            f"{source} can't be read as altbot's SQLite file: {error}. Give the path of altbot.db. "
            "An export can't be imported."
        ) from None
    return URL.create("sqlite", database=str(copy))


def _require_empty(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("SET LOCAL statement_timeout = 0")
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
    if any(connection.execute(select(table).limit(1)).first() for table in _TABLES):
        raise StoreRefused(
            "The database that DATABASE_URL names is in use, so its ids could clash. "
            "Nothing was imported. Name an empty one."
        )


def _copy(table: Table, old: Connection, new: Connection) -> int:
    """In order, and without row ids, which each database counts for itself."""
    columns = [column for column in table.columns if column.name != "id"]
    rows = old.execute(select(*columns).order_by(*table.primary_key)).mappings()
    count = 0
    for page in rows.partitions(8 if table is file_parts else 500):
        new.execute(table.insert(), [dict(row) for row in page])
        count += len(page)
    return count
