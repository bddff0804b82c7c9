"""What a degradation fit says of life, with bounds that hold in a small test.

With 18 units, plain likelihood-ratio bounds are too narrow, and lie too high on B10: maximum
likelihood takes too little scatter. In a normal regression that error is known exactly, through
the noncentral t distribution. So each bound is put at the fall in log-likelihood that would make
it exact in a regression with as many units and constants, and as far to extrapolate.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import chdtri, nctdtrit, ndtr, ndtri, stdtrit

from engine.degradation.paths import Path
from engine.life.arrays import Floats
from engine.life.bounds import Estimate, Method

Place = tuple[Floats, float]
"""The terms and the offset of a stress."""
Reach = tuple[float, float]
"""How far the lower and the upper bound lie from the estimate, as signed roots or in errors."""

_FARTHEST_Z = 4.0
_LEAST_REACH = 1e-3
_ROUNDS = 3


class Limit(NamedTuple):
    """The value that counts as failed, and 1 if the readings rise to it or −1 if they fall."""

    value: float
    direction: int


class Goal(NamedTuple):
    """The life at a fraction failed, the fraction failed at a time, or the constant of a term."""

    kind: Literal["life", "failed", "constant"]
    at: float
    place: Place = (np.empty(0), 0.0)


class DegradationFit(ABC):
    """Lives to a limit, by one method and one path."""

    path: Path
    limit: Limit
    units: int
    """How many independent units measure the scatter."""
    locations: int
    """How many parameters of the mean those units must also give."""

    @property
    @abstractmethod
    def constants(self) -> Floats:
        """The coefficient of each term."""

    @abstractmethod
    def life(self, fraction: float, place: Place) -> float:
        """It is 0 if that many are past the limit from the start, and ∞ if they never are."""

    @abstractmethod
    def bounded(self, goal: Goal, reach: Reach, method: Method) -> Estimate:
        """With no correction for a small sample."""

    @abstractmethod
    def to(self, value: float) -> "DegradationFit":
        """The same readings, with another limit on the same side. It may raise NoFitError."""


@dataclass(frozen=True)
class Bounds:
    """Of one fit at one stress. Each bound holds with the chance that `z` has below it."""

    fit: DegradationFit
    place: Place
    z: float
    method: Method = "profile"

    def life(self, fraction: float) -> Estimate:
        reach = self._reach(float(ndtri(fraction)))
        return self.fit.bounded(Goal("life", fraction, self.place), reach, self.method)

    def failed(self, time: float) -> Estimate:
        """The fraction that is past the limit by a time."""
        goal = Goal("failed", time, self.place)
        found = self.fit.bounded(goal, (self.z, self.z), self.method)
        if self.method == "wald":
            return found
        # The most that can have failed by a time is where a life's lower bound is that time.
        for _ in range(_ROUNDS):
            low, high = (
                _probit(found.lower or 0),
                _probit(1 if found.upper is None else found.upper),
            )
            found = self.fit.bounded(goal, (self._reach(low)[1], self._reach(high)[0]), self.method)
        return found

    def constant(self, index: int) -> Estimate:
        reach = self.z
        if self.method == "profile":
            units, degrees = self.fit.units, self.fit.units - self.fit.locations
            reach = math.sqrt(units * math.log1p(stdtrit(degrees, ndtr(self.z)) ** 2 / degrees))
        return self.fit.bounded(Goal("constant", index), (reach, reach), self.method)

    def _reach(self, z: float) -> Reach:
        if self.method == "wald":
            return self.z, self.z
        return exact_roots(self.fit.units, self.fit.locations, self._leverage, z, self.z)

    @cached_property
    def _leverage(self) -> float:
        """The variance of the median's estimate, over that between units."""
        median = self.fit.life(0.5, self.place)
        if not 0 < median < math.inf:
            return 1.0
        found = self.fit.bounded(Goal("failed", median, self.place), (1e-3, 1e-3), "wald")
        error = 1e3 * _probit(found.upper or 1)
        return min(max(error * error, 1 / self.fit.units), 1e4)


def weibull_beta(fit: DegradationFit, place: Place, z: float) -> Estimate | None:
    """Of the Weibull with the fit's B10 and B50, bounded as one over a normal sigma would be."""
    b10, b50 = fit.life(0.1, place), fit.life(0.5, place)
    if not 0 < b10 < b50 < math.inf:
        return None
    beta = math.log(math.log(0.5) / math.log(0.9)) / math.log(b50 / b10)
    squares = chdtri(fit.units - fit.locations, ndtr(np.array([z, -z])))
    lower, upper = (beta * np.sqrt(squares / fit.units)).tolist()
    return Estimate(beta, min(lower, beta), max(upper, beta))


def exact_roots(units: int, locations: int, leverage: float, z: float, sure: float) -> Reach:
    """The signed roots at which a normal regression's bounds on its z quantile are exact.

    >>> [round(root, 2) for root in exact_roots(18, 2, 0.5, -1.2816, 1.645)]
    [1.89, 1.63]
    """
    degrees, shift = units - locations, -z / math.sqrt(leverage)
    pivots = nctdtrit(degrees, shift, ndtr(np.array([sure, -sure])))
    gap = pivots * math.sqrt(leverage / degrees)
    a, b = 1 + gap * gap / leverage, gap * z / leverage
    ratio = (np.sqrt(b * b + 4 * a * units) - b) / (2 * a)
    deviance = ratio**2 + (ratio * gap + z) ** 2 / leverage - units * np.log(ratio**2 / units)
    roots = np.sqrt(np.abs(deviance - units)) * np.sign(gap + z / math.sqrt(units)) * [1, -1]
    lower, upper = np.maximum(np.where(np.isfinite(roots), roots, sure), _LEAST_REACH)
    return float(lower), float(upper)


def _probit(fraction: float) -> float:
    return float(np.clip(ndtri(fraction), -_FARTHEST_Z, _FARTHEST_Z))
