"""The tables as they are today. A change here needs a migration, and a test checks that."""

import re
from datetime import UTC, datetime

from sqlalchemy import (
    BigInteger,
    Column,
    Dialect,
    Double,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    text,
)

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def storable(words: str) -> str:
    """Marks the characters that a database refuses: NUL, and halves of surrogate pairs."""
    return _UNSTORABLE.sub("\ufffd", words)


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


class Words(TypeDecorator[str]):
    """A column for text that people typed, which is made safe for the database."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and storable(value)


class Moment(TypeDecorator[datetime]):
    """UTC in ISO 8601, which reads and sorts the same in both databases."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> str | None:
        return stamp(value) if value else None

    def process_result_value(self, value: str | None, dialect: Dialect) -> datetime | None:
        return datetime.fromisoformat(value) if value else None


def _row_id() -> Column[int]:
    return Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True)


def _words(*names: str, key: bool = False) -> list[Column[str]]:
    return [Column(name, Words, nullable=False, primary_key=key) for name in names]


def _goes_with_its_record() -> ForeignKeyConstraint:
    return ForeignKeyConstraint(
        ["workspace", "number"], ["records.workspace", "records.number"], ondelete="CASCADE"
    )


metadata = MetaData()

counters = Table(
    "counters",
    metadata,
    *_words("workspace", key=True),
    Column("last_number", Integer, nullable=False),
)

files = Table(
    "files",
    metadata,
    *_words("workspace", "digest", key=True),
    *_words("name"),
    Column("stored", Moment, nullable=False),
)

file_parts = Table(
    "file_parts",
    metadata,
    *_words("workspace", "digest", key=True),
    Column("position", Integer, primary_key=True),
    Column("content", LargeBinary, nullable=False),
    ForeignKeyConstraint(
        ["workspace", "digest"], ["files.workspace", "files.digest"], ondelete="CASCADE"
    ),
)

_has_data = text("data_digest IS NOT NULL")
records = Table(
    "records",
    metadata,
    _row_id(),
    *_words("workspace"),
    Column("number", Integer, nullable=False),
    *_words("author", "author_name", "channel", "version"),
    Column("created", Moment, nullable=False),
    Column("parent", Integer),
    Column("data_digest", Words),
    *_words("terms", "answer"),
    UniqueConstraint("workspace", "number", name="records_by_number"),
    ForeignKeyConstraint(["workspace", "data_digest"], ["files.workspace", "files.digest"]),
    Index("records_by_author", "workspace", "author", "number"),
    Index(
        "records_by_data",
        "workspace",
        "data_digest",
        sqlite_where=_has_data,
        postgresql_where=_has_data,
    ),
)

shares = Table(
    "shares",
    metadata,
    _row_id(),
    *_words("workspace"),
    Column("number", Integer, nullable=False),
    Column("at", Moment, nullable=False),
    *_words("user", "channel", "thread", "message", "comment", "terms"),
    _goes_with_its_record(),
    Index("shares_by_record", "workspace", "number"),
    Index("shares_by_channel", "workspace", "channel", "number"),
    Index("shares_by_thread", "workspace", "channel", "thread"),
    Index("shares_by_message", "workspace", "channel", "message"),
)

decisions = Table(
    "decisions",
    metadata,
    _row_id(),
    *_words("workspace"),
    Column("number", Integer, nullable=False),
    Column("at", Moment, nullable=False),
    *_words("user", "user_name", "channel", "verdict", "comment"),
    _goes_with_its_record(),
    Index("decisions_by_record", "workspace", "number"),
)

events = Table(
    "events",
    metadata,
    _row_id(),
    *_words("workspace"),
    Column("number", Integer, nullable=False),
    Column("at", Moment, nullable=False),
    *_words("user", "channel", "kind", "subject", "details"),
    _goes_with_its_record(),
    Index("events_by_record", "workspace", "number"),
    Index("events_by_subject", "workspace", "kind", "subject"),
    Index("events_by_user", "workspace", "kind", "user"),
)

reminders = Table(
    "reminders",
    metadata,
    *_words("workspace", key=True),
    Column("number", Integer, primary_key=True),
    Column("readout", Double, primary_key=True),
    *_words("team"),
    Column("due", Moment),
    Column("claimed", Moment),
    Column("sent", Moment),
    _goes_with_its_record(),
    Index("reminders_by_due", "due"),
)

preset_changes = Table(
    "preset_changes",
    metadata,
    _row_id(),
    *_words("workspace", "channel"),
    Column("at", Moment, nullable=False),
    *_words("user", "user_name", "key"),
    Column("value", Words),
    Index("preset_changes_by_channel", "workspace", "channel"),
)

presets = Table(
    "presets", metadata, *_words("workspace", "channel", "key", key=True), *_words("value")
)

claims = Table(
    "claims",
    metadata,
    *_words("workspace", "key", key=True),
    Column("expires", Moment, nullable=False),
    Column("held", Words),
    Index("claims_by_expiry", "expires"),
)

installations = Table(
    "installations", metadata, *_words("enterprise", "team", key=True), *_words("sealed")
)
