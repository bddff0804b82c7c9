"""Turns records into rows, and rows back into records."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter
from sqlalchemy import Connection, Table, bindparam, select

from bot.store.tables import decisions, events, records, shares, stamp
from handlers.reply.answer import Answer
from handlers.reply.events import KINDS, Event
from handlers.reply.records import Decision, Record, Share

Part = TypeVar("Part", Share, Decision)


def _as_json(value: Any) -> Any:
    if is_dataclass(value):
        return vars(value)
    if hasattr(value, "tolist"):  # numpy's numbers and arrays
        return value.tolist()
    raise TypeError(f"An answer cannot hold a {type(value).__name__}")


# Escaped to ASCII, any text survives both databases, NUL and lone surrogates included.
_encoder = json.JSONEncoder(default=_as_json, separators=(",", ":"), check_circular=False)


def answer_to_json(answer: Answer) -> str:
    return _encoder.encode(answer)


@cache
def _answers() -> TypeAdapter[Answer]:
    return TypeAdapter(Answer)


def answer_from_json(saved: str) -> Answer:
    return _answers().validate_python(json.loads(saved))


def event_as_json(event: Event) -> dict[str, Any]:
    """With its kind. The text of a row's `details`, and an entry of an export."""
    return {"kind": event.kind, **asdict(event), "at": stamp(event.at)}


@cache
def _events(kind: str) -> TypeAdapter[Event]:
    return TypeAdapter(KINDS[kind])


_BY_NUMBERS = {
    table: select(table)
    .where(table.c.workspace == bindparam("workspace"))
    .where(table.c.number.in_(bindparam("numbers", expanding=True)))
    for table in (records, shares, decisions, events)
}


def load_records(connection: Connection, workspace: str, numbers: Sequence[int]) -> list[Record]:
    """Those that exist, in the order asked for, each with its shares, decisions and events."""
    if not numbers:
        return []
    which = {"workspace": workspace, "numbers": numbers}
    # Read first, so that a delete in between cannot leave a record without its decisions.
    shared = _load_parts(connection, shares, Share, which)
    decided = _load_parts(connection, decisions, Decision, which)
    happened = defaultdict(list)
    for row in sorted(connection.execute(_BY_NUMBERS[events], which), key=lambda row: row.id):
        happened[row.number].append(_events(row.kind).validate_python(json.loads(row.details)))
    found = {
        row.number: Record(
            number=row.number,
            answer=answer_from_json(row.answer),
            author=row.author,
            author_name=row.author_name,
            channel=row.channel,
            created=row.created,
            version=row.version,
            parent=row.parent,
            data_digest=row.data_digest,
            shares=tuple(shared[row.number]),
            decisions=tuple(decided[row.number]),
            events=tuple(happened[row.number]),
        )
        for row in connection.execute(_BY_NUMBERS[records], which).all()
    }
    return [found[number] for number in numbers if number in found]


def _load_parts(
    connection: Connection, table: Table, kind: type[Part], which: dict[str, Any]
) -> dict[int, list[Part]]:
    parts = defaultdict(list)
    rows = connection.execute(_BY_NUMBERS[table], which).mappings()
    for row in sorted(rows, key=lambda row: row["id"]):
        parts[row["number"]].append(kind(**{f.name: row[f.name] for f in fields(kind)}))
    return parts
