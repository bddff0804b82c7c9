"""A pass-or-fail test in which some units were taken off early, unfailed.

Each group is a count of units and their weight: the cumulative hazard that they reached, as a share
of that of a unit which ran to the end. With a Weibull shape, that is (aging / full aging)^beta.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import bdtr

from engine.demonstration import Mtbf

Groups = Sequence[tuple[int, float]]

_LOG_HAZARDS = (-60.0, 60.0)
_HALVINGS = 60


def hazard_upper_bound(groups: Groups, *, failures: int, confidence: float) -> float:
    """The hazard at the end under which so few failures have the chance 1 − confidence.

    With one group it is the Clopper-Pearson bound.

    >>> round(math.exp(-hazard_upper_bound([(30, 1)], failures=1, confidence=0.95)), 4)
    0.8514
    """
    return _least_hazard(lambda hazard: _at_most(groups, failures, hazard) <= 1 - confidence)


def mtbf(groups: Groups, *, aging: float, failures: int, confidence: float) -> Mtbf:
    """From the share that failed, at a constant failure rate. There must be a failure."""

    def expected(hazard: float) -> float:
        return sum(-count * math.expm1(-hazard * weight) for count, weight in groups)

    return Mtbf(
        aging / hazard_upper_bound(groups, failures=failures, confidence=confidence),
        aging / _least_hazard(lambda hazard: expected(hazard) > failures),
        aging / hazard_upper_bound(groups, failures=failures - 1, confidence=1 - confidence),
    )


def _at_most(groups: Groups, failures: int, hazard: float) -> float:
    """The chance of at most `failures`: a sum of binomial counts, one for each group."""
    chances = np.ones(1)
    for count, weight in groups:
        up_to = np.arange(min(failures, count) + 1)
        own = np.diff(bdtr(up_to, count, -math.expm1(-hazard * weight)), prepend=0)
        chances = np.convolve(chances, own)[: failures + 1]
    return float(chances.sum())


def _least_hazard(is_enough: Callable[[float], bool]) -> float:
    low, high = _LOG_HAZARDS
    if not is_enough(math.exp(high)):
        return math.inf
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(math.exp(middle)) else (middle, high)
    return math.exp(high)
