"""The mixed and the destructive model: one likelihood for all the readings."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.special import ndtr, ndtri

from engine.degradation.bounds import DegradationFit, Goal, Limit, Place, Reach
from engine.degradation.likelihood import PathLikelihood, Solved
from engine.degradation.paths import Path
from engine.degradation.profile import LogLikelihood, climb, ratio_bounds, standard_error
from engine.degradation.readings import Lines, Readings
from engine.life.arrays import Floats
from engine.life.bounds import Estimate, Method
from engine.life.existence import Obstacle
from engine.life.fitting import NoFitError
from engine.life.likelihood import in_chunks

# Starting values: ln AF over half of the test's range, and the numbers of the covariance.
_CONSTANTS = (-3, -1, 0, 0.5, 1, 1.5, 2.2, 3, 4.5, 7)
_COVARIANCES = tuple(product((0.5, 2, 4), (-0.5, 0.5), (0.5, 3)))
_SEARCHES = 4
_FARTHEST = {"life": 25.0, "failed": 40.0, "constant": 15.0}


@dataclass(frozen=True)
class Line:
    """g = start + rate · h(time) at one stress, with the standard deviations about it."""

    start: float
    rate: float
    start_sd: float
    rate_sd: float
    correlation: float
    noise_sd: float


@dataclass
class RandomLines(DegradationFit):
    """A maximum of the likelihood. Build one with `fit_lines`."""

    likelihood: PathLikelihood
    phi: Floats
    loglik: float
    """Of the raw values, so that paths can be compared."""
    path: Path
    limit: Limit
    units: int
    locations: int

    @property
    def constants(self) -> Floats:
        return np.asarray(self.phi[: self.likelihood.constants] / self.likelihood.spread)

    def to(self, value: float) -> "RandomLines":
        return replace(self, limit=self.limit._replace(value=value))

    def life(self, fraction: float, place: Place) -> float:
        """The time at which the fraction rises through this one."""
        z, (gap, rate) = float(ndtri(fraction)), self._toward_limit
        slope, shared, own = (float(f[0]) for f in self.likelihood.factors(self.phi[None]))
        own = own if self.likelihood.random else 1.0
        # (gap + rate · τ)² = z² · ((shared + slope · τ)² + own²), of which one root at most rises.
        a, b = rate * rate - (z * slope) ** 2, gap * rate - z * z * shared * slope
        under_root = (rate * shared - gap * slope) ** 2 + a * own * own
        for sign in (1, -1) if under_root >= 0 and a else ():
            tau = (sign * z * math.sqrt(under_root) - b) / a
            spread = shared + slope * tau
            rises = rate * (spread * spread + own * own) > (gap + rate * tau) * spread * slope
            if rises and (gap + rate * tau) * z >= 0:
                return _exp(float(self.path.log_time(tau)) - self._log_speed(place))
        return 0.0 if self._z(self.likelihood.log_time, place) > z else math.inf

    def bounded(self, goal: Goal, reach: Reach, method: Method) -> Estimate:
        with np.errstate(all="ignore"):
            loglik, peak, natural = self._problem(goal)
            if not math.isfinite(peak[-1]):
                return Estimate(natural(peak[-1]), None, None)
            if method == "wald":
                ends = peak[-1] + standard_error(loglik, peak) * np.array([-reach[0], reach[1]])
            else:
                ends = ratio_bounds(loglik, peak, reach, _FARTHEST[goal.kind])
        if goal.kind == "failed":
            return Estimate(*map(natural, (peak[-1], *ends)))
        lower, upper = (natural(end) if math.isfinite(end) else math.inf for end in ends)
        return Estimate(natural(peak[-1]), *(e if e < math.inf else None for e in (lower, upper)))

    def line(self, place: Place) -> Line:
        likelihood, solved = self.likelihood, self._solved
        noise = likelihood.g_scale * self._sigma
        slope, shared, own = (noise * float(f[0]) for f in likelihood.factors(self.phi[None]))
        rate = likelihood.g_scale * float(solved.slope[0])
        speed, power = self._log_speed(place), self.path.time_power
        tau, stretch = (0.0, _exp(power * speed)) if power else (speed, 1.0)
        start = likelihood.g_centre + likelihood.g_scale * float(solved.height[0])
        shared += slope * tau
        start_sd = math.hypot(shared, own)
        return Line(
            start=start + rate * (tau - float(solved.middle[0])),
            rate=rate * stretch,
            start_sd=start_sd,
            rate_sd=abs(slope) * stretch,
            correlation=math.copysign(1, slope) * shared / start_sd if start_sd else 0.0,
            noise_sd=noise,
        )

    @property
    def squares(self) -> float:
        """The weighted sum of the squared residuals of g."""
        return float(self._solved.squares[0]) * self.likelihood.g_scale**2

    @cached_property
    def _solved(self) -> Solved:
        return self.likelihood.solve(self.phi[None])

    @property
    def _sigma(self) -> float:
        return math.sqrt(self._solved.squares[0] / self.likelihood.size)

    @property
    def _toward_limit(self) -> tuple[float, float]:
        """How far past the limit the mean path is at τ = 0, and its slope, in sigmas of ε."""
        solved, scale = self._solved, self.limit.direction / self._sigma
        limit = self.likelihood.scaled(self.path.g(self.limit.value))
        gap = solved.height[0] - solved.slope[0] * solved.middle[0] - limit
        return float(gap * scale), float(solved.slope[0] * scale)

    def _log_speed(self, place: Place) -> float:
        """What turns ln(time) at a stress into the log of the age that τ is h of."""
        log_af = self.likelihood.log_af(self.phi[None], *place) - self._solved.log_af
        return float(log_af[0]) - self.likelihood.log_time

    def _z(self, log_time: float, place: Place) -> float:
        phi, (gap, rate) = self.phi[None], self._toward_limit
        tau = self.likelihood.tau(self._solved, log_time + self.likelihood.log_af(phi, *place))
        return float(((gap + rate * tau) / np.sqrt(self.likelihood.variance(phi, tau)))[0])

    def _problem(self, goal: Goal) -> tuple[LogLikelihood, Floats, Callable[[float], float]]:
        """The likelihood with the goal as its last parameter, its peak, and the goal's scale."""
        likelihood, g = self.likelihood, self.path.g(self.limit.value)
        if goal.kind == "constant":
            index = int(goal.at)
            order = np.append(np.delete(np.arange(len(self.phi)), index), index)
            return (
                _chunked(likelihood, lambda rows: likelihood.values(rows[:, order.argsort()])),
                self.phi[order],
                lambda scaled: float(scaled / likelihood.spread[index]),
            )
        is_life = goal.kind == "life"
        fixed = ndtri(goal.at) if is_life else np.log(goal.at)

        def given(rows: Floats) -> Floats:
            phi = rows[:, :-1]
            log_time, z = (rows[:, -1], fixed) if is_life else (fixed, rows[:, -1])
            log_age = log_time + likelihood.log_af(phi, *goal.place)
            return likelihood.values_given(phi, log_age, g, self.limit.direction * np.asarray(z))

        if is_life:
            value = np.log(self.life(goal.at, goal.place))
            return _chunked(likelihood, given), np.append(self.phi, value), _exp
        value = self._z(fixed, goal.place)
        return _chunked(likelihood, given), np.append(self.phi, value), lambda z: float(ndtr(z))


def fit_lines(readings: Readings, path: Path, limit: Limit) -> RandomLines:
    """Mixed where units were read more than once, and otherwise destructive. Raises NoFitError."""
    lines = Lines(readings, path)
    random, constants = readings.is_repeated, readings.terms.shape[1]
    units, locations = len(lines.count), constants + (1 if random else 2)
    check_design(lines.readings, locations, random=random)
    likelihood = PathLikelihood(lines, random=random)
    values = _chunked(likelihood, likelihood.values)
    with np.errstate(all="ignore"):
        starts = _starts(likelihood, values)
        best, peaks, converged = climb(
            values, starts, starts.shape[1], skip=np.zeros(len(starts), bool)
        )
    top = int(peaks.argmax())
    if not (converged & (peaks > peaks[top] - 1e-3)).any():
        raise NoFitError(Obstacle.NOT_CONVERGED)
    return RandomLines(likelihood, best[top], float(peaks[top]), path, limit, units, locations)


def check_design(readings: Readings, locations: int, *, random: bool) -> None:
    """Raises NoFitError where no values of the readings could give every parameter."""
    aged = readings.terms[np.unique(readings.level[readings.time > 0])]
    if not len(aged) or np.ptp(readings.time) == 0:
        raise NoFitError(Obstacle.NO_TIME_TREND)
    spread = np.ptp(aged, axis=0)
    scaled = (aged - aged[0]) / np.where(spread > 1e-12 * np.abs(aged[0]), spread, np.inf)
    if scaled.size and np.linalg.matrix_rank(scaled, tol=1e-7) < aged.shape[1]:
        raise NoFitError(Obstacle.COLLINEAR)
    cells = np.unique(np.where(readings.time > 0, readings.level + 1j * readings.time, 0))
    if len(cells) < aged.shape[1] + 2:
        raise NoFitError(Obstacle.NO_TIME_TREND)
    if readings.units <= locations or (random and not readings.is_repeated):
        raise NoFitError(Obstacle.NO_SCATTER)


def _starts(likelihood: PathLikelihood, values: LogLikelihood) -> Floats:
    """The best points of a grid. The surface can have a second peak in the covariance."""
    covariances = _COVARIANCES if likelihood.random else ((),)
    grid = np.array([(0.0,) * likelihood.constants + each for each in covariances])
    for index in range(likelihood.constants):
        tried = np.repeat(grid[None], len(_CONSTANTS), axis=0)
        tried[..., index] = np.array(_CONSTANTS)[:, None]
        found = np.nan_to_num(values(np.vstack(list(tried))), nan=-np.inf)
        grid = tried[found.reshape(len(tried), -1).argmax(axis=0), range(len(grid))]
    return grid[np.argsort(-np.nan_to_num(values(grid), nan=-np.inf))[:_SEARCHES]]


def _chunked(likelihood: PathLikelihood, values: LogLikelihood) -> LogLikelihood:
    return lambda rows: in_chunks(values, rows, 4 * likelihood.schedules)


def _exp(value: float) -> float:
    return math.exp(value) if value < 700 else math.inf
