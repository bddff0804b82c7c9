"""The answer in words: its title, its headline and its facts."""

import math
from collections.abc import Iterator

from engine.degradation.choice import CLOSE_LOGLIK, MUCH_SHORTER, Option
from engine.degradation.paths import Path
from engine.degradation.pseudo import PseudoTimes
from engine.life.bounds import Estimate
from handlers.commands.degradation.analysis import Analysis
from handlers.commands.degradation.problem import DegradationProblem
from handlers.commands.degradation.scale import Scale
from handlers.estimation.wording import (
    add_use,
    b10_sentence,
    b10_title,
    constant_facts,
    constant_text,
    dist_name,
    held_note,
    life_facts,
    mission_text,
    time_notes,
)
from handlers.reply import figures
from handlers.reply.answer import Fact
from handlers.reply.figures import Rounding

METHODS = {
    "mixed": "the mixed model",
    "pseudo": "pseudo times",
    "destructive": "the destructive model",
}


def title(analysis: Analysis) -> str:
    problem, found = analysis.problem, analysis.estimates
    if "b10" not in found:
        constants = [
            f"{t.constant.symbol} {constant_text(t.constant, found)}" for t in problem.free
        ]
        return ", ".join(constants) or "Degradation fit"
    if 0 < found["b10"].value < math.inf:
        return b10_title(problem, found["b10"].value)
    return f"No B10 life{problem.at_use}"


def headline(analysis: Analysis) -> str:
    problem, found, choice = analysis.problem, analysis.estimates, analysis.choice
    constants = [f"{t.constant.symbol} = {constant_text(t.constant, found)}" for t in problem.free]
    basis = f"on the {analysis.fit.path.name} path"
    if "b10" not in found:
        return (
            f"The readings give {figures.listed(constants) or 'a fit'} {basis}. {add_use(problem)}"
        )
    kind = "a change" if problem.scale.is_change else "the limit"
    limit = f"{kind} of {problem.scale.show(problem.limit.value, 10)}"
    if found["b10"].value == 0:
        return f"By the fit, over 10% of units are past {limit} from the start, {basis}."
    life = b10_sentence(problem, found["b10"], verb=f"reach {limit}")
    if choice.chosen is choice.usual:
        return f"{life} That is {basis}{f', with {figures.listed(constants)}' * bool(constants)}."
    return (
        f"{life} That is the safe answer, from {described(choice.chosen)}: "
        f"{described(choice.usual)} gives {life_text(problem, choice.usual.b10)}."
    )


def described(option: Option) -> str:
    method = "" if option.method == "destructive" else f" by {METHODS[option.method]}"
    return f"the {option.fit.path.name} path{method}"


def life_text(problem: DegradationProblem, life: float) -> str:
    return problem.life_unit.show(life) if math.isfinite(life) else "no finite life"


def formula(path: Path, scale: Scale) -> tuple[str, str]:
    """g and h, as they are written."""
    value = "change" if scale.is_change else "value"
    if path.takes_log:
        inside = f"{figures.figure(-path.origin, digits=6)} + {value}" if path.origin else value
        value = f"ln({inside})" if path.sign > 0 else f"−ln(−{inside})"
    return value, {1: "t", 0.5: "√t", 0: "ln t"}[path.time_power]


def facts(analysis: Analysis) -> Iterator[Fact]:
    problem, found = analysis.problem, analysis.estimates
    if failed := found.get("failed"):
        yield Fact(
            f"Past the limit at {mission_text(problem)}", _share(failed, problem.request.sides)
        )
    yield from life_facts(problem, {key: found[key] for key in found.keys() - {"reliability"}})
    yield from constant_facts(problem, found)
    g, h = formula(analysis.fit.path, problem.scale)
    yield Fact("Path", f"{analysis.fit.path.name}: {g} is straight in {h}")
    yield from _alternatives(analysis)
    yield Fact("Data", problem.counts)


def _share(found: Estimate, sides: int) -> str:
    def show(share: float, rounding: Rounding = "nearest") -> str:
        return "<0.001%" if share < 1e-5 else figures.probability(share, rounding)

    low, high = (
        show(found.lower or 0, "down"),
        show(1 if found.upper is None else found.upper, "up"),
    )
    bounds = f"at most {high.lstrip('<')}" if sides == 1 or low[0] == "<" else f"{low} to {high}"
    return f"{show(found.value)} ({bounds})"


def _alternatives(analysis: Analysis) -> Iterator[Fact]:
    problem, choice = analysis.problem, analysis.choice

    def answer(option: Option) -> str:
        if problem.use is not None:
            return f"B10 {life_text(problem, option.b10)}"
        pairs = zip(problem.free, option.fit.constants.tolist(), strict=True)
        return (
            ", ".join(
                f"{term.constant.symbol} {figures.figure(term.constant.from_coefficient(value))}"
                for term, value in pairs
            )
            or "a fit"
        )

    if other := choice.runner_up:
        gap = other.candidate.behind - choice.chosen.candidate.behind
        fits = "about as well" if abs(gap) <= CLOSE_LOGLIK else "worse" if gap > 0 else "better"
        label = "Next best path" if gap >= 0 else "Best-fitting path"
        yield Fact(label, f"{other.fit.path.name}: {answer(other)} (fits {fits})")
    if problem.readings.is_repeated:
        name = METHODS["mixed" if choice.chosen.method == "pseudo" else "pseudo"]
        other = choice.other_method
        yield Fact(f"By {name}", answer(other) if other else "No fit to these readings")


def method(analysis: Analysis) -> str:
    problem, fit = analysis.problem, analysis.fit
    request, model = problem.request, problem.model
    if isinstance(fit, PseudoTimes):
        how = f"{dist_name(fit.fit.dist)} pseudo failure times"
    elif problem.readings.is_repeated:
        how = "a mixed model with a normal start and slope for each unit"
    else:
        how = "destructive readings with normal scatter"
    kind = "Wald" if request.bounds == "wald" else "likelihood-ratio, corrected for a small sample"
    each = " (each bound holds by itself)" if request.sides == 1 else ""
    return (
        f"{model.title if model.spec.laws else 'No acceleration'}, the {fit.path.name} path, "
        f"{how}, by maximum likelihood. Bounds are {kind}, {request.confidence_words}{each}."
    )


def notes(analysis: Analysis) -> Iterator[str]:
    problem, choice = analysis.problem, analysis.choice
    if choice.chosen is not choice.usual and problem.use is not None:
        yield "The bounds on life take in both of those fits."
    if (other := choice.runner_up) and MUCH_SHORTER * other.b10 < choice.chosen.b10:
        gap = other.candidate.behind - choice.chosen.candidate.behind
        if CLOSE_LOGLIK < gap < math.inf:
            yield (
                f"The {other.fit.path.name} path gives a shorter life, but the readings rule it "
                f"out: its log-likelihood is lower by {gap:,.1f}."
            )
    if not problem.model.spec.laws:
        yield "With no model of acceleration, the lives are at the test's own stress."
    if problem.request.method == "destructive" and problem.data.is_repeated:
        yield "Each reading counts as another specimen, although names repeat."
    if isinstance(fit := analysis.fit, PseudoTimes):
        yield from _pseudo_notes(fit)
    if not analysis.fit.path.time_power and (problem.readings.time == 0).any():
        yield f"The {analysis.fit.path.name} path is in ln t, so readings at time 0 do not count."
    yield from held_note(problem.held)
    yield from time_notes(problem, file_has_unit=problem.data.time_unit is not None)
    yield from problem.data.notes


def _pseudo_notes(fit: PseudoTimes) -> Iterator[str]:
    counts = {
        "heading away from the limit, as a survivor at its last reading": ~fit.sample.failed,
        "past the limit all along, as failed by its last reading": fit.sample.start == 0,
        "read at one time only, and left out": ~fit.lines.has_slope,
    }
    parts = [f"{units.sum():,} {what}" for what, units in counts.items() if units.any()]
    if parts:
        yield f"Units with no pseudo time: {'; '.join(parts)}."
