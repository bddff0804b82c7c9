"""What a fit assumed, and what else its reader should know."""

from collections.abc import Iterator

import numpy as np

from engine.life.distributions import DISTRIBUTIONS
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.problem import FitProblem
from handlers.estimation.problem import MOST_LEVELS
from handlers.estimation.wording import dist_name, held_note, time_notes
from handlers.reply import figures

CLOSE_AIC = 2.0
"""Within this, the data does not favour one distribution over another."""


def all_notes(analysis: Analysis) -> Iterator[str]:
    yield from assumptions(analysis)
    yield from about_the_fit(analysis)
    yield from about_the_data(analysis.problem)


def about_the_fit(analysis: Analysis) -> Iterator[str]:
    problem, request = analysis.problem, analysis.problem.request
    if len(problem.stresses) > MOST_LEVELS and not problem.profiles:
        yield (
            f"The stress takes {len(problem.stresses):,} values, so no level is checked by itself. "
            f"For the checks, give the set points: at most {MOST_LEVELS}."
        )
    yield from _about_the_distribution(analysis)
    shape = ["beta" if request.beta else "sigma"] * bool(request.known_shape)
    yield from held_note([*problem.held, *shape])


def assumptions(analysis: Analysis) -> Iterator[str]:
    """What a profile or a prior adds to them."""
    problem, ranges = analysis.problem, analysis.problem.request.known.ranges
    if problem.profiles:
        yield (
            "Cumulative exposure: a unit's age adds up over the segments, and a change of stress "
            "does no harm by itself."
        )
    if ranges:
        yield (
            f"Prior: {figures.listed([str(each.token) for each in ranges.values()])}, as the "
            "central 90% of a lognormal. Values are posterior medians, with credible bounds."
        )
    for term in problem.free:
        index = problem.model.spec.stresses.index(term.stress)
        if term.constant.key in ranges and not np.ptp(problem.tested[:, index]):
            yield (
                f"With one {term.stress.name}, the data says nothing of {term.constant.symbol}: "
                "its posterior is its prior, and the bounds on life include that doubt."
            )


def about_the_data(problem: FitProblem) -> Iterator[str]:
    yield from time_notes(problem, file_has_unit=problem.data.time_unit is not None)
    yield from problem.data.notes


def _about_the_distribution(analysis: Analysis) -> Iterator[str]:
    best, chosen = analysis.ranking[0], analysis.fit
    if analysis.problem.request.dist == "auto":
        ranked = {each.dist.name for each in analysis.ranking}
        if rest := [dist_name(d) for name, d in DISTRIBUTIONS.items() if name not in ranked]:
            yield f"Not ranked: {figures.listed(rest)}, as this data cannot give a shape."
    elif chosen.aic - best.aic > CLOSE_AIC:
        yield (
            f"The {dist_name(best.dist)} fits better (AIC lower by {chosen.aic - best.aic:.1f}). "
            "Compare them with dist=auto."
        )
