"""Whether a plan will see enough failures, and the fewest units that reach a wanted precision."""

import math
from bisect import bisect_left

from engine.demonstration import MOST_UNITS
from engine.design.precision import PlanningValues, Rating, margin, rate, units_for
from engine.design.search import DesignLimits, best_plan

ENOUGH_FAILURES = 10
"""With fewer, 90% bounds can cover the truth less than 85% of the time: see docs/fitting.md."""


def can_be_fitted(rating: Rating) -> bool:
    """Whether the data will give a fit more often than not, with a failure for each parameter."""
    return _has(rating, failures=len(rating.se_constants) + 2, chance=0.5)


def has_enough_failures(rating: Rating) -> bool:
    """Whether the data will very likely give a fit whose bounds can be trusted."""
    return _has(rating, failures=ENOUGH_FAILURES, chance=0.9)


def fewest_units(
    planning: PlanningValues, limits: DesignLimits, *, factor: float, confidence: float
) -> int | None:
    """The smallest best plan that bounds life to within a factor, with enough failures."""

    def suffices(units: int) -> bool:
        rating = rate(planning, best_plan(planning, limits, units))
        log_width = margin(standard_error=rating.se_log_life, confidence=confidence)
        return log_width <= math.log(factor) and has_enough_failures(rating)

    if not suffices(MOST_UNITS):
        return None
    error = rate(planning, best_plan(planning, limits, MOST_UNITS)).se_log_life
    # That count is a floor: whole units cost a little precision, and failures may be too few.
    floor = units_for(factor=factor, standard_error=error, units=MOST_UNITS, confidence=confidence)
    units, step = max(floor, limits.levels), 1
    while not suffices(units + step - 1):
        units, step = units + step, 2 * step
    return units + bisect_left(range(units, units + step - 1), True, key=suffices)


def _has(rating: Rating, *, failures: int, chance: float) -> bool:
    return bool(
        math.isfinite(rating.se_log_life)
        and rating.expected_failures.sum() >= failures - 1e-6
        and rating.chance_of_enough_levels >= chance
    )
