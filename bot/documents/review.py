"""The parts of a report that say what people did: its status, its decisions and its log."""

from datetime import UTC, datetime

from reportlab.platypus import Flowable

from bot.documents.typesetting import text
from bot.documents.typesetting.tables import BAD, GOOD, NEUTRAL, grid, panel
from bot.documents.typesetting.text import paragraph
from handlers.demonstration.log import Log
from handlers.reply import figures
from handlers.reply.answer import Table
from handlers.reply.events import Event, ReviewRequest
from handlers.reply.records import Decision, Record
from handlers.reply.status import Status


def status_panel(record: Record) -> list[Flowable]:
    status = Status.of(record)
    lines = [f"Open objection by {_signed(each)}." for each in status.objections]
    if withdrawal := status.withdrawal:
        lines.insert(0, f"By {_signed(withdrawal)}. Reason: {withdrawal.reason}")
    if awaited := [person(each.reviewer_name, each.reviewer) for each in status.awaited]:
        lines.append(f"Waiting for {figures.listed(awaited)}.")
    colours = BAD if status.is_against else GOOD if status.approvals else NEUTRAL
    return [panel([paragraph(f"Status: {status}", text.STRONG), *map(paragraph, lines)], *colours)]


def decisions(record: Record | None) -> list[Flowable]:
    """With the requests for them, in the order in which they came."""
    if not record:
        return [paragraph("No decision yet. Only a saved result can be reviewed.")]
    parts: list[tuple[datetime, Flowable]] = []
    for request in record.events_of(ReviewRequest):
        reviewer = person(request.reviewer_name, request.reviewer)
        parts.append((request.at, paragraph(f"{reviewer} was asked by {_signed(request)}.")))
    parts += [(decision.at, _decision(record, decision)) for decision in record.decisions]
    in_order = [part for _, part in sorted(parts, key=lambda part: part[0])]
    return in_order + [paragraph("No decision yet.")] * (not record.decisions)


def readout_log(record: Record | None) -> list[Flowable]:
    if (log := Log.of(record) if record else None) is None:
        return []
    levels = (
        f"{figures.counted(level.units, 'unit')}{level.label and ' at ' + level.label}"
        for level in log.start.levels
    )
    earlier = f" It had run {log.show(log.start.elapsed)} by then." * bool(log.start.elapsed)
    started = (
        f"Started by {_signed(log.start)}: {figures.listed(list(levels))}, "
        f"for {log.show(log.start.length)}.{earlier} Counts are totals since the start."
    )
    rows = tuple(
        (
            str(number),
            utc(entry.at),
            person(entry.user_name, entry.user),
            log.describe(entry)
            + log.corrections_in_words(number)
            + (entry.note and f". {entry.note}"),
        )
        for number, entry in enumerate(log.entries, 1)
    )
    table = grid(Table("", ("Entry", "Logged", "By", "Readout"), rows)) if rows else []
    return [paragraph(started), *table]


def person(name: str, user: str) -> str:
    """Names change and repeat, so the Slack id goes with them."""
    return f"{name} ({user})" if name and name != user else user


def utc(moment: datetime) -> str:
    aware = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return f"{aware.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def _decision(record: Record, decision: Decision) -> Flowable:
    heading, colours = f"Approved by {_signed(decision)}", GOOD
    if decision.verdict != "approved":
        heading, colours = f"Changes requested by {_signed(decision)}", BAD
    elif decision.user == record.author:
        heading, colours = f"{heading}. That is its author, so it does not count", NEUTRAL
    comment = [paragraph(decision.comment)] if decision.comment else []
    return panel([paragraph(heading, text.STRONG), *comment], *colours)


def _signed(made: Decision | Event) -> str:
    return f"{person(made.user_name, made.user)}, {utc(made.at)}"
