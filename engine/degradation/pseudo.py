"""Pseudo failure times: where each unit's own line meets the limit, fitted as life data."""

import math
from dataclasses import dataclass

import numpy as np

from engine.degradation.bounds import DegradationFit, Goal, Limit, Place, Reach
from engine.degradation.paths import Path
from engine.degradation.readings import Lines
from engine.life import quantities
from engine.life.arrays import Floats
from engine.life.bounds import Estimate, Method, estimate_at
from engine.life.distributions import Distribution
from engine.life.existence import Obstacle
from engine.life.fitting import Fit, NoFitError, fit
from engine.life.sample import Sample, sample_of

_LONGEST_LOG = 230


@dataclass
class PseudoTimes(DegradationFit):
    """Build one with `fit_pseudo`."""

    lines: Lines
    sample: Sample
    """A row for each unit that has a line."""
    fit: Fit
    path: Path
    limit: Limit
    units: int
    locations: int

    @property
    def constants(self) -> Floats:
        return self.fit.coefficients[1:]

    def to(self, value: float) -> "PseudoTimes":
        return fit_pseudo(self.lines, self.limit._replace(value=value), self.fit.dist)

    def life(self, fraction: float, place: Place) -> float:
        log_life = float(self.fit.log_quantile(self.fit.log_scale(*place), fraction))
        return math.exp(log_life) if log_life < 700 else math.inf

    def bounded(self, goal: Goal, reach: Reach, method: Method) -> Estimate:
        if goal.kind == "constant":
            quantity = quantities.constant(self.fit, int(goal.at))
        elif goal.kind == "life":
            quantity = quantities.quantile(self.fit, goal.at, *goal.place)
        else:
            quantity = quantities.failed(self.fit, goal.at, *goal.place)
        found = {z: estimate_at(self.fit, [quantity], z, method)[0] for z in set(reach)}
        return Estimate(found[reach[0]].value, found[reach[0]].lower, found[reach[1]].upper)

    @property
    def noise_share(self) -> float:
        """The part of the variance of log life that the gauge's noise puts into the times."""
        lines, h = self.lines, self.lines.h_at(self.limit.value)
        if lines.degrees < 1 or (self.sample.start < self.sample.end).any():
            return 1.0
        noise, own = lines.residuals @ lines.residuals / lines.degrees, lines.has_slope
        doubt = 1 / lines.count[own] + (h - lines.mean_h)[own] ** 2 / lines.spread[own]
        per_log_time = lines.slope[own] * (power * h[own] if (power := self.path.time_power) else 1)
        return min(float(np.mean(noise * doubt / per_log_time**2)) / self.fit.sigma**2, 1.0)


def pseudo_times(lines: Lines, limit: Limit) -> Sample:
    """A line that heads away survives to its last reading. One that starts past failed by then."""
    own = lines.has_slope
    log_time = lines.path.log_time(lines.h_at(limit.value))[own]
    last, heads_away = lines.last_time[own], limit.direction * lines.slope[own] <= 0
    is_past = limit.direction * (lines.mean_g[own] - lines.path.g(limit.value)) >= 0
    time = np.exp(np.clip(log_time, -_LONGEST_LOG, _LONGEST_LOG))
    early = np.where(heads_away, is_past, np.isneginf(log_time))
    start = np.select([early, heads_away], [0 * last, last], time)
    end = np.select([early, heads_away], [last, np.inf], time)
    readings, level = lines.readings, lines.level[own]
    return sample_of(start, end, terms=readings.terms[level], offset=readings.offset[level])


def fit_pseudo(lines: Lines, limit: Limit, dist: Distribution) -> PseudoTimes:
    """Raises NoFitError."""
    sample = pseudo_times(lines, limit)
    units, locations = int(sample.failures), 1 + sample.terms.shape[1]
    found = fit(sample, dist)
    if units <= locations:
        raise NoFitError(Obstacle.NO_SCATTER)
    return PseudoTimes(lines, sample, found, lines.path, limit, units, locations)
