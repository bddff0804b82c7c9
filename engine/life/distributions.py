"""The standard variates of log life: smallest extreme value (Weibull) and normal (lognormal).

Each log probability comes with its first two derivatives in z, and keeps its precision far into
both tails.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.life.arrays import Floats

Curve = tuple[Floats, Floats, Floats]
"""A function's value, first derivative and second derivative."""

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


@dataclass(frozen=True)
class Distribution:
    """The standard form of a distribution of log life."""

    name: str
    log_density: Callable[[Floats], Curve]
    log_survival: Callable[[Floats], Curve]
    log_failed: Callable[[Floats], Curve]
    quantile: Callable[[ArrayLike], Floats]
    """The z by which a given fraction has failed."""
    log_mean: Callable[[Floats], Curve]
    """ln(mean life / scale), as a function of sigma."""
    shape_power: int
    """The shape that people quote is sigma to this power: Weibull beta is 1 / sigma."""
    sigma: float | None = None
    """Set where the distribution itself fixes sigma."""

    def survival(self, z: ArrayLike) -> Floats:
        """The fraction that outlives z.

        >>> round(float(WEIBULL.survival(0)), 4)
        0.3679
        """
        # Past ±1000 either distribution is at 0 or 1, and infinite z has no derivatives.
        return np.exp(self.log_survival(np.clip(np.asarray(z, float), -1e3, 1e3))[0])


def _cumulative_hazard(z: Floats) -> Floats:
    # The cap keeps squares finite. No maximum lies anywhere near it.
    return np.exp(np.minimum(z, 300.0))


def _extreme_density(z: Floats) -> Curve:
    minus_hazard = -_cumulative_hazard(z)
    return z + minus_hazard, 1 + minus_hazard, minus_hazard


def _extreme_survival(z: Floats) -> Curve:
    minus_hazard = -_cumulative_hazard(z)
    return minus_hazard, minus_hazard, minus_hazard


def _extreme_failed(z: Floats) -> Curve:
    # Below -40, ln F is z to the last bit; above 6.5 it is 0.
    hazard = np.exp(np.clip(z, -40.0, 6.5))
    value = np.where(
        hazard < 1, np.log(-np.expm1(-hazard)), np.log1p(-np.exp(-np.maximum(hazard, 1)))
    )
    first = hazard / np.expm1(hazard)
    return value + np.minimum(z + 40, 0), first, np.minimum(first * (1 - hazard - first), 0)


def _extreme_quantile(fraction: ArrayLike) -> Floats:
    return np.asarray(np.log(-np.log1p(-np.asarray(fraction, float))))


def _extreme_mean(sigma: Floats) -> Curve:
    return special.gammaln(1 + sigma), special.digamma(1 + sigma), special.zeta(2, 1 + sigma)


def _normal_density(z: Floats) -> Curve:
    return -0.5 * z * z - _LOG_ROOT_TWO_PI, -z, np.full_like(z, -1.0)


def _normal_survival(z: Floats) -> Curve:
    hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
    return special.log_ndtr(-z), -hazard, np.clip(hazard * (z - hazard), -1, 0)


def _normal_failed(z: Floats) -> Curve:
    value, first, second = _normal_survival(-z)
    return value, -first, second


def _normal_quantile(fraction: ArrayLike) -> Floats:
    return special.ndtri(np.asarray(fraction, float))


def _normal_mean(sigma: Floats) -> Curve:
    return sigma * sigma / 2, sigma, np.ones_like(sigma)


_EXTREME = (_extreme_density, _extreme_survival, _extreme_failed, _extreme_quantile, _extreme_mean)
_NORMAL = (_normal_density, _normal_survival, _normal_failed, _normal_quantile, _normal_mean)

WEIBULL = Distribution("weibull", *_EXTREME, shape_power=-1)
EXPONENTIAL = Distribution("exponential", *_EXTREME, shape_power=-1, sigma=1.0)
LOGNORMAL = Distribution("lognormal", *_NORMAL, shape_power=1)

DISTRIBUTIONS = {dist.name: dist for dist in (WEIBULL, LOGNORMAL, EXPONENTIAL)}
