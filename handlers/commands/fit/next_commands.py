"""The next steps from a fit, with what it found carried into them."""

from dataclasses import dataclass

from engine.life.distributions import WEIBULL
from engine.life.fitting import Fit
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.cautions import wrong_direction
from handlers.commands.fit.columns import written
from handlers.commands.next_command import carried
from handlers.grammar.units import CYCLES_PER, HOURS_PER
from handlers.models.laws import TEMPERATURE
from handlers.reply import figures
from handlers.reply.answer import NextCommand
from handlers.requests.arguments import names_model

# Of this analysis alone. Other commands have keys of these names that mean something else.
_OWN_KEYS = ("dist", "beta", "sigma", "sides", "bounds", "omit", "age", "note")


@dataclass(frozen=True)
class Onward:
    steps: tuple[NextCommand, ...] = ()
    notes: tuple[str, ...] = ()


def onward(analysis: Analysis) -> Onward:
    """Nothing follows from a fit in which life rises with stress."""
    if any(wrong_direction(analysis)):
        return Onward()
    plan, design = _plan(analysis), _design(analysis)
    return Onward((*plan.steps, *design.steps), (*plan.notes, *design.notes))


def _plan(analysis: Analysis) -> Onward:
    problem, weibull, notes = analysis.problem, analysis.fit, []
    if weibull.dist.name == "lognormal":
        refit = analysis.refit(WEIBULL)
        if refit is None:
            return Onward(notes=("A plan needs a Weibull beta, which this data cannot give.",))
        weibull = refit
        constants = [
            f"{term.constant.symbol} {figures.figure(term.constant.from_coefficient(value))}"
            for term, value in zip(problem.free, refit.coefficients[1:], strict=True)
        ]
        found = figures.listed([f"beta {figures.figure(refit.shape)}", *constants])
        notes.append(
            f"A lognormal sigma is no beta, so Plan a test takes a Weibull refit: {found}."
        )
    text = _text(analysis, "plan", weibull, beta=_number(weibull.shape))
    return Onward((NextCommand("Plan a test", text, opens_form=True),), tuple(notes))


def _design(analysis: Analysis) -> Onward:
    problem, fit = analysis.problem, analysis.fit
    stresses, b10 = problem.model.spec.stresses, analysis.estimates.get("b10")
    if not (stresses and b10 and 1e-90 < b10.value < 1e90):
        return Onward()
    keys = {"sigma" if fit.dist.name == "lognormal" else "beta": _number(fit.shape)}
    hours = (CYCLES_PER if problem.model.spec.counts_cycles else HOURS_PER).get(
        problem.life_unit.unit
    )
    if hours:
        keys |= {"life": _number(b10.value * hours), "lifequantile": "10%"}
    if len(stresses) == 1:
        limit = "tmax" if stresses[0] is TEMPERATURE else "smax"
        if not (limit == "tmax" and problem.request.tmax is not None):
            top = float(problem.stresses[analysis.log_scales.argmin(), 0])
            keys[limit] = written(problem.model, stresses[0], top)
    text = _text(analysis, "design", fit, **keys)
    return Onward((NextCommand("Design the next test", text, opens_form=True),))


def _text(analysis: Analysis, command: str, fit: Fit, **further: str) -> str:
    problem, model, request = analysis.problem, analysis.problem.model, analysis.problem.request
    keys = {
        term.constant.key: _number(term.constant.from_coefficient(value))
        for term, value in zip(problem.free, fit.coefficients[1:], strict=True)
    }
    for stress in model.spec.stresses:
        if stress.use_key in model.values:
            keys[stress.use_key] = written(model, stress, model.values[stress.use_key])
    if not model.spec.laws:
        tokens = (token for token in request.statement.tokens if not names_model(token))
        request = request.model_copy(update={"statement": request.statement.with_tokens(tokens)})
    no_mission = () if request.mission else ("mission",)
    return carried(request, command, *_OWN_KEYS, *no_mission, **keys, **further)


def _number(value: float) -> str:
    return figures.typed(value, digits=6)
