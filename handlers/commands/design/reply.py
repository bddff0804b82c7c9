"""The reply of design."""

import math
from collections.abc import Iterator
from typing import Any

from engine.design.precision import Plan, rate
from handlers.commands.design import simulated, wording
from handlers.commands.design.caveats import assumed, cautions, method, notes
from handlers.commands.design.charts import has_curve
from handlers.commands.design.inputs import estimated
from handlers.commands.design.rated_plan import RatedPlan, rated_plan
from handlers.commands.design.request import DesignRequest
from handlers.commands.design.tables import levels_table, template
from handlers.commands.design.working import working
from handlers.commands.next_command import carried
from handlers.grammar.statement import Statement, Token
from handlers.models.facts import kelvin_facts
from handlers.reply import figures
from handlers.reply.answer import Fact, NextCommand, Reply, Verdict

_USUAL_WIDTHS = (10, 5, 3, 2, 1.5, 1.2, 1.1)


def answer(request: DesignRequest) -> Reply:
    rated = request.computed(rated_plan)
    results, facts, tables = _results(rated), list(_facts(rated)), [levels_table(rated)]
    if request.runs:
        cases = simulated.cases(rated)
        results["simulation"] = simulated.results(rated, cases)
        facts = [*simulated.facts(rated, cases[0]), *facts]
        tables.append(simulated.table(rated, cases))
    name = wording.quantile_name(request.quantile)
    return Reply(
        title=f"{rated.units:,} units: {name} within a factor of {wording.width(rated.log_width)}",
        headline=_headline(rated),
        results=results,
        verdict=_verdict(rated),
        facts=(*facts, *kelvin_facts(request.model)),
        tables=(*tables, *template(rated)),
        notes=tuple(notes(rated)),
        warnings=tuple(cautions(rated)),
        method=method(rated),
        assumed=tuple(assumed(rated)),
        working=tuple(working(rated)),
        steps=tuple(_steps(rated)),
        chartable=has_curve(rated) or bool(request.runs),
    )


def _headline(rated: RatedPlan) -> str:
    request, model = rated.request, rated.request.model
    finding = (
        f"should give {wording.quantile_name(request.quantile)} life {model.conditions('use')} to "
        f"within a factor of {wording.width(rated.log_width)}, with "
        f"{figures.percent(request.cl)} confidence."
    )
    length = wording.length(request, request.length)
    if request.plan:
        return f"In {length}, your plan {finding}"
    return f"A test of {wording.plan_in_words(model, rated.plan)} for {length} {finding}"


def _verdict(rated: RatedPlan) -> Verdict | None:
    request = rated.request
    if not request.width or not (request.units or request.plan):
        return None
    met = rated.log_width <= math.log(request.width)
    wanted = f"the wanted factor of {figures.precise(request.width)}"
    return Verdict(met, f"The plan {'meets' if met else 'misses'} {wanted}.")


def _facts(rated: RatedPlan) -> Iterator[Fact]:
    request, planning, model = rated.request, rated.planning, rated.request.model
    name = wording.quantile_name(request.quantile)
    if rated.best:
        width = wording.width(rated.margin(rate(planning, rated.best).se_log_life))
        compromise = f"Best plan with {figures.percent(request.middle)} at a middle level"
        label = compromise if len(rated.best.units) == 3 else "Best plan with 2 levels"
        yield Fact(label, f"a factor of {width}, from {wording.plan_in_words(model, rated.best)}")
    if not request.runs:
        low, expected, high = (
            wording.life(request, planning.log_life + side * rated.log_width) for side in (-1, 0, 1)
        )
        yield Fact(f"Bounds if {name} is {expected}, as expected", f"{low} to {high}")
        errors = zip(planning.acceleration.constants, rated.rating.se_constants, strict=True)
        for constant, (value, error) in zip(estimated(model), errors, strict=True):
            margin, given = rated.margin(error), constant.kind.show(model.values[constant.key])
            spread = wording.constant_range(constant, value - margin, value + margin)
            yield Fact(f"Bounds if {constant.symbol} is {given}", spread)
    else:
        yield Fact(f"{name} expected at use", wording.life(request, planning.log_life))
    if (wanted := _next_width(rated)) is not None:
        units = figures.requirement(rated.units_for(wanted))
        yield Fact(
            f"For a factor of {figures.precise(wanted)}", f"{units} units, in the same proportions"
        )


def _next_width(rated: RatedPlan) -> float | None:
    """The width that was asked for, unless the units were solved for it; or a usual tighter one."""
    request = rated.request
    if request.width:
        return request.width if request.units or request.plan else None
    return next((width for width in _USUAL_WIDTHS if math.log(width) < 0.9 * rated.log_width), None)


def _results(rated: RatedPlan) -> dict[str, Any]:
    width = rated.request.width
    constants = zip(estimated(rated.request.model), rated.rating.se_constants, strict=True)
    return {
        **_plan_results(rated, rated.plan),
        "units": rated.units,
        "life": math.exp(rated.planning.log_life),
        **{f"se_{c.key}": error for c, error in constants if c.to_coefficient is float},
        "units_needed": rated.units_for(width) if width else None,
        "best": _plan_results(rated, rated.best) if rated.best else None,
    }


def _plan_results(rated: RatedPlan, plan: Plan) -> dict[str, Any]:
    rating = rate(rated.planning, plan)
    keys = [stress.test_key for stress in rated.request.model.spec.stresses]
    levels = [
        {
            **dict(zip(keys, plan.stresses[level], strict=True)),
            "units": int(units),
            "fail_probability": rating.chance_to_fail[level],
            "expected_failures": rating.expected_failures[level],
        }
        for level, units in enumerate(plan.units)
    ]
    log_width = rated.margin(rating.se_log_life)
    width = math.exp(log_width) if log_width < 700 else None
    return {"levels": levels, "se_log_life": rating.se_log_life, "width": width}


def _steps(rated: RatedPlan) -> Iterator[NextCommand]:
    request, model = rated.request, rated.request.model
    if not request.runs and (runs := min(simulated.USUAL_RUNS, simulated.most_runs(rated))):
        yield NextCommand("Simulate", carried(request, "design", runs=str(runs)))
    # A fit holds any constant or shape that it is given, so the planning values stay behind.
    kept = [stress.use_key for stress in model.spec.stresses]
    kept += [c.key for c in model.spec.constants if c not in estimated(model)]
    given = [Token(i.key, i.typed) for i in model.inputs if i.key in kept and request.token(i.key)]
    dist = [Token("dist", "lognormal")] if request.sigma else []
    fit = Statement("fit", (Token("", model.spec.name), *given, *dist))
    yield NextCommand("Fit the results", str(fit), opens_form=True)
