"""A project's results as one PDF: a summary, then each result, with the data attached."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reportlab.platypus import Flowable, PageBreak

from bot.documents.attachments import attached, file_name
from bot.documents.report import footer, result_pages
from bot.documents.typesetting import text
from bot.documents.typesetting.pages import paginate, section
from bot.documents.typesetting.tables import grid, pairs
from bot.documents.typesetting.text import paragraph
from handlers import commands
from handlers.demonstration.summary import mechanism_in_words, tested_in_words
from handlers.reply import figures
from handlers.reply.answer import Table
from handlers.reply.chart import Chart
from handlers.reply.events import Start
from handlers.reply.records import DataFile, Record, record_id
from handlers.reply.status import Status

ByNumber = Mapping[int, Record]

_SCOPE = (
    "It holds the results that the person who asked for it may see in that conversation. The "
    "summary leaves out a plan or an estimate that led to another result and has no objection."
)


@dataclass(frozen=True)
class Entry:
    """One result of a dossier."""

    record: Record
    charts: Sequence[Chart]
    notices: Sequence[str]
    data: DataFile | None


def dossier_of(project: str, entries: Sequence[Entry], workspace: str) -> bytes:
    records = {entry.record.number: entry.record for entry in entries}
    # A what-if shares its parent's file, which is attached once, under the first id.
    files = {e.record.data_digest: (e.record, e.data) for e in reversed(entries) if e.data}
    names = {key: f"{record.id}-{file_name(data.name)}" for key, (record, data) in files.items()}
    attachments = tuple((names[key], data.digest) for key, (_, data) in reversed(files.items()))
    story = [
        paragraph("QUALIFICATION DOSSIER", text.STRONG),
        paragraph(project, text.TITLE),
        *pairs(list(_about(records, workspace))),
        paragraph(_SCOPE, text.SMALL),
        *section("Summary", grid(_summary(records))),
        *section("Contents", grid(_contents(records))),
        *section("Attached data", grid(Table("", ("File", "SHA-256"), attachments)) * bool(files)),
    ]
    for entry in entries:
        origin = [
            *_origin(entry.record, records),
            ("Attached data", names.get(entry.record.data_digest, "")),
        ]
        pages: list[Flowable] = result_pages(
            entry.record.answer, entry.charts, entry.record, entry.notices, origin
        )
        story += [PageBreak(), *pages]
    pdf = paginate(story, title=f"Dossier of {project}", author="", footer=footer("Dossier"))
    return attached(pdf, {names[key]: data.content for key, (_, data) in files.items()})


def _about(records: ByNumber, workspace: str) -> Iterator[tuple[str, str]]:
    yield "Workspace", workspace
    for key in ("part", "lot"):
        values = dict.fromkeys(record.answer.subject.get(key) for record in records.values())
        if named := [value for value in values if value]:
            yield key.capitalize(), figures.listed(named)


def _summary(records: ByNumber) -> Table:
    steps = {
        record.parent
        for record in records.values()
        if record.parent in records
        and records[record.parent or 0].answer.command != record.answer.command
        and not Status.of(record).withdrawal
    }
    rows = [
        (
            mechanism_in_words([each.answer for each in _chain(record, records)]),
            f"{record.id}, {_kind(record, records)}. {tested_in_words(record.answer)}"
            + _changes(record),
            " ".join(
                [
                    commands.claim(record.answer),
                    *(v.text for v in [record.answer.reply.verdict] if v),
                ]
            ),
            str(Status.of(record)),
        )
        for record in records.values()
        if record.number not in steps or Status.of(record).is_against or _is_a_finding(record)
    ]
    rows.sort(key=lambda row: row[0])
    return Table("", ("Mechanism", "Test", "Claim", "Status"), tuple(rows))


def _changes(record: Record) -> str:
    comparison = record.answer.comparison
    return (
        "".join(f". {c.label} changed to {c.after}" for c in comparison.inputs)
        if comparison
        else ""
    )


def _is_a_finding(record: Record) -> bool:
    """A test result is summed up even where a later plan came from it."""
    return commands.command(record.answer.command).kind == "test result"


def _contents(records: ByNumber) -> Table:
    rows = tuple(
        (each.id, _kind(each, records), each.answer.reply.title, str(Status.of(each)))
        for each in records.values()
    )
    return Table("", ("Result", "Kind", "Title", "Status"), rows)


def _kind(record: Record, records: ByNumber) -> str:
    parent = records.get(record.parent or 0)
    if parent and parent.answer.command == record.answer.command:
        return f"a variant of {parent.id}"
    return commands.command(record.answer.command).kind


def _chain(record: Record, records: ByNumber) -> list[Record]:
    """The result, then those that led to it, as far as the dossier has them."""
    chain = [record]
    while (parent := records.get(chain[-1].parent or 0)) and parent.number < chain[-1].number:
        chain.append(parent)
    return chain


def _origin(record: Record, records: ByNumber) -> Iterator[tuple[str, str]]:
    chain = _chain(record, records)
    lines = [f"{each.id}: {each.answer.reply.title}" for each in reversed(chain[1:])]
    if missing := chain[-1].parent:
        lines.insert(0, f"{record_id(missing)}: deleted, or not shared in this conversation")
    yield "Derived from", "\n".join(lines)
    logged = [each.id for each in chain[1:] if each.events_of(Start)]
    yield "Readout log", f"Under {figures.listed(logged)}" * bool(logged)
