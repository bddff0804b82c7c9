"""The fitted model written out with its numbers, for the report."""

import math
from collections.abc import Iterator

import numpy as np

from engine import laws
from engine.life.levels import RatioTest
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.wording import scale_name, shape_name
from handlers.models.laws import TEMPERATURE
from handlers.reply import figures

_IN_KELVIN = (laws.INVERSE_KT, laws.MINUS_LOG_KELVIN)


def working(analysis: Analysis) -> Iterator[str]:
    problem, fit = analysis.problem, analysis.fit
    scale, is_lognormal = scale_name(fit.dist), fit.dist.name == "lognormal"
    yield _law(analysis)
    if is_lognormal:
        yield f"R(t) = 1 − Φ(ln(t / median) / sigma), with sigma = {_number(fit.shape)}"
    else:
        yield f"R(t) = exp(−(t / {scale})^beta), with beta = {_number(fit.shape)}"
    if (at_use := analysis.estimates.get("scale")) and 0 < at_use.value < 1e300:
        unit, z = problem.life_unit.name, float(fit.dist.quantile(0.1))
        yield f"{scale.capitalize()}{problem.at_use} = {_number(at_use.value)} {unit}"
        factor = f"exp({_number(z)} · sigma)" if is_lognormal else "(−ln 0.9)^(1/beta)"
        yield f"B10 = {scale} · {factor} = {_number(analysis.estimates['b10'].value)} {unit}"
    if reliability := analysis.estimates.get("reliability"):
        age = f"{_number(problem.age or 0)} {problem.life_unit.name}"
        yield f"R({age}) = {_number(reliability.value)}"
    if problem.profiles:
        yield "In the test, t is the age at use: ∫ AF(stress at u) du, up to the unit's time"
    if analysis.is_posterior:
        yield "Each figure is its own posterior median, so those above agree only roughly"
        return
    yield (
        f"Log-likelihood = {fit.loglik:.5f} on the time scale; "
        f"AIC = 2 · {fit.free} − 2 · log-likelihood = {fit.aic:.3f}"
    )
    yield from _test(f"Common {shape_name(fit.dist)}", analysis.common_shape)
    yield from _test("Lack of fit", analysis.lack_of_fit)


def _law(analysis: Analysis) -> str:
    problem, model = analysis.problem, analysis.problem.model
    fitted = analysis.constants.tolist()
    intercept = float(analysis.fit.log_scale(np.append(0 * analysis.constants, problem.marks)))
    parts, legend = [_number(intercept)], {}
    for term in model.spec.terms:
        held = model.values.get(term.constant.key)
        coefficient = fitted.pop(0) if held is None else term.constant.to_coefficient(held)
        name, unit = term.stress.prefix.upper(), model.unit(term.stress) or "the file's unit"
        if term.stress is TEMPERATURE:
            name, unit = ("T", "K") if term.transform in _IN_KELVIN else ("θ", "°C")
        if coefficient:
            parts.append(f"{_number(coefficient)} · {term.transform.formula.format(name)}")
            legend[name] = f"{name} is {term.stress.name} in {unit}"
            if term.stress.highest == 1:
                legend[name] = f"{name} is {term.stress.name} as a fraction"
        if term.transform is laws.INVERSE_KT:
            legend["k"] = f"k = {laws.BOLTZMANN_EV_PER_K} eV/K"
    where = f", where {figures.listed(list(legend.values()))}" if legend else ""
    scale = f"{scale_name(analysis.fit.dist)} / {problem.life_unit.name}"
    return f"ln({scale}) = {' + '.join(parts)}{where}"


def _test(name: str, test: RatioTest | None) -> Iterator[str]:
    if test:
        yield (
            f"{name}: χ² = {max(test.statistic, 0):.3f} on "
            f"{figures.counted(test.degrees, 'degree')} of freedom, p = {figures.figure(test.p)}"
        )


def _number(value: float) -> str:
    return figures.figure(value, digits=6) if math.isfinite(value) else "∞"
