"""The plan that follows from a degradation analysis."""

from engine.degradation.bounds import Bounds, weibull_beta
from engine.life.bounds import z_for
from engine.life.fitting import NoFitError
from handlers.commands.after_estimation import Onward, fitted_keys, next_text
from handlers.commands.degradation.analysis import Analysis
from handlers.grammar.fitted import CONFIDENCE
from handlers.reply import figures
from handlers.reply.answer import NextCommand


def onward(analysis: Analysis) -> Onward:
    """Nothing follows where life rises with stress, or has no B10 or B50."""
    problem, fit = analysis.problem, analysis.fit
    z = z_for(CONFIDENCE, 1)
    if (fit.constants < 0).any() or (beta := weibull_beta(fit, problem.at, z)) is None:
        return Onward()
    bounds = Bounds(fit, problem.at, z)
    try:
        constants = [bounds.constant(index) for index in range(len(problem.free))]
    except NoFitError:
        return Onward()
    text = next_text(problem, "plan", **fitted_keys(problem, constants, beta))
    note = (
        f"Plan a test counts a unit past the limit as failed. It takes the Weibull with this B10 "
        f"and B50: beta {figures.figure(beta.value)}."
    )
    return Onward((NextCommand("Plan a test", text, opens_form=True),), (note,))
