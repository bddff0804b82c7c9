"""The things that a fit estimates, each as a smooth function of theta.

All are searched on a scale with no ends, such as log life, and `natural` brings them back.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from engine.life.arrays import Floats
from engine.life.fitting import Fit


@dataclass(frozen=True)
class Quantity:
    """A function of a fit's parameters, to estimate and to bound."""

    measure: Callable[[Floats], tuple[float, Floats]]
    """The value at theta on the search scale, and its gradient."""
    natural: Callable[[float], float]
    """From the search scale to the one that people read. It may rise or fall."""
    bend: Callable[[Floats], float] = lambda _: 0.0
    """Second derivative in the slope, beyond that of a ratio. Only the mean has any."""
    is_linear: bool = False
    """Linear in theta, and so finite even where sigma is not."""
    over: Callable[[Floats], Floats] | None = None
    """The value alone, at an array of thetas."""

    def values(self, theta: Floats) -> Floats:
        """On the search scale, with the parameters along the last axis of `theta`."""
        if self.over:
            return self.over(theta)
        return np.apply_along_axis(lambda point: self.measure(point)[0], -1, theta)


def _exp(value: float) -> float:
    return float(np.exp(value))


def _ratio(weights: Floats, z: float, origin: float, natural: Callable[[float], float]) -> Quantity:
    """origin + (weights · a + z) / slope: the form of every constant and log quantile."""

    def measure(theta: Floats) -> tuple[float, Floats]:
        value = (weights @ theta[:-1] + z) / theta[-1]
        return origin + value, np.array([*weights, -value]) / theta[-1]

    return Quantity(
        measure, natural, over=lambda many: origin + (many[..., :-1] @ weights + z) / many[..., -1]
    )


def _place(fit: Fit, terms: ArrayLike, offset: float) -> tuple[Floats, float]:
    scaling = fit.likelihood.scaling
    return scaling.x(np.asarray(terms, float)[None])[:, 0], scaling.log_time + offset


def constant(fit: Fit, index: int) -> Quantity:
    """The constant of the term in column `index`."""
    weights = np.zeros(len(fit.theta) - 1)
    weights[1 + index] = 1 / fit.likelihood.scaling.spread[index]
    return _ratio(weights, 0, 0, float)


def acceleration(fit: Fit, terms: ArrayLike, offset: float = 0) -> Quantity:
    """The ratio of two lives, from the differences of their terms and offsets: use less test."""
    weights = np.append(0, np.asarray(terms, float) / fit.likelihood.scaling.spread)
    return _ratio(weights, 0, offset, _exp)


def shape(fit: Fit) -> Quantity:
    """Weibull beta, or lognormal sigma."""
    last = np.eye(len(fit.theta))[-1]
    return Quantity(
        lambda theta: (np.log(theta[-1]), last / theta[-1]),
        lambda log_slope: _exp(-fit.dist.shape_power * log_slope),
        over=lambda many: np.log(many[..., -1]),
    )


def scale(fit: Fit, terms: ArrayLike = (), offset: float = 0) -> Quantity:
    """Weibull eta, or the lognormal median."""
    x, origin = _place(fit, terms, offset)
    return _ratio(x, 0, origin, _exp)


def quantile(fit: Fit, fraction: float, terms: ArrayLike = (), offset: float = 0) -> Quantity:
    """The time by which `fraction` have failed: 0.1 for B10."""
    x, origin = _place(fit, terms, offset)
    return _ratio(x, float(fit.dist.quantile(fraction)), origin, _exp)


def mean(fit: Fit, terms: ArrayLike = (), offset: float = 0) -> Quantity:
    log_scale = scale(fit, terms, offset)

    def measure(theta: Floats) -> tuple[float, Floats]:
        value, gradient = log_scale.measure(theta)
        excess, first, _ = fit.dist.log_mean(1 / theta[-1])
        gradient[-1] -= first / theta[-1] ** 2
        return value + float(excess), gradient

    def bend(theta: Floats) -> float:
        return float(fit.dist.log_mean(1 / theta[-1])[2] / theta[-1] ** 4)

    def over(many: Floats) -> Floats:
        return log_scale.values(many) + fit.dist.log_mean(1 / many[..., -1])[0]

    return Quantity(measure, _exp, bend, over=over)


def reliability(fit: Fit, time: float, terms: ArrayLike = (), offset: float = 0) -> Quantity:
    """The fraction that outlives `time`."""
    if time == 0:
        return Quantity(
            lambda theta: (1.0, np.zeros_like(theta)), float, over=lambda many: many[..., 0] ** 0
        )
    z = standardised(fit, float(np.log(time)), terms, offset)
    return replace(z, natural=lambda value: float(fit.dist.survival(value)))


def failed(fit: Fit, time: float, terms: ArrayLike = (), offset: float = 0) -> Quantity:
    """The fraction that fails by `time`, with all its digits where that is small."""
    z = standardised(fit, float(np.log(time)), terms, offset)
    return replace(
        z, natural=lambda at: _exp(float(fit.dist.log_failed(np.clip(at, -1e3, 1e3))[0]))
    )


def standardised(fit: Fit, log_time: float, terms: ArrayLike = (), offset: float = 0) -> Quantity:
    """The z of a time: its log, less the log scale, over sigma."""
    x, origin = _place(fit, terms, offset)
    column = np.append(-x, log_time - origin)
    return Quantity(
        lambda theta: (float(column @ theta), column),
        float,
        is_linear=True,
        over=lambda many: many @ column,
    )
