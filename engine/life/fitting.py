"""Fit one data set, or a batch of them, with the same solver."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.life.arrays import Flags, Floats
from engine.life.distributions import Distribution
from engine.life.existence import Obstacle, obstacles, surely_bounded
from engine.life.likelihood import Likelihood, LogLikelihood, Scaling, Surface, outer_sum, z_of
from engine.life.newton import maximise, solve
from engine.life.sample import Sample

# A batch is fitted this many rows at a time, to stay in the processor's cache.
_BATCH_ROWS = 32_768

# Under this curvature, log life has a standard error of thousands of sigmas within the test.
_FLAT = 1e-7


class NoFitError(Exception):
    """The data has no maximum of the likelihood, for the reason in `obstacle`."""

    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(obstacle)
        self.obstacle = obstacle


@dataclass(frozen=True)
class Fit:
    """A maximum of the likelihood. `engine.life.bounds` gives lives and bounds from it."""

    likelihood: LogLikelihood
    theta: Floats
    peak: Surface
    free: int
    """How many parameters were estimated."""

    @property
    def dist(self) -> Distribution:
        return self.likelihood.dist

    @property
    def coefficients(self) -> Floats:
        """The intercept of log life, then the constant of each term."""
        return self.likelihood.scaling.coefficients(self.theta)

    @property
    def sigma(self) -> float:
        return float(1 / self.theta[-1])

    @property
    def shape(self) -> float:
        """Weibull beta, or lognormal sigma."""
        return self.sigma**self.dist.shape_power

    @property
    def shape_is_free(self) -> bool:
        return self.free == len(self.theta)

    @property
    def loglik(self) -> float:
        """On the time scale, with no binomial constants."""
        return float(self.peak.value[0])

    @property
    def aic(self) -> float:
        return 2 * self.free - 2 * self.loglik

    def log_scale(self, terms: ArrayLike = (), offset: ArrayLike = 0) -> Floats:
        """ln of the Weibull eta or the lognormal median, at one row of terms or at many."""
        intercept, *constants = self.coefficients
        return np.asarray(intercept + np.asarray(terms, float) @ constants + np.asarray(offset))

    def log_quantile(self, log_scale: ArrayLike, fraction: ArrayLike) -> Floats:
        """ln of the time by which a fraction fails, where the scale is as given."""
        return np.asarray(np.asarray(log_scale) + self.sigma * self.dist.quantile(fraction))

    def survival(self, log_scale: ArrayLike, time: ArrayLike) -> Floats:
        """The fraction that outlives a time, where the scale is as given."""
        return self.dist.survival((np.log(time) - np.asarray(log_scale)) / self.sigma)


@dataclass(frozen=True)
class Batch:
    """The fits of many runs. A run that has an obstacle has NaN for its numbers."""

    dist: Distribution
    coefficients: Floats
    """(runs, 1 + terms): the intercept of log life, then the constant of each term."""
    sigma: Floats
    loglik: Floats
    obstacles: tuple[Obstacle | None, ...]

    @property
    def fitted(self) -> Flags:
        return np.isfinite(self.loglik)

    def log_quantile(self, fraction: float, terms: ArrayLike = ()) -> Floats:
        """Each run's estimate of ln(the time by which `fraction` fail) at these terms."""
        log_scale = self.coefficients @ np.append(1.0, terms)
        return np.asarray(log_scale + self.sigma * self.dist.quantile(fraction))


def fit(sample: Sample, dist: Distribution, *, sigma: float | None = None) -> Fit:
    """The maximum likelihood fit, with `sigma` (1 / beta for a Weibull) held if it is given.

    >>> from engine.life.distributions import WEIBULL
    >>> from engine.life.sample import sample_of
    >>> found = fit(sample_of([100, 200, 300], [100, 200, 300]), WEIBULL, sigma=1 / 3)
    >>> round(float(np.exp(found.log_scale())), 2)
    228.94
    """
    if not sample.count.size:
        raise NoFitError(Obstacle.NO_FAILURES)
    batch, sigma = sample.runs(None), dist.sigma or sigma
    with np.errstate(all="ignore"):
        likelihood = Likelihood(batch, dist, Scaling.of(batch))
        (obstacle,) = _screen(batch, likelihood, sigma)
        if obstacle is None:
            theta, peak, (obstacle,) = _climb(likelihood, sigma)
    if obstacle is not None:
        raise NoFitError(obstacle)
    return Fit(likelihood, theta[0], peak, _free(likelihood, sigma))


def fit_batch(batch: Sample, dist: Distribution, *, sigma: float | None = None) -> Batch:
    """Fits every run of a sample whose times and counts have the shape (runs, rows)."""
    runs, rows = batch.count.shape
    sigma, scaling = dist.sigma or sigma, Scaling.of(batch)
    theta = np.full((runs, batch.terms.shape[1] + 2), np.nan)
    loglik = np.full(runs, np.nan)
    with np.errstate(all="ignore"):
        found = obstacles(batch, scaling, shape_is_free=sigma is None)
        possible = np.flatnonzero([obstacle is None for obstacle in found])
        size = max(1, _BATCH_ROWS // rows)
        for first in range(0, len(possible), size):
            chunk = possible[first : first + size]
            best, peak, late = _climb(Likelihood(batch.runs(chunk), dist, scaling), sigma)
            for run, obstacle in zip(chunk, late, strict=True):
                found[run] = obstacle
            reached = np.array([obstacle is None for obstacle in late])
            theta[chunk[reached]], loglik[chunk[reached]] = best[reached], peak.value[reached]
    return Batch(dist, scaling.coefficients(theta), 1 / theta[:, -1], loglik, tuple(found))


def _free(likelihood: Likelihood, sigma: float | None) -> int:
    return len(likelihood.scaling.centre) + (2 if sigma is None else 1)


def _screen(batch: Sample, likelihood: Likelihood, sigma: float | None) -> list[Obstacle | None]:
    if surely_bounded(likelihood, _free(likelihood, sigma)):
        return [None]
    return obstacles(batch, likelihood.scaling, shape_is_free=sigma is None)


def _climb(
    likelihood: Likelihood, sigma: float | None
) -> tuple[Floats, Surface, list[Obstacle | None]]:
    theta, free = _first_guess(likelihood, sigma), _free(likelihood, sigma)
    no_trend = np.zeros(len(theta), bool) if sigma else _lacks_time_trend(likelihood, theta)
    theta, peak, converged = maximise(likelihood, theta, free, skip=no_trend)
    curvature = np.linalg.eigvalsh(
        np.where(converged[:, None, None], peak.information, 0)[:, :-1, :-1]
    )
    outcomes = zip(no_trend.tolist(), converged.tolist(), curvature.tolist(), strict=True)
    return theta, peak, [_verdict(*outcome) for outcome in outcomes]


def _verdict(no_trend: bool, converged: bool, curvature: list[float]) -> Obstacle | None:
    if no_trend:
        return Obstacle.NO_TIME_TREND
    if not converged:
        return Obstacle.NOT_CONVERGED
    return Obstacle.PLATEAU if curvature[0] < _FLAT + 1e-13 * curvature[-1] else None


def _lacks_time_trend(likelihood: Likelihood, theta: Floats) -> Flags:
    """Whether the best slope is not positive. One exact or bracketed failure rules that out."""
    untimed: Flags = likelihood.exact_failures + likelihood.opened.counts.sum(axis=1) == 0
    if not untimed.any():
        return untimed
    best, _, _ = maximise(likelihood, np.zeros_like(theta), theta.shape[1] - 1, skip=~untimed)
    flat = likelihood(best)
    rise = flat.gradient[:, -1] / np.sqrt(flat.information[:, -1, -1])
    return np.asarray(untimed & (rise < 1e-5))


def _first_guess(likelihood: Likelihood, sigma: float | None) -> Floats:
    """Least squares on every time, censored or not, then moved so that enough units survive."""
    rows = likelihood.rows
    moments = outer_sum(*rows)
    times = moments[:, 0, 0]
    theta = np.ones(moments.shape[:2])
    theta[:, :-1] = -solve(moments[:, :-1, :-1], moments[:, :-1, -1:])[..., 0]
    residuals = z_of(theta, rows)
    if sigma is None:
        # One far outlier must not start so far into the tail that it hides every other row.
        least = np.abs(residuals).max(axis=1, initial=0.16) / 8
        scatter = np.sqrt(np.vecdot(rows.counts, residuals * residuals) / times)
        theta /= np.maximum(scatter, least)[:, None]
    else:
        theta /= sigma
    z = residuals * theta[:, -1:]
    top = z.max(axis=1)
    failures = times - likelihood.right.counts.sum(axis=1)
    theta[:, 0] += top + np.log(np.vecdot(rows.counts, np.exp(z - top[:, None])) / failures)
    return theta
