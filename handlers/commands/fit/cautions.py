"""The warnings on a fit."""

import math
from collections.abc import Iterator

import numpy as np

from engine.design.sample_size import ENOUGH_FAILURES
from engine.life import quantities
from engine.life.bounds import estimate
from engine.life.fitting import NoFitError
from engine.life.levels import held_shape
from handlers.commands.fit.analysis import SIGNIFICANT, Analysis
from handlers.commands.fit.notes import CLOSE_AIC
from handlers.commands.fit.wording import shape_name
from handlers.estimation.cautions import (
    ignored_stress,
    off_the_line,
    thermal_cautions,
    wrong_direction,
)
from handlers.estimation.results import as_constant
from handlers.estimation.wording import dist_name, p_words, span, times_as_long
from handlers.models.cautions import (
    ENOUGH_FOR_WALD,
    af_cautions,
    input_cautions,
)
from handlers.reply import figures
from handlers.reply.answer import Caution

_FAR_IN_TIME = 100
_FAR_IN_AGE = 10
_DIFFERENT_LIVES = 1.25


def cautions(analysis: Analysis) -> Iterator[Caution]:
    """The gravest first."""
    problem = analysis.problem
    yield from problem.data.warnings
    yield from input_cautions(problem.model)
    yield from wrong_direction(problem, analysis.constants, "the levels, or failed and survived,")
    yield from ignored_stress(problem)
    yield from _prior_conflict(analysis)
    yield from _bend(analysis)
    yield from _shapes(analysis)
    yield from _few_failures(analysis)
    yield from _one_profile(analysis)
    yield from _rival(analysis)
    if problem.use is not None:
        yield from _reach(analysis)
    yield from thermal_cautions(problem, analysis.estimates, problem.tested)


def _prior_conflict(analysis: Analysis) -> Iterator[Caution]:
    request, own = analysis.problem.request, analysis.without_priors
    if own is None:
        return
    keys = [term.constant.key for term in own.problem.free]
    for key, prior in request.priors.items():
        quantity = (
            quantities.constant(own.fit, keys.index(key))
            if key in keys
            else quantities.shape(own.fit)
        )
        try:
            (found,) = estimate(own.fit, [quantity])
        except NoFitError:
            continue
        if (found.lower or -math.inf) > prior.high or (found.upper or math.inf) < prior.low:
            constant = own.problem.free[keys.index(key)].constant if key in keys else None
            alone = as_constant(constant, found) if constant else found
            text = (
                f"The data alone gives {key} {figures.figure(alone.value)} ({span(alone)}), clear "
                f"of the prior {request.known.ranges[key].token}. One of them is wrong for this "
                "part, and the answer lies between the two."
            )
            yield Caution("prior-conflict", text)


def _one_profile(analysis: Analysis) -> Iterator[Caution]:
    problem = analysis.problem
    if not (problem.profiles and problem.free and analysis.fit.shape_is_free):
        return
    if len(set(problem.profiles.follows.tolist())) == 1 and problem.request.bounds == "wald":
        text = (
            f"With one profile, the shape and {problem.free[0].constant.symbol} can make up for "
            "each other, and Wald bounds are too narrow. Drop bounds=wald."
        )
        yield Caution("one-profile", text)


def _bend(analysis: Analysis) -> Iterator[Caution]:
    problem, test = analysis.problem, analysis.lack_of_fit
    if test and test.p < SIGNIFICANT:
        yield off_the_line(problem, problem.stresses[analysis.log_scales.argmin()])


def _shapes(analysis: Analysis) -> Iterator[Caution]:
    test, free = analysis.common_shape, analysis.unheld
    if test and test.p < SIGNIFICANT:
        text = (
            "The shape differs by level, a sign of more than one mechanism. The model takes one "
            "shape for all, so look at the probability plot before you trust it."
        )
        yield Caution("shape-differs", text)
    if free and (p := held_shape(analysis.fit, free).p) < SIGNIFICANT:
        text = (
            f"The data does not agree with a {shape_name(free.dist)} of "
            f"{figures.figure(analysis.fit.shape)}: it gives {figures.figure(free.shape)} "
            f"({p_words(p)})."
        )
        yield Caution("shape-differs", text)


def _few_failures(analysis: Analysis) -> Iterator[Caution]:
    failures, is_wald = analysis.problem.data.failures, analysis.problem.request.bounds == "wald"
    groups = 1 + len(analysis.problem.marks)
    if failures < groups * (ENOUGH_FOR_WALD if is_wald else ENOUGH_FAILURES):
        text = (
            f"With only {figures.counted(failures, 'failure')}, the bounds may miss the truth "
            f"more often than their confidence says.{' bounds=profile does better.' * is_wald}"
        )
        yield Caution("few-failures", text)


def _rival(analysis: Analysis) -> Iterator[Caution]:
    if analysis.problem.request.dist != "auto":
        return
    chosen = analysis.fit
    gaps = {
        dist_name(other.dist): analysis.b10_by(other) - analysis.b10_by(chosen)
        for other in analysis.ranking
        if other.aic - chosen.aic <= CLOSE_AIC
    }
    name, gap = max(gaps.items(), key=lambda item: abs(item[1]))
    if abs(gap) > math.log(_DIFFERENT_LIVES):
        text = (
            f"The data cannot tell the {dist_name(chosen.dist)} from the {name}, whose B10 is "
            f"{times_as_long(abs(gap))} {'longer' if gap > 0 else 'shorter'}. Choose by the "
            "failure mechanism, or take the shorter."
        )
        yield Caution("dist-unclear", text)


def _reach(analysis: Analysis) -> Iterator[Caution]:
    """How far the answer lies from what was seen: in stress, in time, and in the share failed."""
    problem, fit = analysis.problem, analysis.fit
    assert problem.use is not None
    at_use = float(fit.log_scale(*problem.place(problem.use)))
    log_afs = at_use - analysis.log_scales
    with np.errstate(divide="ignore"):
        oldest = float((np.log(analysis.seen) + log_afs[problem.level]).max())
    longest = np.where(problem.sample.failed, problem.sample.end, problem.sample.start).max()
    b10, b50 = fit.log_quantile(at_use, [0.1, 0.5]).tolist()

    if (beyond := b10 - math.log(longest)) > math.log(_FAR_IN_TIME):
        text = (
            f"B10 is {times_as_long(beyond)} the longest time in the test. That far out "
            "the model, more than the data, gives the answer, and the bounds do not allow for a "
            "wrong model."
        )
        yield Caution("extrapolation", text)
    elif b50 - oldest > math.log(_FAR_IN_AGE):
        text = (
            f"So few units failed that B50 is {times_as_long(b50 - oldest)} the age that "
            "any unit reached. It and the mean rest on the distribution, more than on the data."
        )
        yield Caution("extrapolation", text)
    if problem.age and math.log(problem.age) > oldest:
        reached = problem.life_unit.show_fully(math.exp(oldest), "down")
        text = (
            f"The oldest unit aged as much as {reached} in use, less than the mission. Past "
            "that, the test says nothing of wear-out."
        )
        yield Caution("mission-beyond-test", text)
    # The answer rests on the gentlest level that failed, and the test is gentle only if all are.
    rests_on = log_afs[problem.failures > 0].min() if log_afs.max() > 0 else log_afs.max()
    if rests_on > 0 or log_afs.max() < 0:
        yield from af_cautions(math.exp(min(rests_on, 700)))
