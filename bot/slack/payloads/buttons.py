"""What a button asks for. It holds all that is needed, so it works on any replica, at any time.

Buttons stay in Slack across releases: no field may be renamed or removed.
"""

import json
import zlib
from dataclasses import dataclass, fields
from typing import Any, Self

from bot.slack.payloads.place import Place
from handlers.reply.records import Record

LONGEST_VALUE = 2000


def stamp_of(record: Record) -> str:
    return f"{zlib.crc32(f'{record.author} {record.created.timestamp():.6f}'.encode()):08x}"


@dataclass(frozen=True)
class ButtonValue:
    """What every button carries."""

    text: str = ""
    number: int | None = None
    """The record that it is about, or that the text changes."""
    source: str = ""
    """Where the data is: see `sources`."""
    stamp: str = ""
    """Tells the record from another that gets its number after the database is restored."""

    def to_json(self) -> str:
        """The fields that differ from their defaults."""
        held = {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}
        return json.dumps(held, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, value: str) -> Self:
        """Takes the fields that this kind of button uses."""
        held: dict[str, Any] = json.loads(value)
        if "to" in held:
            held["to"] = Place(*held["to"])
        return cls(**{f.name: held[f.name] for f in fields(cls) if f.name in held})


@dataclass(frozen=True)
class ResultButton(ButtonValue):
    """A result to share, decide on or fetch a file of. An unsaved one is its text and source."""

    index: int | None = None
    """Which of its tables."""


@dataclass(frozen=True)
class Invocation(ButtonValue):
    """A command to run or to open in a form, whether it was typed or is on a button."""

    to: Place | None = None
    """Where to share the answer."""
    amends: bool = False
    """The record supplies the inputs that the text lacks. Otherwise it is only the parent."""
    complete: bool = False
    """The text is from a form or a result, so presets may not add to it."""
    index: int | None = None
    """Which of the record's next commands it is."""
    replaces: bool = False
    """The answer takes the place of the private message that held the button."""
    kept_text: str = ""
    """The digest under which the store holds a text too long for a button."""

    @classmethod
    def about(cls, record: Record, text: str) -> Self:
        """A command that holds only while the record is the one under its number."""
        return cls(text, record.number, stamp=stamp_of(record))
