"""A fit with priors: the posterior, as weighted points of a quasi-Monte Carlo rule.

The location, ln sigma and the constants are flat but for their priors. The points follow a
heavy-tailed density that is fitted to the posterior, so the same data always gives the same answer.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from engine.life.arrays import Floats
from engine.life.bounds import Method, WithOwnBounds
from engine.life.distributions import Distribution
from engine.life.existence import Obstacle
from engine.life.exposure import Stepped
from engine.life.fitting import Fit, NoFitError, fit
from engine.life.likelihood import Likelihood, LogLikelihood, Scaling
from engine.life.newton import by_differences, maximise
from engine.life.quantities import Quantity
from engine.life.sample import Sample
from engine.life.steps import StepLikelihood, fit_steps

_TAIL_DEGREES = 4
_TRIAL_POINTS = 11  # as a power of 2, like the next
_POINTS = 15
_MOST_WORK = 23  # points times rows. With many rows the posterior is narrow, and needs fewer.
_LEAST_EFFECTIVE_SHARE = 0.02


@dataclass(frozen=True)
class Prior:
    """A lognormal prior, by the ends of its central 90%."""

    low: float
    high: float

    def at(self, z: Floats | float) -> Floats:
        """The value at a standard normal variate.

        >>> Prior(1, 4).at(np.array([0, 1.644854])).round(4)
        array([2., 4.])
        """
        spread = math.log(self.high / self.low) / (2 * ndtri(0.95))
        return np.asarray(math.sqrt(self.low * self.high) * np.exp(spread * z))

    @property
    def median(self) -> float:
        return float(self.at(0))


@dataclass(frozen=True)
class Posterior(WithOwnBounds):
    """Its theta has the median of each parameter. Bounds are equal-tailed credible ones."""

    points: Floats
    weights: Floats

    def located(self, quantities: Sequence[Quantity], z: float, method: Method) -> Floats:
        shares = ndtr(np.array([0, -z, z]))
        return np.array(
            [_quantiles(q.values(self.points), self.weights, shares) for q in quantities]
        )

    def draws(self, count: int, seed: int) -> Floats:
        """Points of equal weight, in an order that `seed` sets."""
        # Shuffled first, as even steps through the rule's own order would favour some places.
        order = np.random.default_rng(seed).permutation(len(self.weights))
        chosen = np.cumsum(self.weights[order]).searchsorted((np.arange(count) + 0.5) / count)
        return np.asarray(self.points[order[chosen]])


def posterior(
    data: Sample | Stepped,
    dist: Distribution,
    priors: Mapping[int, Prior],
    sigma: Prior | float | None = None,
) -> Posterior:
    """`priors` are by column of the terms. `sigma` has a prior, is held, or is flat in its log."""
    sigma, sample = dist.sigma or sigma, data.sample if isinstance(data, Stepped) else data
    held = data.holding({index: prior.median for index, prior in priors.items()})
    first = sigma.median if isinstance(sigma, Prior) else sigma
    start: Fit
    likelihood: LogLikelihood
    with np.errstate(all="ignore"):
        if isinstance(data, Stepped) and isinstance(held, Stepped):
            start, likelihood = fit_steps(held, dist, sigma=first), StepLikelihood(data, dist)
        else:
            assert isinstance(held, Sample)
            start = fit(held, dist, sigma=first)
            likelihood = Likelihood(sample.runs(None), dist, Scaling.of(sample))
        varying = np.count_nonzero(np.ptp(sample.terms[sample.failed], axis=0))
        if sigma is None and sample.failures < 2 + varying:
            raise NoFitError(Obstacle.TOO_FEW_FOR_POSTERIOR)
        space = _Space(likelihood, data, priors, sigma, start)
        points, weights = _integrate(space, space.first, len(sample.count))
        thetas = space.theta(points)
        theta = _at_medians(thetas, weights, likelihood.scaling.x(space.centre[None])[:, 0])
        peak = likelihood(theta)
        return Posterior(likelihood, theta[0], peak, points.shape[1], thetas, weights)


def _at_medians(thetas: Floats, weights: Floats, centre: Floats) -> Floats:
    """The theta with the medians of the constants, of sigma and of the location at `centre`."""
    scaled = np.column_stack([thetas[:, :-1] @ centre, thetas[:, 1:-1], np.ones(len(thetas))])
    *medians, sigma = (_quantiles(c / thetas[:, -1], weights, np.array(0.5)) for c in scaled.T)
    medians[0] = medians[0] - np.dot(medians[1:], centre[1:])
    return np.asarray(np.array([[*medians, 1]]) / sigma)


class _Space:
    """Coordinates in which the posterior is near normal, even after a few failures.

    They are the location at the failures' mean terms, each scaled constant, and ln sigma unless
    it is held. One that has a prior is that prior's standard normal variate. The others but sigma
    are in sigmas, from the failures' mean log life and from the estimates in `start`.
    """

    def __init__(
        self,
        likelihood: LogLikelihood,
        data: Sample | Stepped,
        priors: Mapping[int, Prior],
        sigma: Prior | float | None,
        start: Fit,
    ) -> None:
        """In `start`, all that has a prior is held at its median."""
        self.likelihood, self.priors, self.sigma = likelihood, priors, sigma
        scaling, flat = likelihood.scaling, iter(start.coefficients[1:])
        columns = range(len(scaling.centre))
        constants = np.array([priors[i].median if i in priors else next(flat) for i in columns])
        sample = data.at_constant_stress(constants) if isinstance(data, Stepped) else data
        failed = sample.rows(sample.failed)
        self.centre = np.average(failed.terms.T, axis=1, weights=failed.count)
        log_life = np.average(np.log(failed.end) - failed.offset, weights=failed.count)
        self.origin = np.array([log_life - scaling.log_time, *constants * scaling.spread])
        self.standard = [1 + index for index in priors] + [-1] * isinstance(sigma, Prior)

        location = (start.coefficients[0] + self.centre @ constants - log_life) / start.sigma
        log_sigma = [0] if isinstance(sigma, Prior) else [] if sigma else [math.log(start.sigma)]
        self.first = np.array([location, *0 * constants, *log_sigma])

    def theta(self, points: Floats) -> Floats:
        scaling = self.likelihood.scaling
        if isinstance(self.sigma, Prior):
            sigma = self.sigma.at(points[:, -1:])
        else:
            sigma = np.full((len(points), 1), self.sigma) if self.sigma else np.exp(points[:, -1:])
        scaled = self.origin + sigma * points[:, : len(self.origin)]
        for index, prior in self.priors.items():
            scaled[:, 1 + index] = prior.at(points[:, 1 + index]) * scaling.spread[index]
        scaled[:, 0] -= scaled[:, 1:] @ scaling.x(self.centre[None])[1:, 0]
        return np.asarray(np.column_stack([scaled, np.ones(len(points))]) / sigma)

    def log_density(self, points: Floats) -> Floats:
        theta, in_sigmas = self.theta(points), len(self.origin) - len(self.priors)
        prior = -(points[:, self.standard] ** 2).sum(axis=1) / 2 - in_sigmas * np.log(theta[:, -1])
        found = self.likelihood.values(theta) + prior
        # The likelihood's guards against overflow do not hold so far out.
        return np.where(np.isfinite(found) & (np.abs(theta).max(axis=1) < 1e20), found, -np.inf)


def _integrate(space: _Space, start: Floats, rows: int) -> tuple[Floats, Floats]:
    mode, peak, _ = maximise(
        lambda point: by_differences(space.log_density, point),
        start[None],
        len(start),
        skip=np.zeros(1, bool),
    )
    centre, spread = mode[0], np.linalg.inv(peak.information[0])
    final = int(np.clip(_MOST_WORK - math.log2(rows), _TRIAL_POINTS, _POINTS))
    for power in (_TRIAL_POINTS, _TRIAL_POINTS, final):
        standard, log_density = _rule(len(start), power)
        points = centre + standard @ np.linalg.cholesky(spread).T
        log_weights = space.log_density(points) - log_density
        weights = np.exp(log_weights - log_weights.max())
        weights /= weights.sum()
        if not 1 / (weights @ weights) > _LEAST_EFFECTIVE_SHARE * len(weights):
            raise NoFitError(Obstacle.NOT_CONVERGED)
        centre = weights @ points
        spread = ((points - centre).T * weights) @ (points - centre)
    return points[weights > 0], weights[weights > 0]


@cache
def _rule(size: int, power: int) -> tuple[Floats, Floats]:
    """Sobol's points under a multivariate t, and the log of that density."""
    # Imported here because it is slow to load.
    from scipy.stats import qmc

    cube = qmc.Sobol(size, scramble=False).random_base2(power) + 0.5 / 2**power
    points, squares = np.empty_like(cube), np.zeros(len(cube))
    for index in range(size):  # Each coordinate is a t, given those before it.
        degrees = _TAIL_DEGREES + index
        points[:, index] = stdtrit(degrees, cube[:, index])
        points[:, index] *= np.sqrt((_TAIL_DEGREES + squares) / degrees)
        squares += points[:, index] ** 2
    return points, -(_TAIL_DEGREES + size) / 2 * np.log1p(squares / _TAIL_DEGREES)


def _quantiles(values: Floats, weights: Floats, shares: Floats) -> Floats:
    order = values.argsort()
    return np.asarray(
        np.interp(shares, weights[order].cumsum() - weights[order] / 2, values[order])
    )
