"""The next steps from a fit, with what it found carried into them."""

from collections.abc import Mapping

from engine.life import quantities
from engine.life.bounds import estimate
from engine.life.distributions import WEIBULL
from engine.life.fitting import Fit, NoFitError
from handlers.commands.after_estimation import Onward, fitted_keys, next_text
from handlers.commands.fit.analysis import Analysis
from handlers.estimation.columns import written
from handlers.grammar.fitted import CONFIDENCE
from handlers.grammar.groups import Groups
from handlers.grammar.parser import parse
from handlers.grammar.statement import Token
from handlers.grammar.units import CYCLES_PER, HOURS_PER
from handlers.models.laws import CONSTANT_KEYS, TEMPERATURE
from handlers.reply import figures
from handlers.reply.answer import NextCommand
from handlers.reply.errors import excerpt
from handlers.requests.arguments import names_model


def onward(analysis: Analysis, *, designs: bool = True) -> Onward:
    """Nothing follows from a fit in which life rises with stress."""
    if (analysis.constants < 0).any():
        return Onward()
    test, design = plan(analysis), _design(analysis) if designs else Onward()
    return Onward((*test.steps, *design.steps), (*test.notes, *design.notes))


def plan_for_all(fits: Mapping[str, Analysis], noun: str) -> Onward:
    """A plan that covers each of several modes or groups, with its own constants and beta."""
    if any((analysis.constants < 0).any() for analysis in fits.values()):
        return Onward()
    plans = {name: plan(analysis) for name, analysis in fits.items()}
    notes = [f"{name}: {note}" for name, each in plans.items() for note in each.notes]
    if len(plans) == 1 or not all(each.steps for each in plans.values()):
        return Onward(next(iter(plans.values())).steps if len(plans) == 1 else (), tuple(notes))
    own, shared = [], []
    for name, each in plans.items():
        tokens = parse(each.steps[0].text, ["plan"]).tokens
        is_own = [names_model(t) or t.key in CONSTANT_KEYS | {"beta", "mechanism"} for t in tokens]
        shared = [token for token, its in zip(tokens, is_own, strict=True) if not its]
        kept = [token for token in tokens if token not in shared]
        if not fits[name].problem.model.spec.laws:
            kept.insert(0, Token("af", "1"))
        own.append((Token("", excerpt(name), quoted=True), *kept))
    text = str(Groups(tuple(shared), tuple(own)).statement("plan"))
    step = NextCommand(f"Plan a test for every {noun}", text, opens_form=True)
    return Onward((step,), tuple(notes))


def plan(analysis: Analysis) -> Onward:
    problem, weibull, notes = analysis.problem, analysis.fit, []
    if weibull.dist.name == "lognormal":
        refit = analysis.refit(WEIBULL)
        if refit is None:
            return Onward(notes=("A plan needs a Weibull beta, which this data cannot give.",))
        weibull = refit
        constants = [
            f"{term.constant.symbol} {figures.figure(term.constant.from_coefficient(value))}"
            for term, value in zip(problem.free, refit.coefficients[1:], strict=False)
        ]
        found = figures.listed([f"beta {figures.figure(refit.shape)}", *constants])
        notes.append(
            f"Plan a test needs a Weibull beta, so it uses a Weibull fit of this data: {found}."
        )
    text = next_text(problem, "plan", **_with_bounds(analysis, weibull))
    return Onward((NextCommand("Plan a test", text, opens_form=True),), tuple(notes))


def _with_bounds(analysis: Analysis, fit: Fit) -> dict[str, str]:
    free = analysis.problem.free
    wanted = [*(quantities.constant(fit, i) for i in range(len(free))), quantities.shape(fit)]
    try:
        *constants, beta = estimate(fit, wanted, confidence=CONFIDENCE, sides=1)
    except NoFitError:
        *constants, beta = estimate(fit, wanted, confidence=CONFIDENCE, sides=1, method="wald")
    return fitted_keys(analysis.problem, constants, beta)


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
    for term, value in zip(problem.free, analysis.constants, strict=True):
        keys[term.constant.key] = _number(term.constant.from_coefficient(value))
    text = next_text(problem, "design", **keys)
    return Onward((NextCommand("Design the next test", text, opens_form=True),))


def _number(value: float) -> str:
    return figures.typed(value, digits=6)
