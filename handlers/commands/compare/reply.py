"""The reply of compare."""

from collections.abc import Iterator, Sequence
from typing import Any

from engine.demonstration import reaches
from handlers.commands.compare.coverage import Coverage, coverages, covering_test, limiting, margins
from handlers.commands.compare.request import CompareRequest
from handlers.commands.next_command import carried
from handlers.demonstration.bounds import outcome_words
from handlers.demonstration.time_conversion import duty_words
from handlers.models.facts import kelvin_facts, model_notes
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact, NextCommand, Reply, Table, Verdict
from handlers.reply.figures import six_digits


def answer(request: CompareRequest) -> Reply:
    found = coverages(request.mechanisms, request.hours)
    index = limiting(found)
    worst, weakest = found[index], _weakest(found)
    hours, cycles = covering_test(found)
    needed = [
        f"{figures.requirement(n)} {unit}" for n, unit in ((hours, "h"), (cycles, "cycles")) if n
    ]
    proves = weakest.bounds if weakest else None
    return Reply(
        title=f"Limiting mechanism: {worst.title}",
        headline=_headline(request, worst, needed, _duties(found)),
        results={
            "limiting": index,
            "required_hours": hours,
            "required_cycles": cycles,
            "reliability_lower": proves.reliability if proves else None,
            "mechanisms": [_result(each) for each in found],
        },
        verdict=_verdict(found, request.mission),
        facts=tuple(_facts(worst, weakest)),
        tables=(_table(found),),
        notes=tuple(_notes(found, bounded=bool(proves))),
        warnings=tuple(_cautions(found, worst)),
        method="Each mechanism by its own model" + (f", {_shapes(found)}." if proves else "."),
        assumed=(*(("failures", "cl", *_beta(found)) if proves else ()), *_duty(found)),
        working=tuple(line for each in found for line in _working(each)),
        steps=(NextCommand("Plan a test for all", carried(request, "plan"), opens_form=True),),
    )


def _weakest(found: Sequence[Coverage]) -> Coverage | None:
    """The mechanism with the smallest bound on reliability, or with no mission on life."""
    bounds = [
        each.bounds.b10 if each.bounds.reliability is None else each.bounds.reliability
        for each in found
        if each.bounds
    ]
    return found[bounds.index(min(bounds))] if bounds else None


def _headline(request: CompareRequest, worst: Coverage, needed: Sequence[str], duty: str) -> str:
    limits = f"The limiting mechanism is {worst.letter} ({worst.title})"
    if request.mission:
        count = len(request.mechanisms)
        return (
            f"{limits}. A test of {' and '.join(needed)} covers "
            f"{figures.duration(request.mission)} for {'both' if count == 2 else f'all {count}'}"
            f"{duty}."
        )
    if worst.length:
        life = worst.conversion.life(worst.conversion.equivalent(worst.length), "down")
        return f"{limits}: for it, the test is equivalent to only {life} in use{duty}."
    return (
        f"{limits}: it has the lowest acceleration factor, {figures.factor(worst.conversion.af)}."
    )


def _duties(found: Sequence[Coverage]) -> str:
    words = {duty_words(each.request.duty) for each in found}
    return words.pop() if len(words) == 1 else ", each at its own duty"


def _result(each: Coverage) -> dict[str, Any]:
    conversion, bounds = each.conversion, each.bounds
    timed = each.length if conversion.tells_time else None
    return {
        "name": each.title,
        "model": each.request.model.spec.name or None,
        "af": conversion.af,
        "equivalent_hours": conversion.equivalent(timed) if timed else None,
        "required_hours": each.required_hours,
        "required_cycles": each.required if conversion.counts_cycles else None,
        "coverage": each.coverage,
        "reliability_lower": bounds.reliability if bounds else None,
    }


def _verdict(found: Sequence[Coverage], mission: float | None) -> Verdict | None:
    if not (mission and found[0].length):
        return None
    short = [each.name for each in found if not reaches(each.coverage or 0, 1)]
    if short:
        return Verdict(False, f"The test as given falls short for {figures.listed(short)}.")
    return Verdict(True, "The test as given covers the mission for every mechanism.")


def _facts(worst: Coverage, weakest: Coverage | None) -> Iterator[Fact]:
    if weakest and (bounds := weakest.bounds):
        request = weakest.request
        proved = f"B10 life ≥ {weakest.conversion.life(bounds.b10, 'down')}"
        if request.mission and bounds.reliability is not None:
            least = figures.probability(bounds.reliability, "down")
            proved = f"reliability ≥ {least} at {figures.duration(request.mission)}"
        outcome = outcome_words(request.units or 0, request.failures)
        yield Fact(f"If {outcome} ({request.confidence_words})", f"Whole part: {proved}")
    model, letter = worst.request.model, worst.letter
    if spread := model.sensitivity():
        text = f"AF {figures.factor(spread.low)} to {figures.factor(spread.high)}"
        if worst.required:
            most, fewest = (worst.required * model.af / af for af in (spread.low, spread.high))
            text += f", so {worst.conversion.required(fewest)} to {worst.conversion.required(most)}"
        yield Fact(f"{letter}: {spread.label}", text)
    for fact in kelvin_facts(model):
        yield Fact(f"{letter}: {fact.label}", fact.text)


def _table(found: Sequence[Coverage]) -> Table:
    columns = {"Mechanism": [each.name for each in found], "AF": list(map(_af, found))}
    if found[0].required:
        columns["Test needed"] = [each.conversion.required(each.required or 0) for each in found]
    if found[0].length:
        lives = ((each.conversion, each.conversion.equivalent(each.length or 0)) for each in found)
        columns["Equivalent life"] = [conversion.life(life, "down") for conversion, life in lives]
    if found[0].required:
        columns["Coverage"] = list(map(_margin, margins(found)))
    return Table("Mechanisms", tuple(columns), tuple(zip(*columns.values(), strict=True)))


def _af(each: Coverage) -> str:
    """With both ends, where the constants were given a range."""
    model = each.request.model
    spread = model.sensitivity() if model.ranges else None
    ends = f" ({figures.figure(spread.low)} to {figures.figure(spread.high)})" if spread else ""
    return figures.figure(model.af) + ends


def _margin(coverage: float) -> str:
    if not reaches(coverage, 1):
        return f"{figures.figure(coverage, 'down')}× (under)"
    shown = figures.figure(coverage, "down")
    return "1× (just)" if shown == "1" else f"{shown}× (over)"


def _notes(found: Sequence[Coverage], *, bounded: bool) -> Iterator[str]:
    conditions: dict[str, set[float]] = {}
    for each in found:
        model = each.request.model
        for stress in model.spec.stresses:
            conditions.setdefault(stress.test_key, set()).add(model.values[stress.test_key])
        yield from (f"{each.name}: {note}" for note in model_notes(model))
        if each.length and each.conversion.counts_cycles and not each.request.cycles:
            yield f"{each.name}: the test's hours are {six_digits(each.length)} cycles."
    if differing := [key for key, values in conditions.items() if len(values) > 1]:
        yield (
            f"The mechanisms differ in {figures.listed(differing)}, so each needs its time at its "
            f"own conditions{', and the bound needs every unit to face them all' * bounded}."
        )
    if found[0].required and not bounded:
        yield "Give units and the test's length for a bound on the whole part."


def _cautions(found: Sequence[Coverage], worst: Coverage) -> Iterator[Caution]:
    """The answer rests on the AF of the limiting mechanism, so only that one can be too high."""
    earned: dict[Caution, list[str]] = {}
    for each in found:
        proof = each.bounds.cautions() if each.bounds else ()
        for caution in (*each.request.cautions(each.request.model), *proof):
            if each is worst or caution.code not in ("af-high", "mission-beyond-test"):
                earned.setdefault(caution, []).append(each.letter)
    for caution, letters in earned.items():
        which = f"Mechanism{'s' * (len(letters) > 1)} {figures.listed(letters)}: "
        yield caution if len(letters) == len(found) else Caution(caution.code, which + caution.text)


def _shapes(found: Sequence[Coverage]) -> str:
    return " or ".join(dict.fromkeys(each.request.shape_words for each in found))


def _beta(found: Sequence[Coverage]) -> tuple[str, ...]:
    return ("beta",) if any("beta" not in each.request.model_fields_set for each in found) else ()


def _duty(found: Sequence[Coverage]) -> tuple[str, ...]:
    return ("duty",) if any(each.request.duty == 1 for each in found) else ()


def _working(each: Coverage) -> Iterator[str]:
    request, conversion = each.request, each.conversion
    lines = request.model.working()
    if request.mission and each.required:
        cycles_a_day = (
            f" · {six_digits(conversion.cycles_a_day)} / 24 h" if conversion.cycles_a_day else ""
        )
        lines.append(
            f"Test needed = {six_digits(request.mission)} h · "
            f"{figures.percent(request.duty)} duty{cycles_a_day}"
            f" / {six_digits(conversion.af)} = {conversion.given(each.required)}"
        )
    lines += each.bounds.working() if each.bounds else ()
    yield from (f"{each.name}: {line}" for line in lines)
