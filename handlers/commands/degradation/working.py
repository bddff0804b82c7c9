"""The fitted model written out with its numbers, for the report."""

import math
from collections.abc import Iterator

from engine.degradation.pseudo import PseudoTimes
from engine.degradation.random_lines import RandomLines
from handlers.commands.degradation.analysis import Analysis
from handlers.commands.degradation.wording import formula
from handlers.estimation.wording import dist_name
from handlers.reply.figures import six_digits


def working(analysis: Analysis) -> Iterator[str]:
    problem, fit, found = analysis.problem, analysis.fit, analysis.estimates
    g, h = formula(fit.path, problem.scale)
    at = problem.at_use or f" at {problem.label(problem.stresses[0])}" * bool(
        problem.model.spec.laws
    )
    unit, limit = problem.life_unit.name, six_digits(float(fit.path.g(problem.limit.value)))
    yield f"g = {g}, which is {limit} at the limit"
    if problem.model.spec.laws:
        values = {c.key: found[c.key].value for c in problem.model.spec.constants}
        given = ", ".join(f"{key} = {six_digits(value)}" for key, value in values.items())
        terms = (
            t.formula.format(constant=t.keys[0], use=t.keys[1], test=t.keys[2])
            for t in problem.model.spec.terms
        )
        yield (
            f"A time in the test counts as AF times as long in use: AF = {' · '.join(terms)}, with "
            f"{given}"
        )
    if isinstance(fit, PseudoTimes):
        life, is_normal = fit.fit, fit.fit.dist.name == "lognormal"
        scale = six_digits(math.exp(min(float(life.log_scale(*problem.at)), 700)))
        yield f"Each unit: g = a + b · {h} by least squares, solved for the limit"
        yield (
            f"Those times are {dist_name(life.dist)}, with {'sigma' if is_normal else 'beta'} = "
            f"{six_digits(life.shape)} and {'median' if is_normal else 'eta'} = {scale} {unit}{at}"
        )
        yield f"Log-likelihood of the pseudo times = {life.loglik:.5f}"
    elif isinstance(fit, RandomLines):
        line, toward = (
            fit.line(problem.at),
            "(mean − limit)" if fit.limit.direction > 0 else "(limit − mean)",
        )
        yield (
            f"Mean g{at} = {six_digits(line.start)} + {six_digits(line.rate)} · {h}, with t in "
            f"{unit}"
        )
        if problem.readings.is_repeated:
            yield (
                f"Between units: the start has sd {six_digits(line.start_sd)} and the slope sd "
                f"{six_digits(line.rate_sd)}, with correlation {line.correlation:.3f}. The gauge's "
                f"noise, sd {six_digits(line.noise_sd)}, does not count toward failure"
            )
        else:
            yield f"Between specimens: sd {six_digits(line.noise_sd)}"
        yield f"F(t) = Φ({toward} / sd of g between units at t), and B10 is where F = 0.1"
        yield f"Log-likelihood of the raw values = {fit.loglik:.5f}"
    if "b10" in found and math.isfinite(found["b10"].value):
        yield f"B10 = {six_digits(found['b10'].value)} {unit}"
