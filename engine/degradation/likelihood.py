"""The likelihood of g = (b0 + u0) + (b1 + u1) · τ + ε, with τ = h(time · AF).

At given constants and a given covariance of (u0, u1) over the variance of ε, the rest is weighted
least squares. So a point `phi` holds those alone: the scaled constants, and for repeated readings
three numbers for the covariance. Every method takes a row for each of many points.

A unit enters through its mean and its own slope only, and units that share a level and a schedule
of readings enter through the sums of those. So the work does not grow with the number of units.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.degradation.readings import Lines
from engine.life.arrays import Floats
from engine.life.sample import distinct_rows

# Readings that lie exactly on their lines would have no maximum without some noise.
_LEAST_NOISE = 1e-5


class Solved(NamedTuple):
    """The least-squares part, in scaled g and scaled τ."""

    middle: Floats
    """The τ at which the mean path is known best."""
    height: Floats
    """The mean path there."""
    slope: Floats
    height_weight: Floats
    slope_weight: Floats
    """With `height_weight`: one over the variance of the estimate, in units of that of ε."""
    squares: Floats
    log_determinant: Floats
    log_af: Floats
    """What was taken from each level's ln AF, to keep τ near 1."""


class PathLikelihood:
    """Of one data set under one path. Without `random`, u0 and u1 are 0."""

    def __init__(self, lines: Lines, *, random: bool) -> None:
        self.path, self.random = lines.path, random
        readings = lines.readings
        g, self.size = self.path.g(readings.value), len(readings.value)
        self.g_centre, self.g_scale = float(g.mean()), float(g.std()) or 1.0
        self.log_time = math.log(readings.time.max())
        aged = readings.terms[np.unique(readings.level[readings.time > 0])]
        self.centre, self.spread = aged.mean(axis=0), np.ptp(aged, axis=0) / 2
        self.constants = len(self.centre)

        h = self.path.h(readings.time.max())
        shift, scale = (0, h) if self.path.time_power else (h, 1)
        level = np.where(lines.last_time > 0, lines.level, readings.level[readings.time.argmax()])
        own = [level, lines.count, (lines.mean_h - shift) / scale, lines.spread / scale**2]
        schedules, which = distinct_rows(np.column_stack(own).round(11))
        level, self._count, self._mean_h, self._spread_h = schedules.T
        self._x = (readings.terms[level.astype(int)] - self.centre) / self.spread
        self._offset = readings.offset[level.astype(int)]

        self._units = np.bincount(which).astype(float)
        each = np.array([lines.mean_g - self.g_centre, lines.slope * scale]) / self.g_scale
        self._means = np.array([np.bincount(which, row) for row in each]) / self._units
        mean, slope = each - self._means[:, which]
        self._scatter = [np.bincount(which, p) for p in (mean * mean, mean * slope, slope * slope)]
        self._within = float(lines.residuals @ lines.residuals) / self.g_scale**2
        self._within += self.size * _LEAST_NOISE**2
        self._constant = self.path.log_jacobian(readings.value) - self.size * (
            math.log(self.g_scale) + math.log(2 * math.pi) / 2
        )

    @property
    def schedules(self) -> int:
        return len(self._units)

    def values(self, phi: Floats) -> Floats:
        """The log-likelihood of the raw values, at its highest over b0, b1 and ε."""
        solved = self.solve(phi)
        return self._loglik(solved, np.sqrt(self.size / solved.squares), 0)

    def values_given(self, phi: Floats, log_age: Floats, g: float, z: Floats) -> Floats:
        """The same, where at an age the mean path must lie z of the units' sigmas above g.

        `log_age` is as for `tau`.
        """
        solved = self.solve(phi)
        tau = self.tau(solved, log_age)
        gap = solved.height + solved.slope * (tau - solved.middle) - self.scaled(g)
        doubt = 1 / solved.height_weight + (tau - solved.middle) ** 2 / solved.slope_weight
        wanted = z * np.sqrt(self.variance(phi, tau))
        # The best 1 / sigma of ε solves a quadratic.
        a, b = solved.squares + gap * gap / doubt, gap * wanted / doubt
        root = np.sqrt(b * b + 4 * a * self.size)
        precision = np.where(b > 0, (b + root) / (2 * a), 2 * self.size / (root - b))
        return self._loglik(solved, precision, (precision * gap - wanted) ** 2 / doubt)

    def scaled(self, g: float) -> float:
        return (g - self.g_centre) / self.g_scale

    def log_af(self, phi: Floats, terms: Floats, offset: float) -> Floats:
        """Of a stress, against the middle of the test."""
        x = (terms - self.centre) / self.spread
        return np.asarray(-(phi[:, : self.constants] @ x) - offset)

    def tau(self, solved: Solved, log_age: Floats) -> Floats:
        """At an age: ln(time) + `log_af`."""
        scaled = log_age - self.log_time - solved.log_af
        return np.exp(self.path.time_power * scaled) if self.path.time_power else scaled

    def factors(self, phi: Floats) -> tuple[Floats, Floats, Floats]:
        """(a, b, c), where u1 = a · e₁ and u0 = b · e₁ + c · e₂, with each e as wide as ε.

        A correlation of ±1 is c = 0, which is no edge for the search.
        """
        if not self.random:
            return (np.zeros(len(phi)),) * 3
        slope, shared, own = np.sinh(phi[:, self.constants : self.constants + 3].T)
        return slope, shared * np.sqrt(1 + own * own), own

    def variance(self, phi: Floats, tau: Floats) -> Floats:
        """Between units, over that of ε. Where specimens are read once, ε is their scatter."""
        slope, shared, own = self.factors(phi)
        return (shared + slope * tau) ** 2 + own * own if self.random else np.ones(len(phi))

    def solve(self, phi: Floats) -> Solved:
        log_af = -(phi[:, : self.constants] @ self._x.T) - self._offset
        if power := self.path.time_power:
            top = log_af.max(axis=1, keepdims=True)
            stretch = np.exp(power * (log_af - top))
            typical = stretch.mean(axis=1, keepdims=True)
            stretch, removed = stretch / typical, top + np.log(typical) / power
            tau = stretch * self._mean_h
        else:
            stretch, removed = np.ones((1, 1)), log_af.mean(axis=1, keepdims=True)
            tau = self._mean_h + log_af - removed

        # The inverse covariance of a unit's mean and own slope is [[w00, w01], [w01, w11]].
        slope, shared, own = (each[:, None] for each in self.factors(phi))
        n, spread = self._count, self._spread_h
        in_mean, in_slope = shared + slope * tau, slope * stretch
        alone, of_slope = 1 + n * own * own, 1 + spread * in_slope * in_slope
        of_mean = n * in_mean * in_mean
        determinant = alone * of_slope + of_mean
        w00 = n * of_slope / determinant
        w01 = -n * spread * in_mean * in_slope / determinant
        w11 = spread * (alone + of_mean) / determinant

        units, (means, slopes) = self._units, self._means
        height_weight = w00 @ units
        middle = (w00 * tau + w01 * stretch) @ units / height_weight
        height = (w00 * means + w01 * slopes) @ units / height_weight
        tau, left = tau - middle[:, None], means - height[:, None]
        on_mean, on_slope = w00 * tau + w01 * stretch, w01 * tau + w11 * stretch
        slope_weight = (on_mean * tau + on_slope * stretch) @ units
        rate = (on_mean * left + on_slope * slopes) @ units / slope_weight
        left, steeper = left - rate[:, None] * tau, slopes - rate[:, None] * stretch
        squares = (left * (w00 * left + 2 * w01 * steeper) + w11 * steeper * steeper) @ units
        squares += w00 @ self._scatter[0] + 2 * w01 @ self._scatter[1] + w11 @ self._scatter[2]
        return Solved(
            middle,
            height,
            rate,
            height_weight,
            slope_weight,
            squares + self._within,
            np.log(determinant) @ units,
            removed[:, 0],
        )

    def _loglik(self, solved: Solved, precision: Floats, excess: Floats | float) -> Floats:
        misfit = solved.log_determinant + precision * precision * solved.squares + excess
        value = self._constant + self.size * np.log(precision) - misfit / 2
        # Far from any peak, rounding can make a sum of squares negative.
        return np.where(
            (solved.squares >= self._within / 2) & (solved.slope_weight > 0), value, -np.inf
        )
