"""Saved results, and what a command may ask of the place that keeps them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from typing import Literal, Protocol, Self, runtime_checkable

from handlers.reply.answer import Answer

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
    """A saved answer, with its id, its shares and its decisions."""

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

    @property
    def id(self) -> str:
        return record_id(self.number)

    def is_shared_in(self, channel: str) -> bool:
        return any(share.channel == channel for share in self.shares)

    def seen_from(self, channel: str) -> Self:
        """Every decision counts everywhere, but a comment stays where it was made."""
        decisions = tuple(
            replace(decision, comment=_WITHHELD)
            if decision.comment and decision.channel != channel
            else decision
            for decision in self.decisions
        )
        return replace(self, decisions=decisions)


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
