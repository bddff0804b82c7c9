"""The fit of a test whose stress changed with time, with at most one constant to estimate.

At a fixed constant the units' ages are ordinary life data, which the one fitter serves. Along the
constant the likelihood can have several peaks, so it is scanned.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.life.arrays import Floats
from engine.life.bounds import Method, WithOwnBounds, wald
from engine.life.contours import highest, ring
from engine.life.distributions import Distribution
from engine.life.existence import Obstacle
from engine.life.exposure import Stepped
from engine.life.fitting import NoFitError, fit, fit_batch
from engine.life.likelihood import Likelihood, Scaling, Surface, in_chunks
from engine.life.newton import by_differences, maximise
from engine.life.quantities import Quantity
from engine.life.sample import Sample

# Of the scaled constant, which is half the ln AF between the gentlest stress and the harshest.
_SCAN = np.sinh(np.arange(-16, 43) / 7.5)
# The age of a ramp from zero is infinite at an exponent of −1.
_LOWEST_EXPONENT = -0.5
# A constant whose scan has not fallen this far at both ends has no 80% bounds.
_LEAST_FALL = 0.82
_SLICES = (1 - np.cos(np.linspace(0, np.pi, 33))) / 2
_UNSCALED = Scaling(np.empty(0), np.empty(0), 0.0)


class StepLikelihood:
    """In the same theta as `Likelihood`. A point's `rise` is its scaled constant."""

    def __init__(self, data: Stepped, dist: Distribution) -> None:
        self.data, self.dist = data, dist
        sample = data.sample
        self.scaling = Scaling.of(replace(sample, terms=np.vstack([sample.terms, data.reach])))
        self._size = len(data.nodes.offset) + data.whole.size

    def __call__(self, theta: Floats) -> Surface:
        return by_differences(self.values, theta)

    def values(self, theta: Floats) -> Floats:
        def of_some(some: Floats) -> Floats:
            ages, origin, extra = self.ages(some[:, 1:-1] / some[:, -1:])
            own = np.column_stack([some[:, 0] - some[:, -1] * origin, some[:, -1]])
            return Likelihood(ages, self.dist, _UNSCALED)(own).value + extra

        return in_chunks(of_some, theta, self._size)

    def ages(self, rises: Floats) -> tuple[Sample, Floats, Floats]:
        """A batch with a run for each row of `rises`, in which the oldest age is 1.

        With it come the log of that oldest age in theta's terms, and what turns the
        log-likelihood of the ages into that of the times.
        """
        sample, constants = self.data.sample, rises / self.scaling.spread
        start, end = self.data.log_ages(constants)
        oldest = np.where(sample.failed, end, start).max(axis=1, keepdims=True)
        start, end = np.exp(start - oldest), np.exp(end - oldest)
        exact = sample.start == sample.end
        log_rates = -constants @ sample.terms[exact].T - sample.offset[exact] - oldest
        # Rounding can close a readout's interval, which would then pass for an exact time.
        lost = ((start >= end) & ~exact).any(axis=1) | (end == 0).any(axis=1)
        extra = np.where(lost, -np.inf, log_rates @ sample.count[exact])
        count = sample.count * ~lost[:, None]
        ages = Sample(start, end, count, sample.terms[:, :0], np.zeros(len(exact)))
        return ages, oldest[:, 0] + constants @ self.scaling.centre - self.scaling.log_time, extra

    def best_at(self, rises: Floats, sigma: float | None) -> Floats:
        """For each row of `rises`, the best theta and then its log-likelihood, or −inf."""

        def of_some(some: Floats) -> Floats:
            ages, origin, extra = self.ages(some)
            found = fit_batch(ages, self.dist, sigma=sigma)
            scaled = np.column_stack([found.coefficients[:, 0] + origin, some, np.ones(len(some))])
            loglik = np.where(found.fitted, found.loglik + extra, -np.inf)
            return np.column_stack([scaled / found.sigma[:, None], loglik])

        return in_chunks(of_some, rises, self._size // 4)


@dataclass(frozen=True)
class StepFit(WithOwnBounds):
    """Its likelihood-ratio bounds span every peak that comes near enough to the highest."""

    likelihood: StepLikelihood
    scan: Floats
    """Rows of a rise and its best log-likelihood, in order, with the peaks among them."""
    _contours: dict[float, list[Floats]] = field(default_factory=dict)

    def located(self, quantities: Sequence[Quantity], z: float, method: Method) -> Floats:
        found = wald(self, quantities, z)
        if method == "wald":
            return found
        if z not in self._contours:
            floor = self.loglik - z * z / 2
            self._contours[z] = [self._contour(rises, floor) for rises in self._stretches(floor)]
        for row, quantity in zip(found, quantities, strict=True):
            values = [quantity.values(points) for points in self._contours[z]]
            row[1:] = -max(highest(-each) for each in values), max(map(highest, values))
        return found

    def _stretches(self, floor: float) -> list[Floats]:
        """For each stretch of rises whose best is above the floor, rises from end to end."""
        if not len(self.scan):
            return [np.empty((1, 0))]
        # Imported here because it is slow to load.
        from scipy.optimize.elementwise import find_root

        def above_floor(rises: Floats) -> Floats:
            best = self.likelihood.best_at(rises[:, None], self._held_sigma)[:, -1]
            return np.asarray(np.arcsinh(np.maximum(best - floor, -1e6)))

        rises, inside = self.scan[:, 0], self.scan[:, 1] > floor
        if inside[0] or inside[-1]:
            raise NoFitError(Obstacle.CONFOUNDED)
        edges = np.flatnonzero(inside[:-1] != inside[1:])
        ends = find_root(above_floor, (rises[edges], rises[edges + 1]), tolerances={"fatol": 1e-8})
        if not (np.abs(ends.f_x) < 1e-3).all():
            raise NoFitError(Obstacle.CONFOUNDED)
        return [(low + (high - low) * _SLICES)[:, None] for low, high in ends.x.reshape(-1, 2)]

    def _contour(self, rises: Floats, floor: float) -> Floats:
        """(rises, angles, parameters): points at which the log-likelihood is at the floor."""
        rings = []
        for rise, best in zip(rises, self.likelihood.best_at(rises, self._held_sigma), strict=True):
            if not np.isfinite(best[-1]):
                raise NoFitError(Obstacle.NOT_CONVERGED)
            ages, (origin,), _ = self.likelihood.ages(rise[None])
            location, slope = ring(
                Likelihood(ages, self.dist, _UNSCALED),
                np.array([best[0] - best[-2] * origin, best[-2]]),
                best[-1] - floor,
                shape_is_free=self.shape_is_free,
            ).T
            rings.append(np.column_stack([location + slope * origin, np.outer(slope, rise), slope]))
        return np.array(rings)

    @property
    def _held_sigma(self) -> float | None:
        return None if self.shape_is_free else self.sigma


def fit_steps(data: Stepped, dist: Distribution, *, sigma: float | None = None) -> StepFit:
    """The highest peak of the likelihood."""
    constants, sigma = data.sample.terms.shape[1], dist.sigma or sigma
    if constants > 1:
        raise ValueError("all constants but one must be held")
    likelihood, free = StepLikelihood(data, dist), constants + (1 if sigma else 2)
    with np.errstate(all="ignore"):
        rises = _rises(likelihood)
        scan = likelihood.best_at(rises, sigma)
        logliks = scan[:, -1]
        if not np.isfinite(logliks).any():
            fit(data.sample.holding(dict.fromkeys(range(constants), 0.0)), dist, sigma=sigma)
            raise NoFitError(Obstacle.NO_SCATTER)
        if not constants:
            return StepFit(likelihood, scan[0, :-1], likelihood(scan[:, :-1]), free, rises[:0])

        at_ends = logliks[np.isfinite(logliks)][[0, -1]].max()
        # The ends aside, and the ripples that rounding makes where the scan is flat.
        tops = 1 + np.flatnonzero(np.diff(np.sign(np.nan_to_num(np.diff(logliks)))) < 0)
        peaks = [
            maximise(likelihood, scan[[top], :-1], free, skip=np.zeros(1, bool))
            for top in tops
            if logliks[top] > at_ends + 1e-4
        ]
    if not peaks or max(peak.value[0] for _, peak, _ in peaks) < at_ends + _LEAST_FALL:
        raise NoFitError(Obstacle.CONFOUNDED)
    theta, peak, converged = max(peaks, key=lambda found: found[1].value[0])
    if not converged[0]:
        raise NoFitError(Obstacle.NOT_CONVERGED)
    refined = [(each[0, 1] / each[0, -1], top.value[0]) for each, top, _ in peaks]
    points = np.vstack([np.column_stack([rises, logliks]), refined])
    return StepFit(likelihood, theta[0], peak, free, points[points[:, 0].argsort()])


def _rises(likelihood: StepLikelihood) -> Floats:
    if not len(spread := likelihood.scaling.spread):
        return np.empty((1, 0))
    if not likelihood.data.has_ramp_from_zero:
        return _SCAN[:, None]
    lowest = _LOWEST_EXPONENT * spread[0]
    return np.append(lowest, _SCAN[lowest < _SCAN])[:, None]
