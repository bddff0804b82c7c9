"""A fit's answer in words: its title, its headline and its facts."""

import math
from collections.abc import Callable, Iterator, Mapping

from engine.life.bounds import Estimate
from engine.life.distributions import Distribution
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.problem import FitProblem
from handlers.models.definitions import Constant
from handlers.reply import figures
from handlers.reply.answer import Fact
from handlers.reply.figures import Rounding

Shower = Callable[[float, Rounding], str]

_LIVES = {"b10": "B10 life", "b50": "B50 life (median)", "mean": "Mean life"}
_TOO_LONG = "too long to compute"


def dist_name(dist: Distribution) -> str:
    return "Weibull" if dist.name == "weibull" else dist.name


def shape_name(dist: Distribution) -> str:
    return "sigma" if dist.name == "lognormal" else "beta"


def scale_name(dist: Distribution) -> str:
    return {"weibull": "eta", "lognormal": "median", "exponential": "mean"}[dist.name]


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


def title(analysis: Analysis) -> str:
    problem, found = analysis.problem, analysis.estimates
    if "b10" in found and math.isfinite(found["b10"].value):
        return b10_title(problem, found["b10"].value)
    constants = [f"{t.constant.symbol} {_constant(t.constant, found)}" for t in problem.free]
    return ", ".join(constants) or f"{dist_name(analysis.fit.dist).capitalize()} fit"


def b10_title(problem: FitProblem, b10: float) -> str:
    life = problem.life_unit.in_years(b10) or problem.life_unit.show(b10)
    return f"B10 life {life}{' of running' * (problem.request.duty < 1)}{problem.at_use}"


def headline(analysis: Analysis) -> str:
    problem, found = analysis.problem, analysis.estimates
    constants = figures.listed(
        [f"{t.constant.symbol} = {_constant(t.constant, found)}" for t in problem.free]
    )
    source = "The data and the prior give" if analysis.is_posterior else "The data gives"
    measured = f"{source} {constants}." if constants else ""
    if "b10" not in found:
        return f"{measured} {add_use(problem)}".strip()
    life = b10_sentence(problem, found["b10"])
    return f"{life} {measured}".strip() if math.isfinite(found["b10"].value) else life


def add_use(problem: FitProblem) -> str:
    keys = figures.listed([f"{stress.use_key}=" for stress in problem.model.spec.stresses])
    return f"Add {keys} for life at use."


def b10_sentence(problem: FitProblem, b10: Estimate) -> str:
    request, show = problem.request, problem.life_unit.show
    if not math.isfinite(b10.value):
        return f"Life{problem.at_use} is {_TOO_LONG}: the data gives almost no information on it."
    bounds = span(b10, show, lower_only=request.sides == 1)
    if None not in (b10.lower, b10.upper) and request.sides == 2:
        bounds = bounds.replace(f" {problem.life_unit.name} to ", " to ")
    kind = "credible" if request.has_prior else "confidence"
    return (
        f"10% of units fail by {show(b10.value)}{' of running' * (request.duty < 1)}"
        f"{problem.at_use} "
        f"({figures.percent(request.cl)} {kind}: {bounds})."
    )


def facts(analysis: Analysis) -> Iterator[Fact]:
    is_weibull = analysis.fit.dist.name == "weibull"
    found = {key: each for key, each in analysis.estimates.items() if key != "scale" or is_weibull}
    yield from life_facts(analysis.problem, found)
    yield from parameter_facts(analysis)
    yield Fact("Data", analysis.problem.counts)


def life_facts(problem: FitProblem, found: Mapping[str, Estimate]) -> Iterator[Fact]:
    request = problem.request
    lower_only = request.sides == 1
    if reliability := found.get("reliability"):
        when = (
            problem.life_unit.show(request.age or 0)
            if request.mission is None
            else figures.duration(request.mission)
        )
        bounds = span(reliability, figures.probability, lower_only=lower_only)
        text = f"{figures.probability(reliability.value)} ({bounds})" if problem.age else "100%"
        yield Fact(f"Reliability at {when}", text)
    asked = {"quantile": f"{figures.b_life(request.quantile)} life"} if request.quantile else {}
    scale = {"scale": "Characteristic life η"}
    for key, label in (asked | {"b10": ""} | scale | _LIVES).items():
        if life := found.get(key):
            shown = problem.life_unit.show(life.value) if math.isfinite(life.value) else _TOO_LONG
            yield Fact(label, f"{shown} ({span(life, lower_only=lower_only)})", key == "mean")


def parameter_facts(analysis: Analysis) -> Iterator[Fact]:
    problem, found = analysis.problem, analysis.estimates
    for constant in problem.model.spec.constants:
        if constant.key not in problem.model.values:
            text = f"{_constant(constant, found)} ({span(found[constant.key])})"
            yield Fact(constant.title, text)
        elif constant.default is None:
            yield Fact(constant.title, f"{_constant(constant, found)} (held, not fitted)")
    dist, shape = analysis.fit.dist, found["shape"]
    if not dist.sigma:
        doubt = span(shape) if analysis.fit.shape_is_free else "held, not fitted"
        label = f"{dist_name(dist).capitalize()} {shape_name(dist)}"
        yield Fact(label, f"{figures.figure(shape.value)} ({doubt})")


def method(*analyses: Analysis, of: str = "") -> str:
    """Of one fit, or of several that are `of` each mode or group."""
    problem = analyses[0].problem
    request, model = problem.request, problem.model
    law = model.title if model.spec.laws else "One population"
    law += " with cumulative exposure" * bool(problem.profiles)
    dists = " or ".join(dict.fromkeys(dist_name(each.fit.dist) for each in analyses))
    each = " (each bound holds by itself)" if request.sides == 1 else ""
    if analyses[0].is_posterior:
        how = "as the posterior. Bounds are equal-tailed credible ones"
    else:
        loglik = sum(analysis.fit.loglik for analysis in analyses)
        kind = "likelihood-ratio" if request.bounds == "profile" else "Wald"
        how = f"by maximum likelihood: log-likelihood {loglik:.3f}. Bounds are {kind}"
    return f"{law}, {dists} lives{of}, {how}, {request.confidence_words}{each}."


def _constant(constant: Constant, found: dict[str, Estimate]) -> str:
    return f"{figures.figure(found[constant.key].value)} {constant.unit}".strip()
