"""The reply of degradation."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from engine.degradation.choice import Option
from engine.degradation.pseudo import PseudoTimes
from engine.degradation.random_lines import RandomLines
from handlers.commands.degradation import wording
from handlers.commands.degradation.analysis import Analysis, analyse
from handlers.commands.degradation.cautions import cautions
from handlers.commands.degradation.next_commands import onward
from handlers.commands.degradation.reach import reach_notes
from handlers.commands.degradation.request import DegradationRequest
from handlers.commands.degradation.tables import finite, ranking, tables
from handlers.commands.degradation.working import working
from handlers.estimation.results import bounded, lives
from handlers.estimation.wording import p_words
from handlers.models.facts import kelvin_facts
from handlers.reply import figures
from handlers.reply.answer import Reply


def answer(request: DegradationRequest) -> Reply:
    analysis = request.computed(analyse)
    problem, following = analysis.problem, onward(analysis)
    assumed = ["cl", "sides", "bounds"] + ["duty"] * bool(request.mission)
    assumed += ["dist=lognormal"] * (analysis.choice.chosen.method == "pseudo")
    assumed += [f"timeunit={problem.life_unit.unit}"] * (problem.data.time_unit is None)
    return Reply(
        title=wording.title(analysis),
        headline=wording.headline(analysis),
        results=_results(analysis),
        facts=(
            *wording.facts(analysis),
            *(replace(f, detail=True) for f in kelvin_facts(problem.model)),
        ),
        tables=tuple(tables(analysis)),
        notes=(*reach_notes(analysis), *wording.notes(analysis), *following.notes),
        warnings=tuple(cautions(analysis)),
        method=wording.method(analysis),
        assumed=tuple(assumed),
        working=tuple(working(analysis)),
        steps=following.steps,
        checks=tuple(_checks(analysis)),
    )


def _checks(analysis: Analysis) -> Iterator[str]:
    problem, p = analysis.problem, analysis.lack_of_fit
    against = "a free rate for each level" if problem.readings.is_repeated else "the mean readings"
    if p is not None:
        yield f"Lack-of-fit test, against {against}: {p_words(p)}."
    elif len(problem.stresses) > 1:
        yield "Lack-of-fit test: not done, as there are too few levels or readings."
    if problem.unfit:
        paths = [f"{name} ({why})" for name, why in problem.unfit.items()]
        yield f"Not ranked, for a value that has no logarithm: {figures.listed(paths)}."


def _results(analysis: Analysis) -> dict[str, Any]:
    problem, choice, found = analysis.problem, analysis.choice, analysis.estimates
    fit = analysis.fit

    def brief(other: Option | None) -> dict[str, Any] | None:
        if other is None:
            return None
        b10 = None if problem.use is None else finite(other.b10)
        return {"method": other.method, "path": other.fit.path.name, "b10": b10}

    return {
        "method": choice.chosen.method,
        "path": fit.path.name,
        "dist": fit.fit.dist.name if isinstance(fit, PseudoTimes) else None,
        "units": problem.readings.units,
        "readings": len(problem.readings.value),
        "time_unit": problem.life_unit.unit,
        "limit": problem.limit.value,
        "direction": problem.limit.direction,
        "parameters": {c.key: bounded(found[c.key]) for c in problem.model.spec.constants},
        "life": lives(found) | {"failed": bounded(found.get("failed"))},
        "line": asdict(fit.line(problem.at)) if isinstance(fit, RandomLines) else None,
        "lack_of_fit_p": analysis.lack_of_fit,
        "ranking": ranking(analysis),
        "runner_up": brief(choice.runner_up),
        "other_method": brief(choice.other_method),
        "in_place_of": brief(None if choice.chosen is choice.usual else choice.usual),
    }
