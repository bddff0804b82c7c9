"""Estimates in words."""

import math
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from engine.life.bounds import Estimate
from engine.life.distributions import Distribution
from handlers.estimation.problem import ModelAtLevels
from handlers.models.definitions import Constant, LawTerm
from handlers.reply import figures
from handlers.reply.answer import Fact
from handlers.reply.figures import Rounding

Shower = Callable[[float, Rounding], str]
_LIVES = {"b10": "B10 life", "b50": "B50 life (median)", "mean": "Mean life"}
_TOO_LONG = "too long to compute"


def dist_name(dist: Distribution) -> str:
    return "Weibull" if dist.name == "weibull" else dist.name


def p_words(p: float) -> str:
    """Rounded away from 0.05, so that the figure never contradicts the verdict beside it."""
    return "p < 0.0001" if p < 1e-4 else f"p = {figures.figure(p, _keeping_side(p), digits=2)}"


def _keeping_side(p: float) -> Rounding:
    return "down" if 0.049 < p < 0.05 else "nearest"


def span(found: Estimate, show: Shower = figures.figure, *, lower_only: bool = False) -> str:
    """The bounds, each rounded outward.

    >>> span(Estimate(2, 1.239, 3.451)), span(Estimate(2, 1.239, None))
    ('1.23 to 3.46', 'at least 1.23, with no upper bound')
    """
    lower = "" if found.lower is None else show(found.lower, "down")
    upper = "" if found.upper is None else show(found.upper, "up")
    if lower_only:
        return f"at least {lower}" if lower else "no lower bound"
    if lower and upper:
        return f"{lower} to {upper}"
    if lower:
        return f"at least {lower}, with no upper bound"
    return f"at most {upper}, with no lower bound" if upper else "unbounded"


def b10_title(problem: ModelAtLevels, b10: float) -> str:
    life = problem.life_unit.in_years(b10) or problem.life_unit.show(b10)
    return f"B10 life {life}{' of running' * (problem.request.duty < 1)}{problem.at_use}"


def add_use(problem: ModelAtLevels) -> str:
    keys = figures.listed([f"{stress.use_key}=" for stress in problem.model.spec.stresses])
    return f"Add {keys} for life at use."


def b10_sentence(problem: ModelAtLevels, b10: Estimate, verb: str = "fail") -> str:
    request, show = problem.request, problem.life_unit.show
    if not math.isfinite(b10.value):
        return f"Life{problem.at_use} is {_TOO_LONG}: the data gives almost no information on it."
    bounds = span(b10, show, lower_only=request.sides == 1)
    if None not in (b10.lower, b10.upper) and request.sides == 2:
        bounds = bounds.replace(f" {problem.life_unit.name} to ", " to ")
    kind = "credible" if request.has_prior else "confidence"
    return (
        f"10% of units {verb} by {show(b10.value)}{' of running' * (request.duty < 1)}"
        f"{problem.at_use} "
        f"({figures.percent(request.cl)} {kind}: {bounds})."
    )


def mission_text(problem: ModelAtLevels) -> str:
    mission, age = problem.request.mission, problem.request.age
    return problem.life_unit.show(age or 0) if mission is None else figures.duration(mission)


def life_facts(problem: ModelAtLevels, found: Mapping[str, Estimate]) -> Iterator[Fact]:
    request = problem.request
    lower_only = request.sides == 1
    if reliability := found.get("reliability"):
        bounds = span(reliability, figures.probability, lower_only=lower_only)
        text = f"{figures.probability(reliability.value)} ({bounds})" if problem.age else "100%"
        yield Fact(f"Reliability at {mission_text(problem)}", text)
    asked = {"quantile": f"{figures.b_life(request.quantile)} life"} if request.quantile else {}
    scale = {"scale": "Characteristic life η"}
    for key, label in (asked | {"b10": ""} | scale | _LIVES).items():
        if life := found.get(key):
            shown = problem.life_unit.show(life.value) if math.isfinite(life.value) else _TOO_LONG
            yield Fact(label, f"{shown} ({span(life, lower_only=lower_only)})", key == "mean")


def constant_text(constant: Constant, found: Mapping[str, Estimate]) -> str:
    return f"{figures.figure(found[constant.key].value)} {constant.unit}".strip()


def constant_facts(problem: ModelAtLevels, found: Mapping[str, Estimate]) -> Iterator[Fact]:
    for constant in problem.model.spec.constants:
        if constant.key not in problem.model.values:
            text = f"{constant_text(constant, found)} ({span(found[constant.key])})"
            yield Fact(constant.title, text)
        elif constant.default is None:
            yield Fact(constant.title, f"{constant_text(constant, found)} (held, not fitted)")


def time_notes(problem: ModelAtLevels, *, file_has_unit: bool) -> Iterator[str]:
    request = problem.request
    if request.duty < 1:
        yield (
            f"Lives are time under the use stress. At {figures.percent(request.duty)} duty, "
            f"calendar time is {figures.factor(1 / request.duty)} as long."
        )
    if not file_has_unit:
        yield f"The file names no time unit, so I assumed {_unit_words(problem)}."


def _unit_words(problem: ModelAtLevels) -> str:
    if problem.life_unit.unit == "cycles":
        return "cycles"
    return "hours. If that is wrong, give its unit, as in timeunit=min"


def held_note(keys: list[str]) -> Iterator[str]:
    if keys:
        them = "it" if len(keys) == 1 else "them"
        yield f"The bounds take {figures.listed(keys)} as exact, with no uncertainty in {them}."


def times_as_long(log_ratio: float) -> str:
    return figures.factor(math.exp(log_ratio)) if log_ratio < 700 else "countless times"


def collinear(problem: ModelAtLevels, open_terms: list[LawTerm]) -> str:
    """Why the levels cannot give the constants."""
    stresses = problem.model.spec.stresses
    for term in open_terms:
        values = problem.stresses[:, stresses.index(term.stress)]
        if np.ptp(values) == 0:
            return (
                f"Every unit was tested at {problem.model.show(term.stress, values[0])}, so "
                f"{term.constant.key} cannot be measured. Give a known {keys_to_give([term])}, add "
                "a second level, or fit life in the test with the model none."
            )
    return (
        "The stresses were changed only together, so their effects cannot be told apart. Give a "
        f"known {keys_to_give(problem.free)}, or add a level that changes one stress alone."
    )


def keys_to_give(terms: list[LawTerm], last: str = "or") -> str:
    return figures.listed([f"{term.constant.key}=" for term in terms], last)
