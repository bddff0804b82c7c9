"""The warnings on a degradation analysis."""

import math
from collections.abc import Iterator

import numpy as np

from engine.degradation.checks import Bend
from engine.degradation.choice import CLOSE_LOGLIK, MUCH_SHORTER, Option
from handlers.commands.degradation.analysis import Analysis
from handlers.commands.degradation.problem import DegradationProblem
from handlers.commands.degradation.reach import reach_of
from handlers.commands.degradation.wording import METHODS, life_text
from handlers.estimation.cautions import (
    ignored_stress,
    off_the_line,
    thermal_cautions,
    wrong_direction,
)
from handlers.estimation.wording import p_words
from handlers.models.cautions import af_cautions, input_cautions
from handlers.reply import figures
from handlers.reply.answer import Caution

SIGNIFICANT = 0.01
"""Stricter than the usual 0.05, as one unit's readings are seldom quite independent."""
ENOUGH_UNITS = 9
"""The fewest for which the bounds have been simulated: see docs/degradation.md."""

_BENT = 0.75  # a late slope of less than this share of the early one, or the reverse


def cautions(analysis: Analysis) -> Iterator[Caution]:
    """The gravest first."""
    problem = analysis.problem
    yield from problem.data.warnings
    yield from input_cautions(problem.model)
    yield from _about_the_limit(problem)
    yield from wrong_direction(problem, analysis.fit.constants, "the levels")
    yield from ignored_stress(problem)
    yield from _shape(analysis)
    if problem.use is not None:
        yield from _disagreement(analysis)
        yield from _reach(analysis)
    yield from _bounds(analysis)
    yield from thermal_cautions(problem, analysis.estimates, problem.stresses)


def _about_the_limit(problem: DegradationProblem) -> Iterator[Caution]:
    scale, values, limit = problem.scale, problem.data.value, problem.limit.value
    if not scale.is_change and limit < 0 < values.min():
        text = (
            f"Every reading is above 0, and I took the limit as the value {scale.show(limit, 10)}. "
            f"For a change, write limit=start{problem.request.limit}."
        )
        yield Caution("limit-doubtful", text)
    in_percent = problem.data.value_unit == "%" and problem.request.values is None
    if in_percent and abs(limit) >= 5 and np.abs(values).max() < abs(limit) / 50:
        text = (
            f"No reading is beyond {scale.show(float(np.abs(values).max()))}. A workbook holds 5% "
            "as 0.05: if these are such fractions, add values=fraction."
        )
        yield Caution("limit-doubtful", text)


def _shape(analysis: Analysis) -> Iterator[Caution]:
    problem, path = analysis.problem, analysis.fit.path.name
    bent = sorted((b for b in analysis.bends if b.p < SIGNIFICANT), key=lambda bend: bend.ratio)

    def where(bend: Bend) -> str:
        return (
            f"At {problem.label(problem.stresses[bend.level])}, the"
            if problem.model.spec.laws
            else "The"
        )

    if bent and bent[0].ratio < _BENT:
        text = (
            f"{where(bent[0])} drift levels off: the later readings move more slowly than the "
            f"{path} path allows. None of the paths levels off, so the life may be far off, "
            "either way. Units may also never reach the limit."
        )
        yield Caution("levels-off", text)
    elif bent and bent[-1].ratio > 1 / _BENT:
        text = (
            f"{where(bent[-1])} drift speeds up: the later readings move faster than the {path} "
            "path allows, so the life may be too long. Look at the residuals, and test for longer."
        )
        yield Caution("lack-of-fit", text)
    if analysis.lack_of_fit is None or analysis.lack_of_fit >= SIGNIFICANT:
        return
    if problem.readings.is_repeated:
        yield off_the_line(problem, problem.stresses[analysis.log_afs.argmax()])
    else:
        text = (
            f"The mean readings depart from the model and the {path} path "
            f"({p_words(analysis.lack_of_fit)}), so life at use may be far off. Look at the "
            "residuals, and try another path or omit the harshest level."
        )
        yield Caution("lack-of-fit", text)


def _disagreement(analysis: Analysis) -> Iterator[Caution]:
    problem, choice = analysis.problem, analysis.choice
    chosen, other = choice.chosen, choice.runner_up

    def versus(rival: Option) -> str:
        if max(rival.b10, chosen.b10) <= MUCH_SHORTER * min(rival.b10, chosen.b10):
            return ""
        return f"a B10 of {life_text(problem, rival.b10)}, against {life_text(problem, chosen.b10)}"

    if other and (lives := versus(other)):
        gap = chosen.candidate.behind - other.candidate.behind
        if gap > CLOSE_LOGLIK:
            text = f"The {other.fit.path.name} path fits clearly better, and gives {lives}."
            yield Caution("path-unclear", f"{text} Keep yours only if the mechanism calls for it.")
        elif gap >= -CLOSE_LOGLIK:
            text = (
                f"The readings cannot tell the {chosen.fit.path.name} path from the "
                f"{other.fit.path.name}, which gives {lives}. Choose with path= by the mechanism, "
                "or test for longer."
            )
            yield Caution("path-unclear", text)
    if (other := choice.other_method) and (lives := versus(other)):
        text = (
            f"The methods disagree: by {METHODS[other.method]} there is {lives}. Noise in the "
            "gauge misleads pseudo times, and skewed rates the mixed model. More readouts, or a "
            "more precise gauge, would settle it."
        )
        yield Caution("methods-disagree", text)


def _reach(analysis: Analysis) -> Iterator[Caution]:
    problem = analysis.problem
    if (reach := reach_of(analysis)) and reach.is_far:
        text = (
            f"{reach.words} That far out the {'path' if reach.in_age > 0 else 'law'}, more than "
            "the data, gives the answer, and the bounds do not allow for a wrong one."
        )
        yield Caution("extrapolation", text)
    if problem.age and math.log(problem.age) > analysis.log_oldest:
        reached = problem.life_unit.show_fully(math.exp(analysis.log_oldest), "down")
        text = f"The oldest unit aged as much as {reached} in use, less than the mission."
        yield Caution("mission-beyond-test", text)
    if problem.model.spec.laws and not analysis.log_afs.min() <= 0 <= analysis.log_afs.max():
        nearest = float(analysis.log_afs[np.abs(analysis.log_afs).argmin()])
        yield from af_cautions(math.exp(min(nearest, 700)))


def _bounds(analysis: Analysis) -> Iterator[Caution]:
    problem, fit, b10 = analysis.problem, analysis.fit, analysis.estimates.get("b10")
    if b10 and b10.value and b10.lower is None:
        text = "The readings set no lower bound on B10. Add units, or test for longer."
        yield Caution("few-units", text)
    elif fit.units < ENOUGH_UNITS:
        text = (
            f"With only {figures.counted(fit.units, 'unit')}, the bounds rest on the assumed shape "
            f"of their scatter. Test at least {ENOUGH_UNITS}, and better 18."
        )
        yield Caution("few-units", text)
    if problem.request.bounds == "wald":
        text = "Wald bounds run narrow: the lower one is often too high. Drop bounds=wald."
        yield Caution("bounds-narrow", text)
    elif (
        problem.request.method == "mixed"
        and analysis.choice.chosen.candidate.usual_method == "pseudo"
    ):
        text = (
            "The mixed model takes the units' rates as normal. If they are skewed, its lower "
            "bound is too high. With a gauge this precise, drop method=mixed."
        )
        yield Caution("bounds-narrow", text)
