"""A tracked test's card, and the reminder of a readout."""

from collections.abc import Iterator
from datetime import datetime

from bot.slack.payloads.actions import Action
from bot.slack.payloads.buttons import Invocation
from bot.slack.payloads.text import escaped
from bot.slack.views import blocks
from bot.slack.views.blocks import Json, Message
from handlers.commands.log.outlook import Outlook, outlook, target_of
from handlers.demonstration.log import Log
from handlers.reply import figures
from handlers.reply.events import Withdrawal
from handlers.reply.records import Record

_MOST_ENTRIES = 6
_BAR = 10
_STATES = {"pause": "paused", "finish": "finished", "stop": "stopped"}
_CONFIDENCE = (
    "The stated confidence holds at the planned end. Before that, what is shown only marks "
    "progress. Extending the test after a failure is a new plan, and its result says so."
)


def card(record: Record, log: Log, now: datetime) -> Message:
    is_withdrawn = bool(record.events_of(Withdrawal))
    state = "withdrawn" if is_withdrawn else _STATES.get(log.last_step, "running")
    title, ahead = f"Test of {record.id}: {state}", outlook(log)
    started = f"Started by <@{log.start.user}> on {blocks.when(log.start.at)}"
    body = [
        blocks.header(title),
        *blocks.fields([*_totals(log, ahead), *(() if is_withdrawn else _dates(log, now))]),
        *blocks.paragraphs([f"{'' if ahead.can_pass else '❌ '}{ahead.text}" * (not is_withdrawn)]),
        *_entries(log),
        *blocks.small_print(_CONFIDENCE * (log.start.allowed is not None)),
        blocks.context(blocks.markup(started)),
        *blocks.buttons([] if is_withdrawn else list(_buttons(record, log, ahead))),
    ]
    return blocks.message(f"{title}, with {log.totals_in_words}.", body)


def reminder(record: Record, log: Log, readout: float, link: str) -> Message:
    """Its summary is the same for every attempt, so that an earlier one can be looked for."""
    summary = f"The readout of {record.id} at {log.show(readout)} is due."
    where = f" <{link}|Open the test's card>." if link else ""
    text = f"*{escaped(summary)}*\nSo far: {escaped(log.totals_in_words)}.{where}"
    button = log_button(record, log, readout)
    return blocks.message(summary, [blocks.section(blocks.markup(text)), *blocks.buttons([button])])


def log_button(record: Record, log: Log, readout: float | None) -> Json:
    """Opens the short form, with the readout's length filled in."""
    length = f" {log.start.length_key}={figures.typed(readout)}" if readout else ""
    asked = Invocation.about(record, f"log {record.id}{length}")
    return blocks.button("Log a readout", Action.OPEN_FORM, asked.to_json(), "primary")


def _totals(log: Log, ahead: Outlook) -> Iterator[Json]:
    done = log.length / log.planned
    bar = ("█" * int(min(done, 1) * _BAR)).ljust(_BAR, "░")
    logged = f"{figures.six_digits(log.length)} of {log.show(log.planned)} logged"
    new_plan = " (a new plan)" * bool(log.extended_from(max(log.planned, log.length)))
    yield blocks.labelled("Progress", f"{bar} {int(100 * done)}%\n{logged}{new_plan}")
    failed = log.readings[-1].failures if log.readings else [0] * len(log.start.levels)
    lines = [
        f"{count:,} of {level.units:,}{level.label and ' at ' + level.label}"
        for level, count in zip(log.start.levels, failed, strict=True)
    ]
    if log.start.allowed is not None:
        lines[0] += f" (the plan allows {log.start.allowed:,})"
    lines += [f"{figures.counted(log.pulled, 'unit')} pulled"] * bool(log.pulled)
    yield blocks.labelled("Failures", "\n".join(lines))
    if log.start.allowed is not None:
        yield blocks.labelled("Shown so far", ahead.shown or "Nothing yet")
        if target := target_of(log):
            yield blocks.labelled("Target", target)


def _dates(log: Log, now: datetime) -> Iterator[Json]:
    if schedule := list(log.schedule.items()):
        (readout, due), (_, end) = schedule[0], schedule[-1]
        late = "due since " if due <= now else ""
        yield blocks.markup(f"*Next readout*\n{log.show(readout)}, {late}{blocks.when(due)}")
        yield blocks.markup(f"*Expected end*\n{blocks.when(end)}")
    elif log.next_readouts:
        yield blocks.labelled("Next readout", f"{log.show(log.next_readouts[0])}, once resumed")


def _entries(log: Log) -> Iterator[Json]:
    if (earlier := len(log.entries) - _MOST_ENTRIES) > 0:
        yield from blocks.small_print(f"The plan's report also has {earlier:,} earlier entries.")
    for number, entry in list(enumerate(log.entries, 1))[-_MOST_ENTRIES:]:
        said = escaped(log.describe(entry) + log.corrections_in_words(number))
        line = f"*{number}.* {said} · <@{entry.user}> · {blocks.when(entry.at)}"
        yield blocks.context(
            blocks.markup(line), *[blocks.plain_text(entry.note)] * bool(entry.note)
        )


def _buttons(record: Record, log: Log, ahead: Outlook) -> Iterator[Json]:
    def button(label: str, words: str, action: Action = Action.RUN) -> Json:
        return blocks.button(
            label, action, Invocation.about(record, f"log {record.id} {words}").to_json()
        )

    if log.has_ended:
        yield from [button("Give the result again", "finish")] * (log.last_step == "finish")
        return
    yield log_button(record, log, next(iter(log.next_readouts), None))
    yield button("Resume", "resume") if log.last_step == "pause" else button("Pause", "pause")
    if length := ahead.saving_length:
        yield button(f"Extend to {log.show(length)}", f"extend={figures.typed(length)}")
    if log.next_readouts:
        end = f"{log.start.length_key}={figures.typed(log.planned)}" * (len(log.next_readouts) == 1)
        yield button("Finish", f"finish {end}", Action.OPEN_FORM)
    else:
        yield button("Finish", "finish")
