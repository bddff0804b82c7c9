"""From a log command to an entry that agrees with those before it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import cast, get_args

from handlers.commands.log.outlook import outcome, outlook, stresses_of
from handlers.commands.log.request import LogRequest
from handlers.demonstration.log import Log
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError, excerpt
from handlers.reply.events import LogEntry, Step
from handlers.reply.records import Record
from handlers.reply.status import refuse_if_withdrawn
from handlers.requests.command import Update

_MOST_ENTRIES = 500
_LONGEST = 1e7


def answer(request: LogRequest) -> Update:
    record = request.one_of(() if request.number else _candidates(request))
    refuse_if_withdrawn(record)
    if (log := Log.of(record)) is None:
        raise UserError(f"{record.id} is not being tracked. Start it with track {record.id}.")
    entry = _entry(request, log)
    is_bare = not (request.statement.pairs or request.stresses)
    if is_bare and not entry.step:
        return Update(record, (), f"{record.id} has {log.totals_in_words}.")
    if is_bare and entry.step == log.last_step == "finish":
        return Update(record, (), f"Here is the result of {record.id}.", then=str(outcome(log)))
    if log.entries and _said(log.entries[-1]) == _said(entry):  # Sent again after a failed reply.
        return Update(record, (), f"That is entry {len(log.entries)} of {record.id} already.")
    if problems := [*_entry_problems(entry, log)] or [*_total_problems(log.plus(entry))]:
        raise UserError(*problems[:3])
    after = log.plus(entry)
    summary = f"{record.id}, entry {len(after.entries)}: {log.describe(entry)}."
    if entry.length or entry.extend:
        ahead = outlook(after)
        summary += f" Shown so far: {ahead.shown}." * bool(ahead.shown) + f" {ahead.text}"
    gives_result = after.last_step == "finish" and bool(entry.step or entry.corrects)
    then = str(outcome(after)) if gives_result else ""
    return Update(record, (entry,), summary.strip(), after.schedule, then)


def _candidates(request: LogRequest) -> Sequence[Record]:
    here = [(each, log) for each in request.records.in_thread() if (log := Log.of(each))]
    running = [record for record, log in here if not log.has_ended]
    if found := running or [record for record, _ in here] or request.records.running_tests():
        return found
    raise UserError("No test is running here. Start one with track, or give its plan's id.")


def _entry(request: LogRequest, log: Log) -> LogEntry:
    words = [word.lower() for word in request.words]
    if len(words) > 1 or not set(words) <= set(get_args(Step)):
        raise UserError(
            f"I don't know what {excerpt(' '.join(words))} means here. Write hours=500 failures=0, "
            "or one of pause, resume, finish and stop."
        )
    key, levels = log.start.length_key, len(log.start.levels)
    length = request.hours or request.cycles
    if length and not getattr(request, key):
        raise UserError(Problem(f"This test counts {key}. Give {key}= in its place.", key))
    return LogEntry(
        **vars(request.records.signature),
        length=length and float(length),
        failures=request.failures * (levels if request.failures == (0,) else 1),
        pulled=request.pulled * (levels if request.pulled == (0,) else 1),
        stresses=request.stresses,
        since=request.since and float(request.since),
        step=cast(Step, "".join(words)),
        paused=float(request.paused or 0),
        extend=request.extend and float(request.extend),
        corrects=request.corrects,
        note=request.note,
    )


def _said(entry: LogEntry) -> dict[str, object]:
    who_and_where = ("user_name", "at", "channel", "thread")
    return {name: value for name, value in vars(entry).items() if name not in who_and_where}


def _entry_problems(entry: LogEntry, log: Log) -> Iterator[Problem]:
    key = log.start.length_key
    if len(log.entries) >= _MOST_ENTRIES and entry.step not in ("finish", "stop"):
        yield Problem(f"The log has {_MOST_ENTRIES} entries, which is the limit. Finish the test.")
    if max(entry.length or 0, entry.extend or 0, entry.paused) * log.start.hours_each > _LONGEST:
        yield Problem("That is over 1,000 years. Check the number and its unit.", key)
    if entry.length is None and (
        entry.failures or entry.pulled or entry.stresses or entry.corrects
    ):
        yield Problem(f"{key} is missing: how far the test had run at this readout.", key)
    elif entry.length and not entry.failures:
        yield Problem("failures is missing: the total so far, even if it is 0.", "failures")
    labels = [level.label for level in log.start.levels]
    for name, counts in (("failures", entry.failures), ("pulled", entry.pulled)):
        if counts and len(counts) != len(labels):
            each = f"a count for each of {figures.listed(labels)}, with + between them"
            yield Problem(f"{name} must be {each if labels[0] else 'one count'}.", name)
    for name in entry.stresses.keys() - {stress.test_key for stress in stresses_of(log)}:
        why = (
            "fit takes constant stresses only" if labels[0] else "the plan's model does not use it"
        )
        yield Problem(f"{name} can't be logged, as {why}. Put it in a note.", name)
    if entry.since and not entry.stresses:
        yield Problem("since needs the other stress, such as tstress=110.", "since")
    yield from _step_problems(entry, log)


def _step_problems(entry: LogEntry, log: Log) -> Iterator[Problem]:
    if entry.corrects:
        if entry.corrects > len(log.entries):
            yield Problem(f"There is no entry {entry.corrects}. The card lists them.", "corrects")
        if entry.step or entry.paused or entry.extend:
            yield Problem("A correction changes a readout alone. Log the rest by itself.")
    elif log.has_ended:
        yield Problem("The test has ended. Only a correction can be added, with corrects=.")
    elif (entry.step == "resume") != (log.last_step == "pause") and entry.step in (
        "pause",
        "resume",
    ):
        yield Problem(f"The test is {'paused already' if entry.step == 'pause' else 'not paused'}.")
    elif entry.step == "finish" and not (entry.length or log.readings):
        yield Problem("Nothing is logged yet. Give the totals, or stop the test with no result.")
    elif entry.extend and entry.extend <= max(log.planned, log.length):
        reached = log.show(max(log.planned, log.length))
        yield Problem(f"extend must be past {reached}. To end sooner, finish the test.", "extend")


def _total_problems(log: Log) -> Iterator[Problem]:
    """Totals never fall, and never pass the units."""
    fix = "Give totals since the start, or correct an earlier entry with corrects=."
    for before, after in pairwise(log.readings):
        at = log.show(before.length or 0)
        if (after.length or 0) < (before.length or 0):
            text = f"{log.show(after.length or 0)} would follow a readout at {at}. {fix}"
            yield Problem(text, log.start.length_key)
        for name in ("failures", "pulled"):
            if any(map(int.__lt__, getattr(after, name), getattr(before, name))):
                yield Problem(f"The count of {name} would fall after {at}. {fix}", name)
    previous = 0.0
    for reading in log.readings:
        start = previous if reading.since is None else reading.since
        if reading.stresses and not previous <= start < (reading.length or 0):
            span = f"after {log.show(previous)} and before {log.show(reading.length or 0)}"
            yield Problem(f"The other stress must begin {span}. Check since=.", "since")
        previous = reading.length or 0
        counts = zip(log.start.levels, reading.failures, reading.pulled, strict=True)
        for level, failed, pulled in counts:
            if failed + pulled > level.units:
                units = (
                    f"{figures.counted(level.units, 'unit')} {level.label and 'at ' + level.label}"
                )
                yield Problem(
                    f"More would be failed or pulled than the {units.strip()}.", "failures"
                )
