"""The checks behind a life-stress fit: each level by itself, one shape for all, then the law."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from engine.life.arrays import Floats, Indices
from engine.life.distributions import Distribution
from engine.life.fitting import Fit, NoFitError, fit
from engine.life.likelihood import Likelihood, LogLikelihood, Scaling, Surface
from engine.life.newton import maximise
from engine.life.sample import Sample


@dataclass(frozen=True)
class RatioTest:
    """A likelihood-ratio test of a simpler model against a fuller one."""

    statistic: float
    degrees: int

    @property
    def p(self) -> float:
        return float(chdtrc(self.degrees, max(self.statistic, 0)))


def split(sample: Sample, level: Indices) -> list[Sample]:
    """The rows of each level, where `level` numbers them from 0."""
    order = np.argsort(level, kind="stable")
    return [sample.rows(rows) for rows in np.split(order, np.cumsum(np.bincount(level))[:-1])]


def fit_alone(level: Sample, dist: Distribution, *, sigma: float | None = None) -> Fit | None:
    """A level's own fit. To find a shape it needs two or more distinct failure times."""
    failed = level.failed & (level.count > 0)
    start, end = level.start[failed], level.end[failed]
    distinct = (start != start[:1]).any() or (end != end[:1]).any()
    if not (distinct or dist.sigma or sigma):
        return None
    try:
        return fit(_without_stress(level), dist, sigma=sigma)
    except NoFitError:
        return None


def common_shape(own_fits: Sequence[Fit | None]) -> RatioTest | None:
    """One shape against a shape for each level, over the levels that have one of their own."""
    fits = [own for own in own_fits if own is not None and own.shape_is_free]
    if len(fits) < 2:
        return None
    slope = min(own.theta[-1] for own in fits)
    start = np.array([*(own.theta[0] * slope / own.theta[-1] for own in fits), slope])
    shared = _parallel_loglik([own.likelihood for own in fits], start, shape_is_free=True)
    if shared is None:
        return None
    return RatioTest(2 * (sum(own.loglik for own in fits) - shared), len(fits) - 1)


def lack_of_fit(model: Fit, levels: Sequence[Sample]) -> RatioTest | None:
    """The law against a free life for each level, with one shape in both.

    A level without failures says nothing of its own life. It takes part only where it surprises
    the law, which is when the law gave it a chance under 1/e of having none. The same goes for a
    level where all had failed by the first readout.
    """
    parts, start, places = [], [], []
    loglik = 0.0
    for level in levels:
        alone = _without_stress(level).runs(None)
        with np.errstate(all="ignore"):
            part = Likelihood(alone, model.dist, Scaling.of(alone))
            log_scale = float(model.log_scale(level.terms[0], level.offset[0]))
            location = (log_scale - part.scaling.log_time) / model.sigma
            under_law = float(part(np.array([[location, model.theta[-1]]])).value[0])
        has_own_life = level.failures > 0 and bool(level.count[level.start > 0].any())
        if has_own_life:
            parts.append(part)
            start.append(location)
        if has_own_life or under_law < -1:
            loglik += under_law
            places.append(level.terms[0])
    if not parts:
        return None

    x = model.likelihood.scaling.x(np.array(places))
    degrees = len(places) - int(np.linalg.matrix_rank(x, tol=1e-7))
    # With about one failure to a level, free lives would soak up all the scatter and always win.
    replicated = sum(level.failures for level in levels) >= 2 * len(parts)
    shows_scatter = replicated and any(map(_shows_scatter, levels))
    if degrees < 1 or (model.shape_is_free and not shows_scatter):
        return None
    theta = np.append(start, model.theta[-1])
    free = _parallel_loglik(parts, theta, shape_is_free=model.shape_is_free)
    return None if free is None else RatioTest(2 * (free - loglik), degrees)


def _without_stress(level: Sample) -> Sample:
    return Sample(level.start, level.end, level.count, level.terms[:, :0], 0 * level.offset)


def _shows_scatter(level: Sample) -> bool:
    """Whether one unit outlived another's failure. If none did anywhere, sigma could be 0."""
    used = level.count > 0
    return bool(level.start[used].max(initial=0) > level.end[used].min(initial=np.inf) * 1.000001)


def _parallel_loglik(
    parts: Sequence[LogLikelihood], theta: Floats, *, shape_is_free: bool
) -> float | None:
    """The maximum with a location for each part and one slope, which is last in `theta`."""

    def together(points: Floats) -> Surface:
        size = len(parts) + 1
        total = Surface(np.zeros(1), np.zeros((1, size)), np.zeros((1, size, size)))
        for index, part in enumerate(parts):
            own = [index, size - 1]
            surface = part(points[:, own])
            total.value[:] += surface.value
            total.gradient[:, own] += surface.gradient
            total.information[0][np.ix_(own, own)] += surface.information[0]
        return total

    with np.errstate(all="ignore"):
        free = len(parts) + shape_is_free
        best, peak, converged = maximise(together, theta[None], free, skip=np.zeros(1, bool))
    return float(peak.value[0]) if converged[0] and best[0, -1] > 0 else None


def held_shape(held: Fit, free: Fit) -> RatioTest:
    """Tests a shape that was held against the same fit with the shape set free."""
    return RatioTest(2 * (free.loglik - held.loglik), 1)
