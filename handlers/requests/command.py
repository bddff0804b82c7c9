"""A command's one declaration, from which every surface works."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, Literal, TypeVar

from handlers.reply.answer import Reply
from handlers.reply.chart import Chart
from handlers.reply.events import Event
from handlers.reply.records import Decision, Record
from handlers.requests.request import Calculation, Request

RequestT = TypeVar("RequestT", bound=Request)
Kind = Literal["test plan", "estimate", "test result"]


@dataclass(frozen=True)
class Example:
    """Shown in help and the docs, and run as a test. `text` follows the command's name."""

    about: str
    text: str
    file: str = ""
    """For a command that takes data: the name of a file in examples/."""


@dataclass(frozen=True)
class Recalled:
    """A saved result to show again, in place of a new reply."""

    record: Record
    as_report: bool = False


@dataclass(frozen=True)
class Update:
    """What to add to a saved result. The surface stores it, and tells those concerned."""

    record: Record
    additions: tuple[Decision | Event, ...]
    summary: str
    """What happened, in a sentence."""
    reminders: Mapping[float, datetime] | None = None
    """For a tracked test: when each readout that is still to come falls due."""
    then: str = ""
    """A command whose answer follows, with the result as its parent."""


@dataclass(frozen=True)
class Dossier:
    """A project's results to file together, oldest first, with those that they came from."""

    project: str
    records: tuple[Record, ...]


Outcome = Recalled | Update | Dossier
"""What a command may give in place of a reply."""


@dataclass(frozen=True)
class Command(Generic[RequestT]):
    """A command's request, its answer, its charts and its examples."""

    name: str
    title: str
    """For its form and its button: at most 24 characters."""
    request: type[RequestT]
    answer: Callable[[RequestT], Reply | Outcome]
    examples: Sequence[Example]
    charts: Callable[[RequestT], Sequence[Chart]] | None = None
    """Called apart from `answer`, and only when pictures are wanted."""
    charts_unasked: bool = False
    """Whether the charts follow every answer, or wait for a button."""
    slow: bool = False
    """Whether it must run in the worker pool."""
    personal: bool = False
    """Whether its reply is only for the person who asked, wherever they asked."""
    kind: Kind = "estimate"
    """What its result is, as the first line of a report says."""

    @property
    def request_type(self) -> type[Request]:
        """`request`, for code that serves any command."""
        return self.request

    @property
    def about(self) -> str:
        return self._paragraphs()[0]

    @property
    def details(self) -> list[str]:
        return self._paragraphs()[1:]

    @property
    def is_calculation(self) -> bool:
        return issubclass(self.request, Calculation)

    @property
    def takes_data(self) -> bool:
        return "data" in self.request.model_fields

    @property
    def needs_records(self) -> bool:
        return "records" in self.request.model_fields

    def _paragraphs(self) -> list[str]:
        text = inspect.cleandoc(self.request.__doc__ or "")
        return [" ".join(paragraph.split()) for paragraph in text.split("\n\n")]
