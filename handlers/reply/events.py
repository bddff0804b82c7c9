"""What happens to a saved result besides shares and decisions. Events are only ever added.

Each is stored as JSON, so a new field needs a default, and no field or kind may be renamed.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import ClassVar, Literal

Step = Literal["", "pause", "resume", "finish", "stop"]


@dataclass(frozen=True, kw_only=True)
class Event:
    """Who did it, when and where."""

    kind: ClassVar[str] = ""

    user: str
    user_name: str
    at: datetime
    channel: str
    thread: str = ""

    @property
    def subject(self) -> str:
        """What the store can look it up by."""
        return ""


@dataclass(frozen=True, kw_only=True)
class ReviewRequest(Event):
    """Asks one person to decide."""

    kind = "review-request"

    reviewer: str
    reviewer_name: str = ""

    @property
    def subject(self) -> str:
        return self.reviewer


@dataclass(frozen=True, kw_only=True)
class Withdrawal(Event):
    """Takes the place of deleting a result that others have seen."""

    kind = "withdrawal"

    reason: str


@dataclass(frozen=True)
class Level:
    """Units that run at one stress. `stresses` are its cells in readout data, by header."""

    units: int
    label: str = ""
    stresses: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Start(Event):
    """A planned test begins. All that its log is judged by is fixed here."""

    kind = "start"

    outcome: str
    """The command that gives its result, once the totals or the readout data are added."""
    levels: tuple[Level, ...]
    length_key: Literal["hours", "cycles"]
    length: float
    readouts: tuple[float, ...]
    hours_each: float = 1
    """The hours that one unit of length takes."""
    elapsed: float = 0
    """How far it had run already."""
    allowed: int | None = None
    """The failures that a pass-or-fail plan allows. None for a test that measures life."""


@dataclass(frozen=True, kw_only=True)
class Card(Event):
    """Where a test's progress is shown."""

    kind = "card"

    message: str


@dataclass(frozen=True, kw_only=True)
class LogEntry(Event):
    """A readout, a step such as a pause, or both. Counts are totals so far, for each level."""

    kind = "log"

    length: float | None = None
    failures: tuple[int, ...] = ()
    pulled: tuple[int, ...] = ()
    """Empty where no more units were taken off."""
    stresses: dict[str, str] = field(default_factory=dict)
    """As typed, where they differed from the plan's."""
    since: float | None = None
    """From when they differed. If None, from the readout before."""
    step: Step = ""
    paused: float = 0
    """The hours of a pause that is over."""
    extend: float | None = None
    corrects: int | None = None
    """The number of an earlier entry, counted from 1."""
    note: str = ""

    @property
    def subject(self) -> str:
        return self.step


KINDS = {each.kind: each for each in (ReviewRequest, Withdrawal, Start, Card, LogEntry)}
