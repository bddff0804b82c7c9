"""Confidence bounds on the quantities of a fit: Wald, or likelihood-ratio ("profile").

A likelihood-ratio bound is the extreme of a quantity over the region where the log-likelihood is
within z²/2 of its peak. That region is convex. Each step models it as an ellipsoid around the
present point and moves to the extreme of that; the first step gives a Wald bound. All
the bounds of a fit take their steps together.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri

from engine.life.arrays import Flags, Floats
from engine.life.existence import Obstacle
from engine.life.fitting import Fit, NoFitError
from engine.life.likelihood import Surface
from engine.life.newton import solve
from engine.life.quantities import Quantity, shape

Method = Literal["profile", "wald"]
Goal = tuple[Quantity, float]
"""A quantity, with −1 for its lower bound or 1 for its upper."""

_TOLERANCE = 1e-8  # on the squared length of a step, in standard errors
_MAX_STEPS = 600
_VAGUE_SHAPE = 0.15  # where sigma is known better than this, the mean is near enough linear in it
_NO_SLOPE = 1e-7  # a search that shrinks the slope by this factor has found sigma unbounded


@dataclass(frozen=True)
class Estimate:
    """None is a bound that the data does not set, or one beyond the range of a float."""

    value: float
    lower: float | None
    upper: float | None


class WithOwnBounds(Fit, ABC):
    """A fit that the search below does not serve, as its region may not be convex."""

    @abstractmethod
    def located(self, quantities: Sequence[Quantity], z: float, method: Method) -> Floats:
        """For each quantity, on its search scale: the estimate, the lower and the upper bound."""


def estimate(
    fit: Fit,
    quantities: Sequence[Quantity],
    *,
    confidence: float = 0.9,
    sides: int = 2,
    method: Method = "profile",
) -> list[Estimate]:
    """With one side, the lower and the upper bound each hold at `confidence` by themselves.

    >>> from engine.life import distributions, fitting, quantities, sample
    >>> found = fitting.fit(sample.sample_of([50, 150], [50, 150]), distributions.EXPONENTIAL)
    >>> (mean,) = estimate(found, [quantities.mean(found)])
    >>> round(mean.lower), round(mean.value), round(mean.upper)
    (38, 100, 422)
    """
    return estimate_at(fit, quantities, z_for(confidence, sides), method)


def estimate_at(
    fit: Fit, quantities: Sequence[Quantity], z: float, method: Method
) -> list[Estimate]:
    """With the bounds at ±z."""
    with np.errstate(all="ignore"):
        found = located(fit, quantities, z, method)
        return [_natural(q, row[0], row[1:]) for q, row in zip(quantities, found, strict=True)]


def located(fit: Fit, quantities: Sequence[Quantity], z: float, method: Method) -> Floats:
    """A row for each quantity, on its search scale: the estimate, and its bounds at ±z."""
    if isinstance(fit, WithOwnBounds):
        return fit.located(quantities, z, method)
    found = wald(fit, quantities, z)
    uncertain = np.flatnonzero(found[:, 1] != found[:, 0]).tolist()
    if method == "profile" and uncertain:
        found[uncertain, 1:] = _ratio_bounds(fit, [quantities[i] for i in uncertain], z * z / 2)
    return found


def wald(fit: Fit, quantities: Sequence[Quantity], z: float) -> Floats:
    """As `located`, from the standard errors."""
    values = np.array([quantity.measure(fit.theta)[0] for quantity in quantities])
    errors = np.array([standard_error(fit, quantity) for quantity in quantities])
    return np.column_stack([values, values - z * errors, values + z * errors])


def z_for(confidence: float, sides: int) -> float:
    """How many standard errors a bound lies from its estimate."""
    z = float(ndtri(confidence if sides == 1 else (1 + confidence) / 2))
    if not 0 < z < math.inf:
        raise ValueError("each bound must hold with a chance between 50% and 100%")
    return z


def standard_error(fit: Fit, quantity: Quantity) -> float:
    """On the quantity's search scale, which for a life is the log."""
    gradient = quantity.measure(fit.theta)[1][: fit.free]
    information = fit.peak.information[:, : fit.free, : fit.free]
    return math.sqrt(abs(gradient @ solve(information, gradient[None, :, None])[0, :, 0]))


def _natural(quantity: Quantity, value: float, ends: Floats) -> Estimate:
    pairs = sorted((quantity.natural(end), math.isfinite(end)) for end in ends)
    lower, upper = (bound if found and math.isfinite(bound) else None for bound, found in pairs)
    return Estimate(quantity.natural(value), lower, upper)


def _ratio_bounds(fit: Fit, quantities: list[Quantity], drop: float) -> Floats:
    goals = [(quantity, side) for quantity in quantities for side in (-1.0, 1.0)]
    points = _extremes(fit, goals, drop, fit.theta, fit.free)
    ends = [_end(fit, goal, drop, point) for goal, point in zip(goals, points, strict=True)]
    if math.sqrt(2 * drop) * standard_error(fit, shape(fit)) * max(fit.sigma, 1) > _VAGUE_SHAPE:
        for index, (quantity, side) in enumerate(goals):
            if side > 0 and quantity.bend(fit.theta):
                ends[index] = max(ends[index], _highest_from_the_ends(fit, quantity, drop))
    return np.reshape(ends, (-1, 2))


def _end(fit: Fit, goal: Goal, drop: float, point: Floats) -> float:
    """The bound, given the point where its search stopped."""
    quantity, side = goal
    if _has_slope(fit, point):
        return quantity.measure(point)[0]
    if not quantity.is_linear:
        return side * math.inf
    return quantity.measure(_extremes(fit, [goal], drop, point, fit.free - 1)[0])[0]


def _highest_from_the_ends(fit: Fit, quantity: Quantity, drop: float) -> float:
    """The mean is convex in sigma, so it can peak a second time near either extreme of sigma."""
    goal = (quantity, 1.0)
    starts = _extremes(fit, [(shape(fit), -1.0), (shape(fit), 1.0)], drop, fit.theta, fit.free)
    if not _has_slope(fit, starts).all():
        return math.inf
    peaks = (_extremes(fit, [goal], drop, start, fit.free)[0] for start in starts)
    return max(_end(fit, goal, drop, peak) for peak in peaks)


def _has_slope(fit: Fit, theta: Floats) -> Flags:
    return np.asarray(theta[..., -1] > _NO_SLOPE * fit.theta[-1])


def _extremes(fit: Fit, goals: list[Goal], drop: float, start: Floats, free: int) -> Floats:
    """For each goal, the point of the region where side · quantity is greatest."""
    theta = np.tile(start, (len(goals), 1))
    here = Surface(*(np.repeat(part, len(goals), axis=0) for part in fit.likelihood(theta[:1])))
    length = np.ones(len(goals))
    active = np.arange(len(goals))
    for _ in range(_MAX_STEPS):
        local = Surface(*(part[active] for part in here))
        step = _step([goals[i] for i in active], theta[active], local, fit.loglik - drop, free)
        size = np.vecdot(step, (local.information @ step[..., None])[..., 0])
        arrived = (size < _TOLERANCE) & (np.abs(step[:, -1]) < 1e-3 * theta[active, -1])
        theta[active[arrived]] += step[arrived]
        if arrived.all():
            return theta

        active, step, size = active[~arrived], step[~arrived], size[~arrived]
        # No step takes away more than nine tenths of the slope, which so stays positive.
        room = np.where(step[:, -1] < 0, -0.9 * theta[active, -1] / step[:, -1], 1)
        share = np.minimum(length[active], room)
        step, size = step * share[:, None], size * share**2
        there = fit.likelihood(theta[active] + step)
        expected = here.value[active] + np.vecdot(here.gradient[active], step) - size / 2
        rounding = 1e-12 * abs(fit.loglik) + 1e-9
        trusted = np.abs(there.value - expected) <= 0.2 * size + 0.02 * drop * share**2 + rounding
        for row in np.flatnonzero(here.value[active] > fit.loglik - drop):
            trusted[row] &= not _overshoots(goals[active[row]], theta[active[row]], step[row])
        length[active] = np.where(trusted, np.minimum(2 * share, 1), share / 3)
        theta[active[trusted]] += step[trusted]
        for part, new in zip(here, there, strict=True):
            part[active[trusted]] = new[trusted]
        if free == len(fit.theta):
            active = active[_has_slope(fit, theta[active])]
            if not len(active):
                return theta
    raise NoFitError(Obstacle.NOT_CONVERGED)


def _overshoots(goal: Goal, theta: Floats, step: Floats) -> bool:
    """A step from inside the region should gain ground. Only the mean can turn back."""
    quantity, side = goal
    if side * quantity.bend(theta) >= 0:
        return False
    return side * (quantity.measure(theta + step)[0] - quantity.measure(theta)[0]) < -1e-9


def _step(goals: list[Goal], theta: Floats, here: Surface, floor: float, free: int) -> Floats:
    """To the extreme of the ellipsoid where the quadratic model stays above `floor`."""
    pairs = list(zip(goals, theta, strict=True))
    pull = np.array([side * quantity.measure(point)[1] for (quantity, side), point in pairs])
    bend = np.array([side * quantity.bend(point) for (quantity, side), point in pairs])
    bend = np.maximum(-bend, 0)

    information = here.information.copy()
    gradient, pull = here.gradient[:, :free], pull[:, :free]
    # The lower bound of a mean would be overshot for ever if its own curvature were left out.
    # That counts in proportion to the stride, which depends on it in turn: hence the rounds.
    for _ in range(4 if bend.any() else 1):
        solved = solve(information[:, :free, :free], np.stack([gradient, pull], axis=-1))
        to_peak, outward = solved[..., 0], solved[..., 1]
        headroom = np.maximum(here.value + np.vecdot(gradient, to_peak) / 2 - floor, 0)
        stride = np.sqrt(2 * headroom / np.vecdot(pull, outward))
        information[:, -1, -1] = here.information[:, -1, -1] + stride * bend
    step = np.zeros_like(theta)
    step[:, :free] = to_peak + outward * stride[:, None]
    return step
