"""The large-sample precision of a test plan, from the values that the planner expects.

Arrays of stresses have the shape (..., levels, stresses), so many plans can be rated at once.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from engine.design.information import chance_by, unit_information
from engine.laws import Term
from engine.life.arrays import Floats
from engine.life.distributions import Distribution

_SINGULAR = 1e-13


@dataclass(frozen=True)
class Acceleration:
    """For each stress, its terms and its use value. The test estimates each first term."""

    terms: tuple[list[Term], ...]
    use: tuple[float, ...]

    @property
    def constants(self) -> Floats:
        return np.array([terms[0].coefficient for terms in self.terms])

    def columns(self, stresses: Floats) -> Floats:
        """What each estimated constant multiplies in log life. It is 0 at use."""
        columns = [self._change(terms[0], i, stresses) for i, terms in enumerate(self.terms)]
        return np.stack(columns, axis=-1)

    def log_af(self, stresses: Floats) -> Floats:
        changes = [
            term.coefficient * self._change(term, i, stresses)
            for i, terms in enumerate(self.terms)
            for term in terms
        ]
        return np.asarray(-np.sum(changes, axis=0))

    def _change(self, term: Term, stress: int, stresses: Floats) -> Floats:
        forward = term.transform.forward
        return np.asarray(forward(stresses[..., stress]) - forward(self.use[stress]))


@dataclass(frozen=True)
class PlanningValues:
    """All but the plan: the life that is expected, the test's length, and the quantile wanted."""

    acceleration: Acceleration
    dist: Distribution
    sigma: float
    log_scale: float
    """ln of the Weibull eta or the lognormal median, at use."""
    length: float
    quantile: float

    @property
    def log_life(self) -> float:
        """ln of the quantile at use."""
        return self.log_scale + self.sigma * float(self.dist.quantile(self.quantile))

    def stop(self, stresses: Floats) -> Floats:
        """The end of the test, as a standardised log time at each level."""
        log_scale = self.log_scale - self.acceleration.log_af(stresses)
        return (math.log(self.length) - log_scale) / self.sigma

    def chance_to_fail(self, stresses: Floats) -> Floats:
        return chance_by(self.dist, self.stop(stresses))


Setting = PlanningValues  # The name under which it was released.


@dataclass(frozen=True)
class Plan:
    """The levels of a life test, and the units at each."""

    stresses: Floats
    """(levels, stresses)."""
    units: Floats
    """(levels,), in whole numbers."""


@dataclass(frozen=True)
class Rating:
    """How precise a plan will be, and how many units will fail at each level."""

    se_log_life: float
    se_constants: Floats
    chance_to_fail: Floats
    expected_failures: Floats
    chance_of_none: Floats
    """For each level, that no unit fails there."""

    @property
    def chance_of_enough_levels(self) -> float:
        """That more levels see a failure than there are constants to estimate."""
        chance_of_count = np.ones(1)
        for none in self.chance_of_none:
            chance_of_count = np.convolve(chance_of_count, [none, 1 - none])
        return float(chance_of_count[len(self.se_constants) + 1 :].sum())


def log_scale_for(dist: Distribution, sigma: float, *, time: float, fraction: float) -> float:
    """ln of the scale at which this fraction has failed by this time."""
    return math.log(time) - sigma * float(dist.quantile(fraction))


def separates_stresses(columns: Floats) -> bool:
    """Whether levels, in which every stress varies, can tell the stresses' effects apart."""
    scaled = (columns - columns[0]) / np.ptp(columns, axis=0)
    return bool(np.linalg.matrix_rank(scaled, tol=1e-6) == columns.shape[1])


def level_information(setting: PlanningValues, stresses: Floats) -> Floats:
    """One unit's information at each level, for (log scale at use, the constants, sigma)."""
    columns = setting.acceleration.columns(stresses)
    jacobian = np.zeros((*columns.shape[:-1], 2, columns.shape[-1] + 2))
    jacobian[..., 0, 0] = jacobian[..., 1, -1] = 1
    jacobian[..., 0, 1:-1] = columns
    unit = unit_information(setting.dist, setting.stop(stresses))
    return np.asarray(jacobian.mT @ unit @ jacobian / setting.sigma**2)


def log_life_variance(setting: PlanningValues, per_level: Floats, units: Floats) -> Floats:
    gradient = np.zeros(per_level.shape[-1])
    gradient[[0, -1]] = 1, setting.dist.quantile(setting.quantile)
    return _variance(per_level, units, gradient)


def _variance(per_level: Floats, units: Floats, gradient: Floats) -> Floats:
    """By the delta method. It is infinite for a plan that cannot estimate every parameter."""
    information = (per_level * units[..., None, None]).sum(axis=-3)
    scale = np.sqrt(np.maximum(information.diagonal(axis1=-2, axis2=-1), 1e-250))
    values, vectors = np.linalg.eigh(information / scale[..., None] / scale[..., None, :])
    along = np.vecdot(vectors.mT, (gradient / scale)[..., None, :])
    variance = (along**2 / np.maximum(values, _SINGULAR)).sum(axis=-1)
    return np.where(values[..., 0] > _SINGULAR, variance, np.inf)


def rate(setting: PlanningValues, plan: Plan) -> Rating:
    per_level = level_information(setting, plan.stresses)
    each_constant = np.eye(per_level.shape[-1])[1:-1]
    chance = setting.chance_to_fail(plan.stresses)
    return Rating(
        math.sqrt(log_life_variance(setting, per_level, plan.units)),
        np.sqrt(_variance(per_level, plan.units, each_constant)),
        chance,
        chance * plan.units,
        (1 - chance) ** plan.units,
    )


def margin(*, standard_error: float, confidence: float) -> float:
    """Half the width of two-sided bounds. For a log life, its exp is the factor either way.

    >>> round(math.exp(margin(standard_error=0.38, confidence=0.9)), 2)
    1.87
    """
    return NormalDist().inv_cdf((1 + confidence) / 2) * standard_error


def units_for(*, factor: float, standard_error: float, units: float, confidence: float) -> int:
    """How many units, split the same way, would bound the life to within a factor.

    >>> units_for(factor=1.5, standard_error=0.38, units=300, confidence=0.9)
    713
    """
    now = margin(standard_error=standard_error, confidence=confidence)
    return math.ceil(units * (now / math.log(factor)) ** 2)
