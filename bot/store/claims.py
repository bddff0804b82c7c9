"""Lets one replica, and one only, act on an event or a click."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, delete, select, tuple_

from bot.store.database import Database
from bot.store.engines import insert_at_once
from bot.store.tables import claims, stamp, storable


class Claims:
    """Keys that only one replica can take, so that work is done once."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def claim(self, workspace: str, key: str, ttl: float, *, deadline: float | None = None) -> bool:
        """True for the first caller, and for no other in the next `ttl` seconds."""
        return self._database.write_together(
            _claim_all, (storable(workspace), storable(key), ttl), deadline
        )

    def release(self, workspace: str, key: str, *, deadline: float | None = None) -> bool:
        """Frees the key. True if it was still claimed."""
        remove = delete(claims).filter_by(workspace=workspace, key=key).returning(claims.c.expires)
        expires = self._database.write(lambda connection: connection.scalar(remove), deadline)
        return expires is not None and expires > datetime.now(UTC)

    def prune(self) -> None:
        """Removes the expired claims, a few at a time so that saving never waits long."""
        expired = claims.c.expires <= datetime.now(UTC)
        some = select(*claims.primary_key).where(expired).limit(1000)
        remove = delete(claims).where(expired, tuple_(*claims.primary_key).in_(some))
        while self._database.write(lambda connection: connection.execute(remove).rowcount):
            pass


def _claim_all(connection: Connection, wanted: Sequence[tuple[str, str, float]]) -> list[bool]:
    """In one statement, whatever their number. Of two for one key, only the first can win."""
    now = datetime.now(UTC)
    ttls = {(workspace, key): ttl for workspace, key, ttl in reversed(wanted)}
    # Sorted, so that replicas lock the rows in one order and cannot deadlock.
    rows = [
        {"workspace": workspace, "key": key, "expires": stamp(now + timedelta(seconds=ttl))}
        for (workspace, key), ttl in sorted(ttls.items())
    ]
    take = (
        "ON CONFLICT (workspace, key) DO UPDATE SET expires = excluded.expires "
        f"WHERE claims.expires <= '{stamp(now)}' RETURNING workspace, key"
    )
    won = {(row.workspace, row.key): True for row in insert_at_once(connection, claims, rows, take)}
    return [won.pop((workspace, key), False) for workspace, key, _ in wanted]
