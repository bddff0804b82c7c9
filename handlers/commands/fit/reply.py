"""The reply of fit, by whichever analysis the request asks for."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

from handlers.commands.fit import checks, wording
from handlers.commands.fit.analysis import Analysis, analyse
from handlers.commands.fit.cautions import cautions
from handlers.commands.fit.charts import charts as draw
from handlers.commands.fit.groups import reply as groups
from handlers.commands.fit.groups.analysis import ByGroup, by_group
from handlers.commands.fit.modes import reply as modes
from handlers.commands.fit.modes.analysis import ByMode, by_mode
from handlers.commands.fit.next_commands import onward
from handlers.commands.fit.notes import all_notes
from handlers.commands.fit.offers import offers, with_offers
from handlers.commands.fit.problem import FitProblem, data_of, problem_of
from handlers.commands.fit.readings import pointing_to_degradation
from handlers.commands.fit.request import FitRequest
from handlers.commands.fit.results import parameters, totals
from handlers.commands.fit.working import working
from handlers.estimation.results import bounded, lives
from handlers.models.facts import kelvin_facts
from handlers.reply.answer import Reply
from handlers.reply.chart import Chart
from handlers.reply.errors import Problem, UserError


def answer(request: FitRequest) -> Reply:
    match found := request.computed(_analysis):
        case ByMode():
            problem, reply = found.whole, modes.reply(found)
        case ByGroup():
            problem, reply = found.whole, groups.reply(found)
        case Analysis():
            problem, reply = found.problem, _reply(found)
    offered = list(offers(problem))
    return replace(
        reply,
        facts=(*reply.facts, *(replace(f, detail=True) for f in kelvin_facts(problem.model))),
        warnings=(*(offer.caution for offer in offered if offer.caution), *reply.warnings),
        assumed=_assumed(problem),
        steps=(*(offer.step for offer in offered), *reply.steps),
    )


def charts(request: FitRequest) -> list[Chart]:
    match found := request.computed(_analysis):
        case ByMode():
            return list(modes.charts(found))
        case ByGroup():
            return list(groups.charts(found))
        case Analysis():
            return list(draw(found))


def _analysis(request: FitRequest) -> Analysis | ByMode | ByGroup:
    with pointing_to_degradation(request.data, request.statement.tokens):
        selection, data = request.selection, data_of(request)
    if data.profiles and selection.groups:
        text = "groups and steps do not combine. Fit each group by itself, as with only=Supplier:A."
        raise UserError(Problem(text, "groups"))
    try:
        problem = problem_of(request, data)
    except UserError as error:
        raise with_offers(error, data) from None
    if selection.modes:
        return by_mode(problem, data)
    return by_group(problem, data) if selection.groups else analyse(problem)


def _reply(analysis: Analysis) -> Reply:
    following = onward(analysis)
    return Reply(
        title=wording.title(analysis),
        headline=wording.headline(analysis),
        results=_results(analysis),
        facts=tuple(wording.facts(analysis)),
        tables=tuple(checks.tables(analysis)),
        notes=(*all_notes(analysis), *following.notes),
        warnings=tuple(cautions(analysis)),
        method=wording.method(analysis),
        working=tuple(working(analysis)),
        steps=following.steps,
        checks=checks.outcomes(analysis),
    )


def _assumed(problem: FitProblem) -> tuple[str, ...]:
    request = problem.request
    keys = ["cl", "sides"] + ["bounds"] * (not request.has_prior)
    if not (request.beta or request.sigma):
        keys.insert(0, "dist")
    if request.mission:
        keys.append("duty")
    if problem.data.time_unit is None:
        keys.append(f"timeunit={problem.life_unit.unit}")
    return tuple(keys)


def _results(analysis: Analysis) -> dict[str, Any]:
    levels = zip_longest(checks.level_results(analysis), map(bounded, analysis.afs))
    ranking = () if analysis.is_posterior else analysis.ranking
    return totals(analysis.problem, analysis) | {
        "common_shape_p": analysis.common_shape.p if analysis.common_shape else None,
        "lack_of_fit_p": analysis.lack_of_fit.p if analysis.lack_of_fit else None,
        "parameters": parameters(analysis),
        "life": lives(analysis.estimates),
        "levels": [level | {"af": af} for level, af in levels],
        "ranking": [{"dist": f.dist.name, "loglik": f.loglik, "aic": f.aic} for f in ranking],
    }
