"""A request's readings, laid out for the fitter, with the limit and the possible paths."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.degradation.bounds import Limit, Place
from engine.degradation.checks import trend
from engine.degradation.paths import Path
from engine.degradation.readings import Readings
from engine.life.sample import distinct_rows
from handlers.commands.degradation.request import DegradationRequest, read
from handlers.commands.degradation.scale import Scale, scale_of
from handlers.data.readings.data import ReadingData
from handlers.data.table.log import listed, named, quoted
from handlers.data.table.stress_values import StressColumn
from handlers.estimation.columns import match
from handlers.estimation.life_unit import LifeUnit
from handlers.estimation.omit import omitted_rows
from handlers.estimation.problem import ModelAtLevels, design_of
from handlers.estimation.wording import p_words
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.answer import Caution
from handlers.reply.errors import Choice, Problem, UserError, excerpt

MOST_SCHEDULES = 2_000
"""Distinct sets of a level and its times, each of which every step of a search must visit."""
NO_TREND = 0.01


@dataclass(frozen=True)
class DegradationProblem(ModelAtLevels):
    """The readings by level, with the model that is to be fitted to them."""

    request: DegradationRequest
    scale: Scale
    readings: Readings
    limit: Limit
    paths: tuple[Path, ...]
    """Those that can take every value, and the limit."""
    unfit: Mapping[str, str]
    """Why each other path cannot, by its name."""

    @property
    def data(self) -> ReadingData:
        return self.scale.data

    @cached_property
    def at(self) -> Place:
        """Use, or if that is not given, the lowest level."""
        return self.place(self.stresses[0] if self.use is None else self.use)

    @cached_property
    def start(self) -> float:
        return first_value(self.data)

    @property
    def counts(self) -> str:
        readings = self.readings
        if not readings.is_repeated:
            return f"{figures.counted(readings.units, 'specimen')}, each read once"
        return f"{len(readings.value):,} readings of {figures.counted(readings.units, 'unit')}"


def problem_of(request: DegradationRequest) -> DegradationProblem:
    scale = scale_of(_data_of(request), request)
    data = scale.data
    if not data.time.any():
        raise UserError("Only readings at time 0 are left. Add later ones.", *data.notes)
    matched = match(request.model, data.where(data.time > 0).stresses)
    stresses, own = distinct_rows(matched.table(int((data.time > 0).sum())))
    level = np.zeros(data.units, np.intp)
    level[data.unit[data.time > 0]] = own
    readings = Readings(
        data.unit, level[data.unit], data.time, data.value, *design_of(matched.model, stresses)
    )
    if request.method == "destructive":
        readings = readings.as_specimens()
    _check_size(readings)
    limit = _limit(scale, readings)
    scale = replace(scale, data=data.noting(*matched.notes))
    scale, readings = _without_failed_at_start(scale, readings, limit)
    paths = scale.paths(limit.direction)
    unfit = {path.name: why for path in paths if (why := _why_not(path, scale, limit))}
    if request.path in unfit:
        others = figures.listed([path.name for path in paths if path.name not in unfit], "or")
        text = f"The {request.path} path takes a logarithm, and cannot take {unfit[request.path]}."
        raise UserError(Problem(f"{text} Correct that, or use the path {others}.", "path"))
    return DegradationProblem(
        request=request,
        model=matched.model,
        life_unit=LifeUnit.of(data.time_unit, matched.model),
        stresses=stresses,
        headers=matched.headers,
        ignored=matched.ignored,
        scale=scale,
        readings=readings,
        limit=limit,
        paths=tuple(path for path in paths if path.name not in unfit),
        unfit=unfit,
    )


def first_value(data: ReadingData) -> float:
    return float(np.median(data.value[data.time == data.time.min()]))


def _data_of(request: DegradationRequest) -> ReadingData:
    data = read(request.data, request.hints, request.model.values, request.only)
    if np.ptp(data.time) == 0:
        raise UserError("Every reading is at one time, so there is no drift. Add a second readout.")
    data = _with_given_stresses(data, request.model)
    if (gone := omitted_rows(data.stresses, request.omit)) is not None:
        gone &= data.of_units_with(data.time > 0)  # Specimens that were not aged serve all levels.
        note = (
            f"Left out by omit={excerpt(request.omit)}: "
            f"{figures.counted(int(gone.sum()), 'reading')}."
        )
        data = data.where(~gone).noting(note)
    if request.method in ("mixed", "pseudo") and not data.is_repeated:
        text = (
            f"method={request.method} needs units that are read more than once, and here each is "
            "read once. Drop it, or name the column of units with unitcol=."
        )
        raise UserError(Problem(text, "method"))
    if request.dist and not data.is_repeated:
        raise UserError(
            Problem("dist is for pseudo times, of which specimens have none. Drop it.", "dist")
        )
    return data


def _with_given_stresses(data: ReadingData, model: Model) -> ReadingData:
    """A test at one level may name it with a key, such as `tstress`, in place of a column."""
    for stress in model.spec.stresses:
        own = [column for column in data.stresses if column.kind in stress.columns]
        if stress.test_key not in model.values:
            if not own:
                text = (
                    f"I found no column of test {stress.name}. Add one, or for a test at one "
                    f"level give {stress.test_key}= and a known constant."
                )
                raise UserError(Problem(text, stress.test_key))
            continue
        value = model.values[stress.test_key]
        if not own:
            values = np.full(len(data.time), value)
            column = StressColumn(stress.name, stress.columns[0], model.unit(stress), values)
            data = replace(data, stresses=(*data.stresses, column))
        elif not any(np.allclose(column.values[data.time > 0], value) for column in own):
            text = f"{quoted(own[0].header)} gives the test {stress.name}. Drop {stress.test_key}."
            raise UserError(Problem(text, stress.test_key))
    return data


def _check_size(readings: Readings) -> None:
    totals = (np.bincount(readings.unit, each) for each in (readings.level, readings.time, None))
    if (schedules := len(distinct_rows(np.column_stack(list(totals)))[0])) > MOST_SCHEDULES:
        raise UserError(
            f"The units have {schedules:,} different sets of a stress and its times, and the limit "
            f"is {MOST_SCHEDULES:,}. Round the times, so that more units share their readouts."
        )


def _limit(scale: Scale, readings: Readings) -> Limit:
    """The trend gives the direction."""
    direction, test = trend(readings)
    if test.p > NO_TREND:
        found = p_words(test.p) if test.is_possible else "too few readings"
        raise UserError(
            f"The readings show no trend with time ({found}), so there is no drift to carry to "
            "the limit. Test for longer or at a higher stress, or use bounds to see what a test "
            "with no failures proves."
        )
    typed = scale.limit
    limit = Limit(direction * typed.size if typed.sign == "±" else typed.value, direction)
    start = 0.0 if scale.is_change else first_value(scale.data)
    if direction * (limit.value - start) > 0:
        return limit
    size = figures.typed(typed.size) + "%" * (typed.unit == "%")
    sign = "+" if direction > 0 else "-"
    change = sign + size if typed.unit == "%" else f"start{sign}{size}"
    text = (
        f"The readings {'rise' if direction > 0 else 'fall'} from about {scale.show(start)}, away "
        f"from the limit of {scale.show(limit.value, 10)}: units start past it, or never reach it. "
        f"Check the limit's sign and unit."
    )
    if start and direction * start < 0 and typed.size >= abs(start) and typed.unit != "%":
        raise UserError(Problem(text, "limit"))
    text += f" For a change from the start, write limit={change}."
    raise UserError(
        Problem(text, "limit"), choices=[Choice(f"A change of {sign}{size}", f"limit={change}")]
    )


def _without_failed_at_start(
    scale: Scale, readings: Readings, limit: Limit
) -> tuple[Scale, Readings]:
    """Such a unit has no life to the limit. A specimen stays, as it is part of the scatter."""
    data = scale.data
    past = (data.time == 0) & (limit.direction * (data.value - limit.value) >= 0)
    if not past.any():
        return scale, readings
    text = f"Past the limit at time 0: {listed(data.unit_names(past))}."
    if readings.is_repeated:
        kept = ~data.of_units_with(past)
        text += " I left those out, so the lives hold only for units that are good when new."
        data, readings = data.where(kept), readings.rows(kept)
    else:
        text += " They count in the scatter, so some units fail when new."
    warnings = (*data.warnings, Caution("starts-past-limit", text))
    return replace(scale, data=replace(data, warnings=warnings)), readings


def _why_not(path: Path, scale: Scale, limit: Limit) -> str:
    data = scale.data
    if (bad := path.takes_time(data.time) & ~path.takes_value(data.value)).any():
        return f"{scale.show(float(data.value[bad][0]))} in {named(data.rows[bad][:1])}"
    return "" if path.takes_value(limit.value) else f"the limit of {scale.show(limit.value)}"
