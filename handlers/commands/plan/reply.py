"""The reply of plan."""

import math
from collections.abc import Iterator
from typing import Any

from engine import demonstration as engine
from handlers.commands.next_command import carried
from handlers.commands.plan.request import PlanRequest
from handlers.commands.plan.solving import Plan, solve
from handlers.commands.plan.success_run import success_run
from handlers.commands.plan.total_time import total_time
from handlers.commands.plan.trade_off import trade_off
from handlers.demonstration.bounds import DemonstratedBounds
from handlers.demonstration.charts import af_charts, trade_off_chart
from handlers.demonstration.time_conversion import duty_words
from handlers.models.facts import kelvin_facts, model_notes, range_facts, share_facts
from handlers.models.laws import SWING, TEMPERATURE
from handlers.reply import figures
from handlers.reply.answer import Fact, NextCommand, Reply
from handlers.reply.chart import Chart
from handlers.reply.errors import Problem, UserError


def answer(request: PlanRequest) -> Reply:
    if request.r and not request.mission:
        return success_run(request, request.r)
    if request.wants_total_time:
        return total_time(request)
    plan = solve(request)
    model, length_key = plan.model, plan.model.spec.length_key
    tables, options = trade_off(request, plan)
    passing = _pass_probability(request, plan)
    bounds = None
    if plan.units and plan.length:
        bounds = DemonstratedBounds.from_units(request, plan.conversion, plan.units, plan.length)
    results: dict[str, Any] = {"hours": None, length_key: plan.length, "units": plan.units}
    results |= {"af": model.af, "options": options, "pass_probability": passing}
    if plan.stress:
        results[plan.stress.test_key] = model.values[plan.stress.test_key]
    shown = _rounded(plan)
    solved = _solved_keys(shown)
    statistical = (
        ("failures", "cl", "beta") if plan.length and (request.target or request.mission) else ()
    )
    return Reply(
        title=_title(plan, shown),
        headline=_headline(request, plan, shown),
        results=results,
        facts=tuple(_facts(request, plan, bounds, passing)),
        tables=tables,
        notes=tuple(model_notes(model)),
        warnings=(*request.cautions(model), *(bounds.cautions() if bounds else ())),
        method=f"{model.title}, {request.shape_words}." if statistical else f"{model.title}.",
        assumed=(
            *(() if model.values else ("af=1",)),
            *statistical,
            *(request.assumed_duty if request.mission else ()),
        ),
        working=(
            *model.working(),
            *_working(request, plan),
            *(bounds.working() if bounds else ()),
        ),
        steps=(
            NextCommand("Enter the outcome", carried(request, "bounds", **solved), opens_form=True),
        ),
        proof=carried(request, "bounds" if request.target else "af", **solved),
        chartable=bool(model.spec.laws or request.target),
    )


def charts(request: PlanRequest) -> list[Chart]:
    if request.wants_total_time or (request.r and not request.mission):
        return []
    plan = solve(request)
    drawn = af_charts(plan.model, request.limits) if plan.stress or not request.target else []
    if request.target and plan.length and plan.units:
        chart = trade_off_chart(
            request.target,
            request.target_words,
            plan.conversion,
            length=plan.length,
            units=plan.units,
            failures=request.failures,
            confidence=request.tail_confidence,
        )
        drawn.insert(0, chart)
    return drawn


def _rounded(plan: Plan) -> Plan:
    """The plan as a person would run it: each solved value rounded to its safe side."""
    model, length = plan.model, plan.length
    if plan.stress:
        key, exact = plan.stress.test_key, plan.model.values[plan.stress.test_key]
        decimals = 1 if plan.stress is TEMPERATURE else 2 - math.floor(math.log10(abs(exact) or 1))
        near = [figures.rounded(exact, decimals, way) for way in ("up", "down")]
        possible = [model.at(**{key: value}) for value in near if value > plan.stress.lowest]
        model = max(possible, key=lambda candidate: candidate.af)
    if length and model.spec.length_key in plan.solved:
        whole = figures.rounded(length, 0, "up") if plan.conversion.counts_cycles else length
        length = float(figures.requirement(whole).replace(",", ""))
    return Plan(model, plan.conversion, length, plan.units, plan.solved, plan.stress)


def _length(plan: Plan, length: float) -> str:
    """One that was solved for rounds up in whichever unit it is shown."""
    is_solved = plan.model.spec.length_key in plan.solved
    return plan.conversion.required(length) if is_solved else plan.conversion.given(length)


def _title(plan: Plan, shown: Plan) -> str:
    parts = ["Test"]
    if shown.units:
        parts.append(figures.counted(shown.units, "unit"))
    if shown.length:
        parts.append(f"for {_length(plan, shown.length)}")
    if plan.stress:
        level = shown.model.show(plan.stress, shown.model.values[plan.stress.test_key])
        parts.append(f"at a swing of {level}" if plan.stress is SWING else f"at {level}")
    return " ".join(parts)


def _headline(request: PlanRequest, plan: Plan, shown: Plan) -> str:
    model = shown.model
    test, use = model.conditions("test"), model.conditions("use")
    length = _length(plan, shown.length) if shown.length else ""
    if shown.length and plan.conversion.shown_unit != "h":
        length += f" ({figures.six_digits(shown.length)} h)"
    if request.target and plan.units:
        failures = request.failures
        allowed = f"at most {figures.counted(failures, 'failure')}" if failures else "no failures"
        where = f" {test}" if model.spec.laws else ""
        return (
            f"A test of {figures.counted(plan.units, 'unit')} for {length}{where} with {allowed} "
            f"would show {request.target_words} {use}, with {figures.percent(request.cl)} "
            f"confidence{request.assumption_words if request.r else ''}."
        )
    if (request.mission and "af" not in request.model.values) or not plan.stress:
        mission = figures.duration(request.mission or 0)
        return f"{length} {test} covers {mission} {use}{duty_words(request.duty)}."
    return f"A test {test} is {figures.factor(plan.model.af)} as fast as aging {use}."


def _facts(
    request: PlanRequest, plan: Plan, bounds: DemonstratedBounds | None, passing: float | None
) -> Iterator[Fact]:
    yield Fact("Acceleration factor", figures.factor(plan.model.af))
    if plan.length:
        yield Fact(
            "Equivalent field life", plan.conversion.life(plan.conversion.equivalent(plan.length))
        )
    if bounds:
        proved = bounds.life_words
        if bounds.reliability is not None and not request.r:
            proved += f" · reliability ≥ {figures.probability(bounds.reliability, 'down')}"
        is_aside = request.is_aging_study and not (request.mtbf or request.fit)
        yield Fact(f"If it passes ({request.confidence_words})", proved, detail=is_aside)
    if passing is not None and request.rtrue:
        label = f"Chance of passing, if truly {figures.percent(request.rtrue)} reliable"
        yield Fact(label, figures.probability(passing))
    if plan.length and (spread := plan.model.sensitivity()):
        most, least = (plan.length * plan.model.af / af for af in (spread.low, spread.high))
        afs = f"{figures.factor(spread.low)} to {figures.factor(spread.high)}"
        shortest, longest = map(plan.conversion.required, (least, most))
        lengths = f"{shortest.split()[0]} to {longest}"
        yield Fact(spread.label, f"AF {afs}: the same aging takes {lengths}")
    else:
        yield from range_facts(plan.model)
    yield from kelvin_facts(plan.model)
    yield from share_facts(plan.model)


def _pass_probability(request: PlanRequest, plan: Plan) -> float | None:
    if not (request.rtrue and request.mission):
        return None
    if not (plan.units and plan.length):
        text = "rtrue needs a number of units. Give units, or a target such as r=95%."
        raise UserError(Problem(text, "units"))
    truth = engine.ReliabilityTarget(request.rtrue, request.mission, request.beta)
    survival = truth.survival(plan.conversion.equivalent(plan.length))
    return engine.pass_probability(units=plan.units, failures=request.failures, survival=survival)


def _working(request: PlanRequest, plan: Plan) -> Iterator[str]:
    if plan.length:
        goal = request.target_words if request.target else "the mission"
        aged = plan.conversion.aging(plan.length)
        aging = f"{figures.figure(aged, digits=6)} {plan.conversion.field_unit}"
        yield (
            f"Solved for {figures.listed(plan.solved)} to meet {goal}: "
            f"{figures.six_digits(plan.length)} {plan.conversion.test_unit} of test is {aging} "
            "under the use stress"
        )


def _solved_keys(plan: Plan) -> dict[str, str]:
    model = plan.model
    values = {"units": str(plan.units), model.spec.length_key: figures.typed(plan.length or 0)}
    if plan.stress:
        values[plan.stress.test_key] = model.write(plan.stress, model.values[plan.stress.test_key])
    return {key: values[key] for key in plan.solved}
