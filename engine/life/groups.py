"""Whether groups of units differ: in life, in slope or in shape.

In the common fit each group but the baseline has a term of 0 or 1, after those of the stresses.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.life.arrays import Floats
from engine.life.distributions import Distribution
from engine.life.fitting import Fit, NoFitError, fit
from engine.life.levels import RatioTest
from engine.life.likelihood import Likelihood, Surface
from engine.life.newton import maximise
from engine.life.sample import Sample

_FARTHEST = 60.0  # in log life


def together(samples: Sequence[Sample]) -> Sample:
    fields = ("start", "end", "count", "terms", "offset")
    return Sample(*(np.concatenate([getattr(s, name) for s in samples]) for name in fields))


def marked(sample: Sample, number: int, groups: int) -> Sample:
    """With the terms that make it the group of this number, where the baseline's is 0."""
    marks = np.tile(np.eye(groups)[number, 1:], (len(sample.count), 1))
    return replace(sample, terms=np.hstack([sample.terms, marks]))


def common(samples: Sequence[Sample]) -> Sample:
    """For one slope and one shape, with a life for each group."""
    return together([marked(each, n, len(samples)) for n, each in enumerate(samples)])


class Tests:
    """Likelihood-ratio tests, each None where the data has no fit for one of its models."""

    def __init__(self, samples: Sequence[Sample], dist: Distribution, sigma: float | None) -> None:
        self.samples, self.dist, self.sigma = samples, dist, dist.sigma or sigma
        # A group with no failures does best with an endless life, and then adds nothing.
        self.failing = [sample for sample in samples if sample.failures]
        self.constants = samples[0].terms.shape[1]
        self.common = common(self.failing)
        self.fit = fit(self.common, dist, sigma=sigma)

    def same_life(self) -> RatioTest | None:
        pooled = self._loglik(together(self.samples))
        return _test(self.fit.loglik - pooled, len(self.samples) - 1)

    def same_slope(self) -> RatioTest | None:
        sample = self.common
        x, marks = np.hsplit(sample.terms, [self.constants])
        crossed = ((x - x.mean(axis=0))[:, :, None] * marks[:, None]).reshape(len(x), -1)
        own = self._loglik(replace(sample, terms=np.hstack([sample.terms, crossed])))
        return _test(own - self.fit.loglik, crossed.shape[1])

    def same_shape(self) -> RatioTest | None:
        """Against a sigma for each group, with the slope still shared."""
        if self.sigma or len(self.failing) < 2:
            return None
        # Imported here because it is slow to load.
        from scipy.optimize import minimize

        spread = self.fit.likelihood.scaling.spread[: self.constants]

        def misfit(rises: Floats) -> float:
            held = dict(enumerate(rises / spread))
            return -sum(self._loglik(sample.holding(held)) for sample in self.failing)

        start = self.fit.coefficients[1 : 1 + self.constants] * spread
        least = misfit(start)
        if self.constants and math.isfinite(least):
            least = minimize(misfit, start, method="BFGS", jac="3-point").fun
        return _test(-least - self.fit.loglik, len(self.failing) - 1)

    def _loglik(self, sample: Sample) -> float:
        try:
            return fit(sample, self.dist, sigma=self.sigma).loglik
        except NoFitError:
            return math.nan


def _test(gain: float, degrees: int) -> RatioTest | None:
    return RatioTest(2 * gain, degrees) if degrees and math.isfinite(gain) else None


def least_ratio(others: Fit, survivors: Sample, z: float) -> float | None:
    """The lower bound on the life of a group with no failures, over the baseline's.

    `survivors` has the terms of the baseline in the fit of the others.
    """

    def own_theta(log_ratio: float) -> tuple[Floats, float]:
        row = np.eye(len(others.theta))[0]
        row[-1] = log_ratio
        return row, 0

    return _least(others, survivors, z, own_theta, 0)


def least_life(
    others: Fit, survivors: Sample, z: float, fraction: float, place: tuple[Floats, float]
) -> float | None:
    """The lower bound on the time by which a fraction of that group fails, at some terms."""
    scaling, (terms, offset) = others.likelihood.scaling, place

    def own_theta(log_life: float) -> tuple[Floats, float]:
        row = np.append(-scaling.x(terms[None])[:, 0], log_life - scaling.log_time - offset)
        row[0] = 0
        return row, -float(others.dist.quantile(fraction))

    return _least(others, survivors, z, own_theta, float(others.log_scale(terms, offset)))


def _least(
    others: Fit,
    survivors: Sample,
    z: float,
    own_theta: Callable[[float], tuple[Floats, float]],
    near: float,
) -> float | None:
    """`own_theta` gives the group's own intercept, as row · theta + shift, at a log value."""
    from scipy.optimize import brentq

    with np.errstate(all="ignore"):
        theirs = Likelihood(survivors.runs(None), others.dist, others.likelihood.scaling)

    def above_floor(value: float) -> float:
        mapping, shift = np.eye(len(others.theta)), np.zeros(len(others.theta))
        mapping[0], shift[0] = own_theta(value)

        def both(theta: Floats) -> Surface:
            rest, own = others.likelihood(theta), theirs(theta @ mapping.T + shift)
            return Surface(
                rest.value + own.value,
                rest.gradient + own.gradient @ mapping,
                rest.information + mapping.T @ own.information @ mapping,
            )

        _, peak, _ = maximise(both, others.theta[None], others.free, skip=np.zeros(1, bool))
        return float(peak.value[0]) - others.loglik + z * z / 2

    with np.errstate(all="ignore"):
        # Outward a sigma at a time, since far below the bound the search itself is unsure.
        step = others.sigma if above_floor(near) < 0 else -others.sigma
        for start in near + np.arange(0, _FARTHEST, abs(step)) * np.sign(step):
            if (above_floor(start + step) < 0) == (step < 0):
                return math.exp(brentq(above_floor, start, start + step, xtol=1e-9))
    return None
