"""The reply of fit."""

import math
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from engine.life.bounds import Estimate
from handlers.commands.fit import checks, wording
from handlers.commands.fit.analysis import Analysis, analyse
from handlers.commands.fit.cautions import cautions
from handlers.commands.fit.charts import charts as draw
from handlers.commands.fit.next_commands import onward
from handlers.commands.fit.problem import problem_of
from handlers.commands.fit.request import FitRequest
from handlers.commands.fit.working import working
from handlers.models.facts import kelvin_facts
from handlers.reply.answer import Reply
from handlers.reply.chart import Chart


def answer(request: FitRequest) -> Reply:
    analysis = request.computed(_analysis)
    following = onward(analysis)
    return Reply(
        title=wording.title(analysis),
        headline=wording.headline(analysis),
        results=_results(analysis),
        facts=(
            *wording.facts(analysis),
            *(replace(fact, detail=True) for fact in kelvin_facts(analysis.problem.model)),
        ),
        tables=tuple(checks.tables(analysis)),
        notes=(*checks.notes(analysis), *following.notes),
        warnings=tuple(cautions(analysis)),
        method=wording.method(analysis),
        assumed=_assumed(analysis),
        working=tuple(working(analysis)),
        steps=following.steps,
        checks=checks.outcomes(analysis),
    )


def charts(request: FitRequest) -> list[Chart]:
    return list(draw(request.computed(_analysis)))


def _analysis(request: FitRequest) -> Analysis:
    return analyse(problem_of(request))


def _assumed(analysis: Analysis) -> tuple[str, ...]:
    problem, request = analysis.problem, analysis.problem.request
    keys = ["cl", "sides", "bounds"]
    if not request.known_sigma:
        keys.insert(0, "dist")
    if request.mission:
        keys.append("duty")
    if problem.data.time_unit is None:
        keys.append(f"timeunit={problem.life_unit.unit}")
    return tuple(keys)


def _results(analysis: Analysis) -> dict[str, Any]:
    problem, fit, found = analysis.problem, analysis.fit, analysis.estimates
    parameters = [*(constant.key for constant in problem.model.spec.constants), "shape", "scale"]
    levels = checks.level_results(analysis)
    lives = ("b10", "b50", "mean", "reliability", "quantile")
    afs = map(_bounded, analysis.afs)
    return {
        "units": problem.data.units,
        "failures": problem.data.failures,
        "dist": fit.dist.name,
        "loglik": fit.loglik,
        "aic": fit.aic,
        "common_shape_p": analysis.common_shape.p if analysis.common_shape else None,
        "lack_of_fit_p": analysis.lack_of_fit.p if analysis.lack_of_fit else None,
        "parameters": {key: _bounded(found.get(key)) for key in parameters},
        "life": {key: _bounded(found.get(key)) for key in lives},
        "time_unit": problem.life_unit.unit,
        "levels": [level | {"af": af} for level, af in zip_longest(levels, afs)],
        "ranking": [
            {"dist": f.dist.name, "loglik": f.loglik, "aic": f.aic} for f in analysis.ranking
        ],
    }


def _bounded(found: Estimate | None) -> dict[str, float | None] | None:
    if found is None:
        return None
    value = found.value if math.isfinite(found.value) else None
    return {"value": value, "lower": found.lower, "upper": found.upper}
