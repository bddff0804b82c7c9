"""Says when too few units would fail, and finds what would do instead."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.design.precision import Plan, PlanningValues, rate
from engine.design.sample_size import has_enough_failures
from engine.design.search import DesignLimits, best_plan
from handlers.commands.design.request import DesignRequest
from handlers.commands.design.wording import length, plan_as_typed, round_level
from handlers.models.laws import TEMPERATURE
from handlers.reply import figures
from handlers.reply.errors import UserError

_ROUND_NUMBERS = [step * 10.0**power for power in range(-3, 9) for step in (1, 1.5, 2, 3, 5, 7)]
_FURTHEST = 1000
"""A remedy that asks for more than this many times the hours or units is no remedy."""


def shortfall(
    request: DesignRequest, planning: PlanningValues, plan: Plan, limits: DesignLimits | None
) -> UserError:
    rating, units = rate(planning, plan), int(plan.units.sum())
    failures = float(rating.expected_failures.sum())
    expected = f"about {figures.figure(failures, digits=2)}" if failures >= 0.01 else "none"
    cause = (
        f"Too few units would fail to fit anything: {expected} of {units:,} in "
        f"{length(request, planning.length)}"
    )
    if failures >= len(rating.se_constants) + 2:
        cause += f", but probably at fewer than the {len(rating.se_constants) + 1} levels needed"
    if remedies := list(_remedies(request, planning, plan, limits)):
        return UserError(f"{cause}. What would do: {'; or '.join(remedies)}.")
    return UserError(
        f"{cause}. It would take far more {request.model.spec.length_key}, more units or a "
        "higher limit. Check the expected life and its unit."
    )


def _remedies(
    request: DesignRequest, planning: PlanningValues, plan: Plan, limits: DesignLimits | None
) -> Iterator[str]:
    key, units = request.model.spec.length_key, int(plan.units.sum())

    def works_in(time: float) -> bool:
        longer = replace(planning, length=time)
        if request.plan or limits is None:
            return has_enough_failures(rate(longer, plan))
        return _best_has_enough(longer, limits, units)

    if time := _least(_above(planning.length), works_in):
        yield f"more {key} ({key}={figures.typed(time)}{_same_life(request, planning)})"
    if request.plan or limits is None:
        yield from _other_plans(request, planning, plan, limits)
        return
    if more := _least(_above(units), lambda count: _best_has_enough(planning, limits, int(count))):
        yield f"more units (units={more:.0f})"
    tops = [] if limits.set_points else _higher_limits(request, planning, limits.top)
    top = _least(tops, lambda top: _best_has_enough(planning, replace(limits, top=top), units))
    if top is not None:
        limit = request.model.write(request.model.spec.stresses[0], top)
        yield f"a higher limit, if the part can stand it ({request.limit_key}={limit})"


def _other_plans(
    request: DesignRequest, planning: PlanningValues, plan: Plan, limits: DesignLimits | None
) -> Iterator[str]:
    def works(times: float) -> bool:
        return has_enough_failures(rate(planning, replace(plan, units=plan.units * times)))

    units = int(plan.units.sum())
    if times := _least(range(2, _FURTHEST), works):
        yield f"more units ({times} times as many at each level)"
    if limits and units >= limits.levels and _best_has_enough(planning, limits, units):
        yield f"other levels ({plan_as_typed(request.model, best_plan(planning, limits, units))})"


def _best_has_enough(planning: PlanningValues, limits: DesignLimits, units: int) -> bool:
    return has_enough_failures(rate(planning, best_plan(planning, limits, units)))


def _least(options: Sequence[float], works: Callable[[float], bool]) -> float | None:
    place = bisect_left(options, True, key=works)
    return options[place] if place < len(options) else None


def _above(value: float) -> list[float]:
    return [number for number in _ROUND_NUMBERS if value < number <= _FURTHEST * value]


def _higher_limits(request: DesignRequest, planning: PlanningValues, top: float) -> list[float]:
    """Round values, up to four times as far from use."""
    (stress,), (use,) = request.model.spec.stresses, planning.acceleration.use
    tops = np.linspace(top, use + 4 * (top - use), 64).tolist()
    rounded = {
        5.0 * round(t / 5) if stress is TEMPERATURE else round_level(stress, t) for t in tops
    }
    return sorted(value for value in rounded if top < value <= stress.highest)


def _same_life(request: DesignRequest, planning: PlanningValues) -> str:
    """pfail is a share within the test time, so it would mean another life in a longer test."""
    if not request.pfail:
        return ""
    return f", with life={figures.typed(math.exp(planning.log_life), digits=4)} in place of pfail"
