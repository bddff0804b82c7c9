"""history: recent saved results."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Annotated

from pydantic import Field

from handlers.commands.next_command import carried
from handlers.grammar.numbers import NotANumberError
from handlers.grammar.parser import is_keyword
from handlers.grammar.quantities import Kind, Text
from handlers.models.keys import Words
from handlers.reply.answer import Fact, NextCommand, Reply
from handlers.reply.errors import excerpt
from handlers.reply.records import Record, Records, record_id, record_number
from handlers.reply.status import Status
from handlers.requests.command import Command, Example
from handlers.requests.request import Request

PAGE = 8

_READ_AT_ONCE = 50
_IN_CHANNEL = ("channel", "here")
_SCOPES = (*_IN_CHANNEL, "mine")


def _read_id(text: str) -> int:
    number = record_number(text)
    if number is None:
        raise NotANumberError
    return number


class HistoryRequest(Request):
    """List your saved results, or with the word channel those shared in this conversation."""

    records: Records
    search: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Search words", description="Looked for in the command, the answer and the note."
    )
    before: Annotated[int, Kind("an id", "ALT-42", _read_id, record_id, record_id)] | None = Field(
        None, title="Older than"
    )
    project: Text = Field("", title="Project", description="Only the results of this project.")


def answer(request: HistoryRequest) -> Reply:
    words = request.statement.words
    in_channel = any(is_keyword(word, _IN_CHANNEL) for word in words)
    search = " ".join(word.value for word in words if not is_keyword(word, _SCOPES))
    matches = saved(request.records, in_channel, search, request.project, request.before)
    found = list(islice(matches, PAGE + 1))
    page = found[:PAGE]
    matching = f" of the project {excerpt(request.project)}" if request.project else ""
    matching += f" that match {excerpt(search)}" if search else ""
    return Reply(
        title="Results shared here" if in_channel else "Your results",
        headline=f"Newest first{matching and ', those' + matching}."
        if page
        else f"There are none{matching}.",
        results={"records": [record.id for record in page]},
        facts=tuple(
            Fact(f"{r.id} · {r.created:%Y-%m-%d} · {Status.of(r)}", summary(r)) for r in page
        ),
        steps=tuple(_steps(request, page, has_more=len(found) > PAGE)),
    )


def saved(
    records: Records, in_channel: bool, search: str, project: str, before: int | None = None
) -> Iterator[Record]:
    """Newest first. The search index narrows a project down, and its whole name decides."""
    words, limit = " ".join(filter(None, [search, project])), _READ_AT_ONCE if project else PAGE + 1
    while page := records.history(in_channel=in_channel, search=words, before=before, limit=limit):
        for record in page:
            if project.casefold() in ("", record.answer.subject.get("project", "").casefold()):
                yield record
        if len(page) < limit:
            return
        before = page[-1].number


def summary(record: Record) -> str:
    answer = record.answer
    return f"{answer.reply.title}: {excerpt(answer.repeat, 140)}"


def _steps(
    request: HistoryRequest, page: Sequence[Record], *, has_more: bool
) -> Iterator[NextCommand]:
    for record in page:
        yield NextCommand(record.id, f"show {record.id}")
    if has_more:
        yield NextCommand("Older", carried(request, "history", before=page[-1].id))


COMMAND = Command(
    "history",
    "History",
    HistoryRequest,
    answer,
    [
        Example("Mine", ""),
        Example("Shared in this channel, with a search word", "channel peck"),
        Example("Of one project", "project=Atlas"),
    ],
    personal=True,
)
