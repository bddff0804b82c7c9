"""Any result as a message."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from bot.slack.payloads.actions import SLASH_COMMAND, Action
from bot.slack.payloads.buttons import (
    LONGEST_VALUE,
    ButtonValue,
    Invocation,
    ResultButton,
    stamp_of,
)
from bot.slack.payloads.sources import example_source
from bot.slack.views import blocks, tables
from bot.slack.views.blocks import Json, Message
from bot.slack.views.review import decision_blocks, status_blocks
from handlers import commands
from handlers.commands.track.starting import can_be_tracked
from handlers.reply.answer import Answer, Comparison, Table, Verdict
from handlers.reply.chart import Chart
from handlers.reply.events import Start, Withdrawal
from handlers.reply.records import DataFile, Record, Share, record_id
from handlers.reply.status import Status

Button = TypeVar("Button", bound=ButtonValue)
_SHORT_COMMAND = 400


@dataclass(frozen=True)
class Result:
    """An answer as Slack holds it: saved or not, with what a reader must be told about it."""

    answer: Answer
    record: Record | None = None
    notices: tuple[str, ...] = ()
    source: str = ""
    """Where the data of an unsaved result is."""
    data: DataFile | None = None
    """The data itself, where it is still at hand."""
    charts: Sequence[Chart] | None = None
    """Its charts, where they were worked out along with it."""
    is_recalled: bool = False
    """Whether it was asked for by its id, and so shows its status and its digest."""

    @property
    def name(self) -> str:
        return self.record.id if self.record else "the result"


def result_message(result: Result, share: Share | None = None, *, posted: bool = False) -> Message:
    """With a `share`, it is laid out for review. A `posted` one goes by a call that can fail."""
    answer, reply = result.answer, result.answer.reply
    listed = [table for table in reply.tables if not (table.download_only or table.detail)]
    shown = [tables.shown(table) for table in listed]
    shortened = [table for table, each in zip(listed, shown, strict=True) if each.shortened]
    record = result.record
    status = Status.of(record) if record and (share or result.is_recalled) else None
    above = [*_byline(record, share), *_findings(answer, status)]
    below = [
        *blocks.paragraphs(_remarks(result)),
        *_basis(result, share),
        *(decision_blocks(record) if record else ()),
        *blocks.buttons(list(_buttons(result, share, shortened))),
    ]
    rest = [block for each in shown[1:] for block in each.blocks]
    newer = tables.as_table_block(listed[0]) if posted and listed else None
    return blocks.message(
        f"{status}: " * bool(status and status.is_against) + f"{reply.title}. {reply.headline}",
        [*above, *(shown[0].blocks if shown else ()), *rest, *below],
        [*above, *newer, *rest, *below] if newer else (),
    )


def details_message(result: Result) -> Message:
    """What the result's own message keeps a button away."""
    reply, title = result.answer.reply, f"Details of {result.name}"
    facts = [blocks.labelled(fact.label, fact.text) for fact in reply.facts if fact.detail]
    shown = (tables.shown(table).blocks for table in reply.tables if table.detail)
    body = [
        blocks.header(title),
        *blocks.fields(facts),
        *(block for each in shown for block in each),
        *blocks.paragraphs(reply.checks),
        *blocks.small_print(result.answer.basis),
    ]
    return blocks.message(title, body)


def verdict_line(verdict: Verdict) -> str:
    return f"{'✅' if verdict.met else '❌'} {verdict.text}"


def _byline(record: Record | None, share: Share | None) -> Iterator[Json]:
    if share:
        other = (
            f" · calculated by <@{record.author}>" if record and record.author != share.user else ""
        )
        yield blocks.context(blocks.markup(f"Shared by <@{share.user}>{other}"))
        if share.comment:
            yield blocks.section(blocks.plain_text(share.comment))


def _findings(answer: Answer, status: Status | None) -> Iterator[Json]:
    reply = answer.reply
    yield blocks.header(reply.title)
    yield from status_blocks(status) if status else ()
    lines = [commands.claim(answer)]
    if verdict := reply.verdict:
        is_outranked = status and status.is_against and verdict.met
        lines.append(f"As calculated: {verdict.text}" if is_outranked else verdict_line(verdict))
    yield from blocks.paragraphs(lines)
    earlier = {}
    if answer.comparison:
        yield _comparison(answer.comparison)
        earlier = {change.label: f"\nWas {change.before}" for change in answer.comparison.results}
    facts = [
        (fact.label, fact.text + earlier.get(fact.label, ""))
        for fact in reply.facts
        if not fact.detail
    ]
    yield from blocks.fields([blocks.labelled(*fact) for fact in facts])


def _comparison(comparison: Comparison) -> Json:
    """The inputs and the title. Each other fact that changed says what it was."""
    lines = [verdict_line(comparison.target)] if comparison.target else []
    lines += [] if comparison.inputs else ["No input changed."]
    changes = (*comparison.inputs, *comparison.results[:1])
    lines += [f"• {change.label}: {change.before} → {change.after}" for change in changes]
    title = f"Compared with {comparison.parent_id}"
    return blocks.section(blocks.labelled(title, "\n".join(lines), blocks.LONGEST_TEXT))


def _remarks(result: Result) -> Iterator[str]:
    reply = result.answer.reply
    yield from reply.notes
    yield from (f"⚠ {warning.text}" for warning in reply.warnings)
    if result.answer.note:
        yield f"Note: {result.answer.note}"
    yield from result.notices


def _basis(result: Result, share: Share | None) -> Iterator[Json]:
    answer, record = result.answer, result.record
    yield from blocks.small_print(answer.basis)
    if commands.command(answer.command).is_calculation:
        # The data cannot be typed, so the id stands for it.
        with_data = f" {record.id}" if record and record.data_digest else ""
        command, space, keys = answer.repeat.partition(" ")
        yield from blocks.code(f"{SLASH_COMMAND} {command}{with_data}{space}{keys}")
    if record:
        author = "" if share else f" · <@{record.author}>"
        parent = f" · from {record_id(record.parent)}" if record.parent else ""
        yield blocks.context(
            blocks.markup(f"*{record.id}*{author} · {blocks.when(record.created)}{parent}")
        )
        yield from blocks.small_print(f"Digest: {record.digest}" * result.is_recalled)


def _buttons(result: Result, share: Share | None, shortened: Sequence[Table]) -> Iterator[Json]:
    answer, reply = result.answer, result.answer.reply
    command = commands.command(answer.command)
    about = _about(ResultButton, result, answer.repeat)
    value = about.to_json()  # An Invocation to edit it has the same fields.
    if len(value) > LONGEST_VALUE - len(',"index":99'):
        return
    if (record := result.record) and record.events_of(Withdrawal):
        yield blocks.button("Report", Action.REPORT, value)
        return
    yield from _leading_buttons(result, share, value) if command.is_calculation else ()
    if reply.has_detail:
        yield blocks.button("Details", Action.DETAILS, value)
    if record and can_be_tracked(record) and not record.events_of(Start):
        track = Invocation.about(record, f"track {record.id}")
        yield blocks.button("Start the test", Action.OPEN_FORM, track.to_json())
    yield from _step_buttons(result)
    if command.charts and reply.chartable:
        yield blocks.button("Chart", Action.CHART, value)
    for index, table in enumerate(reply.tables):
        if table.download or table in shortened:
            yield blocks.button(
                table.download or "CSV", Action.TABLE, replace(about, index=index).to_json()
            )
    if command.is_calculation:
        yield blocks.button("Report", Action.REPORT, value)


def _leading_buttons(result: Result, share: Share | None, value: str) -> Iterator[Json]:
    if share is None:
        yield blocks.button("Share", Action.SHARE, value, "primary")
    elif result.record:
        yield blocks.button("Approve", Action.APPROVE, value, "primary")
        yield blocks.button("Request changes", Action.REQUEST_CHANGES, value)
        yield blocks.button("Request review", Action.REQUEST_REVIEW, value)
    yield blocks.button("What if" if share else "Edit", Action.OPEN_FORM, value)


def _step_buttons(result: Result) -> Iterator[Json]:
    for index, step in enumerate(result.answer.reply.steps):
        run = _about(Invocation, result, step.text)
        run = replace(run, index=index, complete=result.record is not None)
        if step.example_file:
            run = replace(run, source=example_source(step.example_file))
        if len(value := run.to_json()) <= LONGEST_VALUE:
            yield blocks.button(
                step.label, Action.OPEN_FORM if step.opens_form else Action.RUN, value
            )


def _about(kind: type[Button], result: Result, text: str) -> Button:
    """A short text rides beside the id, so that the button works while the store is down."""
    if result.record is None:
        return kind(text, source=result.source)
    return kind(
        text if len(text) <= _SHORT_COMMAND else "",
        result.record.number,
        stamp=stamp_of(result.record),
    )
