"""A fit's answer in words: its title, its headline and its facts."""

import math
from collections.abc import Iterator

from engine.life.distributions import Distribution
from handlers.commands.fit.analysis import Analysis
from handlers.estimation.wording import (
    add_use,
    b10_sentence,
    b10_title,
    constant_facts,
    constant_text,
    dist_name,
    life_facts,
    span,
)
from handlers.reply import figures
from handlers.reply.answer import Fact


def shape_name(dist: Distribution) -> str:
    return "sigma" if dist.name == "lognormal" else "beta"


def scale_name(dist: Distribution) -> str:
    return {"weibull": "eta", "lognormal": "median", "exponential": "mean"}[dist.name]


def title(analysis: Analysis) -> str:
    problem, found = analysis.problem, analysis.estimates
    if "b10" in found and math.isfinite(found["b10"].value):
        return b10_title(problem, found["b10"].value)
    constants = [f"{t.constant.symbol} {constant_text(t.constant, found)}" for t in problem.free]
    return ", ".join(constants) or f"{dist_name(analysis.fit.dist).capitalize()} fit"


def headline(analysis: Analysis) -> str:
    problem, found = analysis.problem, analysis.estimates
    constants = figures.listed(
        [f"{t.constant.symbol} = {constant_text(t.constant, found)}" for t in problem.free]
    )
    source = "The data and the prior give" if analysis.is_posterior else "The data gives"
    measured = f"{source} {constants}." if constants else ""
    if "b10" not in found:
        return f"{measured} {add_use(problem)}".strip()
    life = b10_sentence(problem, found["b10"])
    return f"{life} {measured}".strip() if math.isfinite(found["b10"].value) else life


def facts(analysis: Analysis) -> Iterator[Fact]:
    is_weibull = analysis.fit.dist.name == "weibull"
    found = {key: each for key, each in analysis.estimates.items() if key != "scale" or is_weibull}
    yield from life_facts(analysis.problem, found)
    yield from parameter_facts(analysis)
    yield Fact("Data", analysis.problem.counts)


def parameter_facts(analysis: Analysis) -> Iterator[Fact]:
    problem, found = analysis.problem, analysis.estimates
    yield from constant_facts(problem, found)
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
