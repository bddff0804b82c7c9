"""Saved results, and what a command may ask of the place that keeps them."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from hashlib import sha256
from typing import Literal, Protocol, Self, TypeVar, runtime_checkable

from handlers.reply.answer import Answer
from handlers.reply.events import Event, LogEntry, Start

Happened = TypeVar("Happened", bound=Event)

LARGEST_FILE = 25 * 1024 * 1024

_WITHHELD = "(commented in another conversation)"
_ID = re.compile(r"alt-([0-9]{1,9})", re.IGNORECASE)


def record_id(number: int) -> str:
    return f"ALT-{number}"


def record_number(word: str) -> int | None:
    """The number in an id such as ALT-42, or None for any other word."""
    match = _ID.fullmatch(word)
    return int(match[1]) if match else None


@dataclass(frozen=True)
class DataFile:
    """Life data as it arrived: an uploaded file, or pasted rows as UTF-8."""

    name: str
    content: bytes

    @cached_property
    def digest(self) -> str:
        """The content's SHA-256, in hex."""
        return sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Share:
    """Where a result was posted. `message` is empty where Slack did not say which one it made."""

    user: str
    at: datetime
    channel: str
    thread: str = ""
    message: str = ""
    comment: str = ""

    @property
    def is_private(self) -> bool:
        """In a person's own conversation with the bot, the only direct one that it can post in."""
        return self.channel.startswith("D") and bool(self.message)


@dataclass(frozen=True)
class Decision:
    """One person's approval of a result, or their request for changes."""

    user: str
    user_name: str
    at: datetime
    channel: str
    verdict: Literal["approved", "changes-requested"]
    comment: str = ""


@dataclass(frozen=True)
class Record:
    """A saved answer, with its id, its shares, its decisions and its events."""

    number: int
    answer: Answer
    author: str
    author_name: str
    channel: str
    created: datetime
    version: str
    parent: int | None = None
    data_digest: str | None = None
    shares: tuple[Share, ...] = ()
    decisions: tuple[Decision, ...] = ()
    events: tuple[Event, ...] = ()

    @property
    def id(self) -> str:
        return record_id(self.number)

    @property
    def digest(self) -> str:
        """A SHA-256 of what never changes in it, to tell a printed report from an altered one."""
        created, answer = (
            self.created.astimezone(UTC).isoformat(timespec="microseconds"),
            self.answer,
        )
        fixed = [self.id, self.author, created, self.parent, self.data_digest, answer.repeat]
        words = json.dumps([*fixed, answer.reply.headline, answer.reply.results], sort_keys=True)
        return sha256(words.encode()).hexdigest()

    @property
    def is_on_the_record(self) -> bool:
        """Whether others have seen it or acted on it, so that it can only be withdrawn."""
        return bool(self.decisions or self.events) or not all(s.is_private for s in self.shares)

    def events_of(self, kind: type[Happened]) -> list[Happened]:
        return [event for event in self.events if isinstance(event, kind)]

    def is_shared_in(self, channel: str) -> bool:
        return any(share.channel == channel for share in self.shares)

    def seen_from(self, channel: str) -> Self:
        """Every decision counts everywhere, but a comment or a note stays where it was made."""
        decisions = tuple(
            replace(decision, comment=_WITHHELD)
            if decision.comment and decision.channel != channel
            else decision
            for decision in self.decisions
        )
        is_its_home = any(start.channel == channel for start in self.events_of(Start))
        events = tuple(
            replace(event, note=_WITHHELD)
            if isinstance(event, LogEntry) and event.note and not is_its_home
            else event
            for event in self.events
        )
        return replace(self, decisions=decisions, events=events)


@dataclass(frozen=True)
class PresetChange:
    """One key of a conversation's presets, set or, with no `value`, removed."""

    user: str
    user_name: str
    at: datetime
    key: str
    value: str | None


@runtime_checkable
class Records(Protocol):
    """The store as one person sees it from one conversation."""

    def get(self, number: int) -> Record:
        """Raises the same UserError whether the record is absent or not theirs to see."""

    def data(self, record: Record) -> DataFile | None: ...

    def history(
        self, *, in_channel: bool, search: str, before: int | None, limit: int
    ) -> Sequence[Record]:
        """Newest first: the person's own records, or those shared in this conversation."""

    def delete(self, number: int) -> None: ...

    def presets(self) -> Mapping[str, str]: ...

    def change_presets(self, changes: Mapping[str, str | None]) -> None:
        """Sets each key, or removes it where the value is None."""


@runtime_checkable
class Conversation(Records, Protocol):
    """The same, with who is speaking and what is going on where they speak."""

    @property
    def signature(self) -> Event:
        """The person, the time and the place, for an event that they add."""

    @property
    def mentioned(self) -> Sequence[str]:
        """The ids of the people whom their message names."""

    @property
    def is_public(self) -> bool:
        """Whether others there will see the answer."""

    def in_thread(self) -> Sequence[Record]:
        """The results shared in this thread, newest first."""

    def running_tests(self) -> Sequence[Record]:
        """The plans whose tests were started in this conversation, and have not ended."""

    def preset_changes(self, limit: int) -> Sequence[PresetChange]:
        """Newest first."""
