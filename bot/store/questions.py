"""The last open question in a thread, so that a typed answer needs no new upload."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select

from bot.store.database import Database
from bot.store.engines import upsert
from bot.store.tables import claims

# Shorter than an unused data file is kept, since a question may refer to one.
_KEPT = timedelta(days=6)


class Question(NamedTuple):
    """A command text that waits for an answer, and when it was asked."""

    text: str
    asked: datetime


class Questions:
    """They expire, so they are kept among the claims and pruned with them."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def put(self, workspace: str, channel: str, thread: str, text: str) -> None:
        held = {"held": text, "expires": datetime.now(UTC) + _KEPT}
        self._database.write(
            lambda connection: connection.execute(
                upsert(connection, claims)
                .values(workspace=workspace, key=_key(channel, thread), **held)
                .on_conflict_do_update(index_elements=claims.primary_key, set_=held)
            )
        )

    def get(self, workspace: str, channel: str, thread: str) -> Question | None:
        query = select(claims).filter_by(workspace=workspace, key=_key(channel, thread))
        row = self._database.read(lambda connection: connection.execute(query).one_or_none())
        return Question(row.held, row.expires - _KEPT) if row else None


def _key(channel: str, thread: str) -> str:
    return f"question {channel} {thread}"
