"""The reply of sweep."""

import math
from collections.abc import Iterator, Sequence

from engine.demonstration import reaches
from engine.laws import ZERO_CELSIUS_IN_KELVIN
from handlers.commands.next_command import carried
from handlers.commands.sweep.charts import life_unit, sweep_charts, unit_of_varied
from handlers.commands.sweep.request import Row, SweepRequest, Varied
from handlers.demonstration.time_conversion import duty_words
from handlers.grammar import quantities as kinds
from handlers.grammar.numbers import unit_of
from handlers.grammar.units import FAHRENHEIT_PER_KELVIN, degree_scale
from handlers.models.cautions import (
    af_cautions,
    ea_cautions,
    kelvin_cautions,
    limit_cautions,
    swing_cautions,
)
from handlers.models.facts import model_notes
from handlers.models.laws import EA, TEMPERATURE
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact, NextCommand, Reply, Table, Verdict
from handlers.reply.chart import Chart
from handlers.reply.figures import six_digits

Column = tuple[str, Sequence[str], Sequence[float | str]]
"""Its heading, its cells as shown, and the same unrounded."""


def answer(request: SweepRequest) -> Reply:
    model, along, curves = request.model, request.along, request.rows()
    rows = [row for curve in curves for row in curve]
    afs = [row.af for row in rows]
    last = curves[0][-1]
    formula, numbers = model.at(**last.varied).working()
    return Reply(
        title=f"Acceleration factor {_span(figures.factor(min(afs)), figures.factor(max(afs)))}",
        headline=_headline(request, rows),
        results={"rows": [_result(request, row) for row in rows]},
        verdict=_verdict(request, rows, request.mission) if request.mission else None,
        facts=tuple(_facts(request, last)),
        tables=(_table(request, rows),),
        notes=(*_notes(request), *model_notes(model)),
        warnings=tuple(_cautions(request, rows)),
        method=f"{model.title}."
        if request.is_list
        else f"{model.title}, in steps of {request.stride[0]}.",
        assumed=(model.spec.length_key, *request.assumed_duty),
        working=(
            formula,
            f"At {along.name} = {along.show(along.values[-1])}: {numbers}",
            "Equivalent field life = test length · AF / duty",
        ),
        steps=(_step(request, last),),
    )


def charts(request: SweepRequest) -> list[Chart]:
    rows = [row for curve in request.rows() for row in curve]
    return sweep_charts(request, _headline(request, rows))


def _headline(request: SweepRequest, rows: Sequence[Row]) -> str:
    along, curves, conversion = request.along, request.curves, rows[0].conversion
    lives = [row.life for row in rows]
    lengths = {row.length for row in rows}
    test = f"a test of {conversion.given(lengths.pop())}" if len(lengths) == 1 else "the test"
    duties = {row.conversion.duty for row in rows}
    duty = duty_words(duties.pop()) if len(duties) == 1 else ""
    each = f" and {len(curves.values)} values of {curves.name}" if curves else ""
    return (
        f"With {along.name} from {along.show(along.values[0])} to {along.show(along.values[-1])}"
        f"{each}, {test} is equivalent to "
        f"{_span(conversion.life(min(lives)), conversion.life(max(lives)))} in use{duty}."
    )


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def _result(request: SweepRequest, row: Row) -> dict[str, float | None]:
    conversion = row.conversion
    result: dict[str, float | None] = {**row.varied, "af": row.af}
    result["equivalent_hours"] = row.life if conversion.tells_time else None
    if conversion.counts_cycles:
        result["equivalent_cycles"] = row.length * row.af
    if request.mission:
        result[f"required_{request.model.spec.length_key}"] = conversion.covering(request.mission)
    return result


def _verdict(request: SweepRequest, rows: Sequence[Row], mission: float) -> Verdict:
    enough = [row for row in rows if reaches(row.length, row.conversion.covering(mission))]
    covering = [row for row in enough if not _passed_limits(request, row)]
    within = " within the limits" if request.limits else ""
    text = (
        f"The mission of {figures.duration(mission)} is covered{within} "
        f"in {len(covering):,} of {len(rows):,} rows"
    )
    if 0 < len(covering) < len(rows):
        least = min(covering, key=lambda row: row.life)
        text += f", most narrowly at {_where(request, least)}"
    return Verdict(bool(covering), f"{text}.")


def _passed_limits(request: SweepRequest, row: Row) -> list[str]:
    tested = row.varied.get(TEMPERATURE.test_key, request.model.values.get(TEMPERATURE.test_key, 0))
    return [name for name, limit in request.limits.items() if tested > limit + 1e-9]


def _where(request: SweepRequest, row: Row) -> str:
    varied = filter(None, (request.along, request.curves))
    return ", ".join(f"{each.name} {each.show(row.varied[each.name])}" for each in varied)


def _facts(request: SweepRequest, last: Row) -> Iterator[Fact]:
    model = request.model
    for side, key in (("Use", TEMPERATURE.use_key), ("Test", TEMPERATURE.test_key)):
        if key in model.values and key != request.along.name:
            shown = (f"{figures.celsius(t)} ({figures.kelvin(t)})" for t in _values(request, key))
            yield Fact(f"{side} temperature", " · ".join(shown))
    if request.shows_doubt and (spread := model.at(**last.varied).sensitivity()):
        afs = f"{figures.factor(spread.low)} to {figures.factor(spread.high)}"
        yield Fact(spread.label, f"{afs} at {_where(request, last)}")


def _values(request: SweepRequest, key: str) -> Sequence[float]:
    """Every value that a key of the model takes."""
    for varied in (request.along, request.curves):
        if varied and varied.name == key:
            return varied.values
    return [request.model.values[key]]


def _table(request: SweepRequest, rows: Sequence[Row]) -> Table:
    unit, size = life_unit(rows)
    afs = [row.af for row in rows]
    lives = [row.life / size for row in rows]
    columns = [
        *_varied_columns(request, rows),
        ("AF", list(map(figures.figure, afs)), afs),
        (f"Life ({unit})", list(map(figures.figure, lives)), lives),
    ]
    if request.mission:
        needed = [row.conversion.covering(request.mission) for row in rows]
        heading = f"Test needed ({rows[0].conversion.test_unit})"
        columns.append((heading, list(map(figures.requirement, needed)), needed))
    if request.limits:
        passed = [", ".join(_passed_limits(request, row)) for row in rows]
        columns.append(("Over limit", passed, passed))
    headings, shown, exact = zip(*columns, strict=True)
    return Table(
        "Acceleration factor and equivalent field life",
        headings,
        tuple(zip(*shown, strict=True)),
        tuple(zip(*exact, strict=True)),
        "Download CSV",
        key_columns=2 if request.curves else 1,
    )


def _varied_columns(request: SweepRequest, rows: Sequence[Row]) -> Iterator[Column]:
    def column(heading: str, varied: Varied, scale: float = 1, offset: float = 0) -> Column:
        exact = {value: value * scale + offset for value in varied.values}
        show = _degrees if varied.stress is TEMPERATURE else six_digits
        shown = {value: show(exact[value]) for value in exact}
        taken = [row.varied[varied.name] for row in rows]
        return heading, [shown[value] for value in taken], [exact[value] for value in taken]

    along = request.along
    for varied in filter(None, (request.curves, along)):
        if varied.key.kind in (kinds.HUMIDITY, kinds.SHARE):
            yield column(f"{varied.name} (%)", varied, 100)
        else:
            unit = unit_of_varied(varied)
            yield column(f"{varied.name} ({unit})" if unit else varied.name, varied)
    if along.stress is TEMPERATURE:
        if request.span and degree_scale(unit_of(request.span.end)) == "F":
            yield column("°F", along, FAHRENHEIT_PER_KELVIN, 32)
        yield column("K", along, 1, ZERO_CELSIUS_IN_KELVIN)


def _degrees(value: float) -> str:
    return f"{round(value, 2):g}"


def _notes(request: SweepRequest) -> Iterator[str]:
    *_, before, end = request.along.values
    if not (request.is_list or math.isclose(end - before, request.stride[1], rel_tol=1e-6)):
        yield "The step does not divide the range, so the last step is shorter."


def _cautions(request: SweepRequest, rows: Sequence[Row]) -> Iterator[Caution]:
    """Each warning once, for the row that earns it most."""
    model = request.model
    if EA.key in model.values and EA.key not in model.built_in:
        eas = _values(request, EA.key)
        yield from [*ea_cautions(min(eas)), *ea_cautions(max(eas))][:1]
    if model.spec.has_temperature:
        typed = (t.value for t in request.statement.pairs if t.key == TEMPERATURE.use_key)
        uses = (end for value in typed for end in request.ends_of(value))
        suspect = (kelvin_cautions("tuse", use, kinds.TEMPERATURE.read(use)) for use in uses)
        yield from [caution for cautions in suspect for caution in cautions][:1]
        yield from limit_cautions(max(_values(request, TEMPERATURE.test_key)), request.limits)
    yield from swing_cautions(model.at(**rows[-1].varied))
    afs = [row.af for row in rows]
    if any(af_cautions(min(*afs, 1))):
        gentle = sum(any(af_cautions(af)) for af in afs if af < 1)
        text = f"In {gentle:,} of {len(rows):,} rows the test is gentler than the field."
        yield Caution("af-below-one", text)
    yield from af_cautions(max(*afs, 1))


def _step(request: SweepRequest, row: Row) -> NextCommand:
    varied = filter(None, (request.along, request.curves))
    values = {each.name: each.write(row.varied[each.name]) for each in varied}
    return NextCommand(
        "Calculate one point", carried(request, "af", "step", **values), opens_form=True
    )
