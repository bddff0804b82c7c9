"""From a saved plan or design to the start of its test."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine.cycling import hours_for
from handlers import commands
from handlers.commands.design.tables import stress_cells
from handlers.commands.design.wording import level as level_in_words
from handlers.commands.track.request import TrackRequest
from handlers.demonstration.log import Log
from handlers.grammar.parser import parse
from handlers.models.laws import FREQUENCY
from handlers.reply import figures
from handlers.reply.answer import Reply
from handlers.reply.errors import Problem, UserError
from handlers.reply.events import Level, Start
from handlers.reply.records import Record
from handlers.reply.status import refuse_if_withdrawn
from handlers.requests.command import Update
from handlers.requests.validation import validate

_USUAL_READOUTS = (168.0, 500.0, 1000.0)
_LONGEST_HOURS = 100 * figures.HOURS_PER_YEAR


def can_be_tracked(record: Record) -> bool:
    """Whether it plans a test that has a length."""
    answer = record.answer
    has_length = any(answer.reply.results.get(key) for key in ("hours", "cycles", "devicehours"))
    return answer.command == "design" or (answer.command == "plan" and has_length)


def answer(request: TrackRequest) -> Update:
    request.refuse_words()
    plans = () if request.number else list(filter(can_be_tracked, request.records.in_thread()))
    record = request.one_of(plans)
    refuse_if_withdrawn(record)
    if log := Log.of(record):
        if request.statement.pairs:
            raise UserError(f"{record.id} is tracked already. For another run, plan it again.")
        return Update(record, (), f"{record.id} has {log.totals_in_words}.")
    if not can_be_tracked(record):
        raise UserError(f"{record.id} plans no test with a length. Use plan or design first.")
    start = _start(request, record)
    log = Log(start, ())
    size = f"{figures.counted(log.units, 'unit')} for {log.show(start.length)}"
    summary = f"The test of {record.id} has started: {size}."
    return Update(record, (start,), summary, log.schedule)


def _start(request: TrackRequest, record: Record) -> Start:
    command = commands.command(record.answer.command)
    planned = validate(command.request, parse(record.answer.repeat, commands.NAMES)).request
    fields = (_of_design if command.name == "design" else _of_plan)(request, record, planned)
    length = max([fields.pop("length"), *request.readouts])
    hours_each = 1.0
    if planned.model.spec.counts_cycles:
        if not (rate := request.fstress or planned.model.values.get(FREQUENCY.test_key)):
            text = "fstress is missing: the cycles a day in the test, to time the readouts."
            raise UserError(Problem(text, "fstress"))
        hours_each = hours_for(1, cycles_a_day=rate)
    elif request.fstress:
        raise UserError(Problem("fstress is only for a cycling test. Drop it.", "fstress"))
    if max(length, request.elapsed or 0) * hours_each > _LONGEST_HOURS:
        raise UserError("That test would run for over 100 years. Check the plan and the readouts.")
    start = Start(
        **vars(request.records.signature),
        **fields,
        length_key=planned.model.spec.length_key,
        length=length,
        readouts=request.readouts or _USUAL_READOUTS,
        hours_each=hours_each,
        elapsed=float(request.elapsed or 0),
    )
    return replace(start, readouts=tuple(each for each in start.readouts if each < length))


def _of_plan(request: TrackRequest, record: Record, planned: Any) -> dict[str, Any]:
    reply = commands.command("plan").answer(planned)
    assert isinstance(reply, Reply)
    if not (units := request.units or reply.results["units"]):
        text = f"units is missing: {record.id} does not say how many are on test."
        raise UserError(Problem(text, "units"))
    outcome, key = parse(reply.steps[0].text, commands.NAMES), planned.model.spec.length_key
    if total := reply.results.get("devicehours"):
        length = math.ceil(total / units)
    else:  # One that was solved for is rounded up, as the plan showed it.
        length = getattr(planned, key) or float(
            next(t.value for t in outcome.pairs if t.key == key)
        )
    fixed = outcome.without("units", "hours", "cycles", "devicehours", "failures")
    return {
        "outcome": str(fixed),
        "levels": (Level(units),),
        "length": float(length),
        "allowed": planned.failures,
    }


def _of_design(request: TrackRequest, record: Record, planned: Any) -> dict[str, Any]:
    if request.units:
        text = f"{record.id} sets the units at each level. To change them, design it again."
        raise UserError(Problem(text, "units"))
    model, levels = planned.model, []
    for level in record.answer.reply.results["levels"]:
        values = [level[stress.test_key] for stress in model.spec.stresses]
        words = level_in_words(model, np.array(values))
        levels.append(Level(level["units"], words, stress_cells(model, values)))
    return {"outcome": f"fit {record.id}", "levels": tuple(levels), "length": float(planned.length)}
