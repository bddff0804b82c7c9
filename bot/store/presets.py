"""A channel's default inputs."""

from collections.abc import Mapping
from dataclasses import fields
from types import MappingProxyType

from sqlalchemy import Connection, bindparam, delete, select

from bot.store.cache import BriefCache
from bot.store.database import Database
from bot.store.engines import upsert
from bot.store.tables import preset_changes, presets
from handlers.reply.events import Event
from handlers.reply.records import PresetChange

_OF_WORKSPACE = (
    select(presets.c.channel, presets.c.key, presets.c.value)
    .where(presets.c.workspace == bindparam("workspace"))
    .order_by(presets.c.key)
)

ByChannel = Mapping[str, Mapping[str, str]]


class Presets:
    """Read a workspace at a time, so that a busy one costs a query a second and no more."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._cache: BriefCache[ByChannel] = BriefCache(seconds=1.0)

    def get(
        self, workspace: str, channel: str, *, deadline: float | None = None
    ) -> Mapping[str, str]:
        """A change shows at once on this replica, and in about a second on the others."""

        def read(connection: Connection) -> ByChannel:
            found: dict[str, dict[str, str]] = {}
            for row in connection.execute(_OF_WORKSPACE, {"workspace": workspace}):
                found.setdefault(row.channel, {})[row.key] = row.value
            return found

        cached = self._cache.get(workspace, lambda: self._database.read(read, deadline))
        return MappingProxyType(cached.get(channel, {}))

    def change(
        self,
        workspace: str,
        channel: str,
        changes: Mapping[str, str | None],
        *,
        by: Event | None = None,
        deadline: float | None = None,
    ) -> None:
        """Sets each key, or removes it where the value is None. The change is kept, with `by`."""
        who = {"user": by.user, "user_name": by.user_name, "at": by.at} if by else {}

        def write(connection: Connection) -> None:
            for key, value in sorted(changes.items()):
                place = {"workspace": workspace, "channel": channel, "key": key}
                if who:
                    connection.execute(preset_changes.insert(), place | who | {"value": value})
                if value is None:
                    connection.execute(delete(presets).filter_by(**place))
                else:
                    insert = upsert(connection, presets).values(**place, value=value)
                    connection.execute(
                        insert.on_conflict_do_update(
                            index_elements=presets.primary_key, set_={"value": value}
                        )
                    )

        try:
            self._database.write(write, deadline)
        finally:
            self._cache.forget(workspace)

    def changes(
        self, workspace: str, channel: str, limit: int, *, deadline: float | None = None
    ) -> list[PresetChange]:
        """The latest, newest first."""
        query = select(*(preset_changes.c[field.name] for field in fields(PresetChange)))
        query = query.filter_by(workspace=workspace, channel=channel)
        query = query.order_by(preset_changes.c.id.desc()).limit(limit)
        rows = self._database.read(lambda connection: connection.execute(query).all(), deadline)
        return [PresetChange(*row) for row in rows]
