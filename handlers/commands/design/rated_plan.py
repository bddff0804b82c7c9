"""The plan that a request is about, rated, and the best one where that is another."""

from dataclasses import dataclass
from functools import cached_property

from engine.design.precision import Plan, PlanningValues, Rating, margin, rate, units_for
from engine.design.sample_size import can_be_fitted, fewest_units
from engine.design.search import DesignLimits, best_plan
from handlers.commands.design.inputs import (
    check_life_keeps_its_meaning,
    limits_of,
    own_plan,
    planning_values,
)
from handlers.commands.design.request import DesignRequest
from handlers.commands.design.shortfall import shortfall
from handlers.reply.errors import Problem, UserError


@dataclass(frozen=True)
class RatedPlan:
    """A plan with the values that it rests on, and its precision."""

    request: DesignRequest
    planning: PlanningValues
    limits: DesignLimits | None
    plan: Plan
    best: Plan | None = None
    """Set where `plan` is the user's own, on one stress."""

    @cached_property
    def rating(self) -> Rating:
        return rate(self.planning, self.plan)

    @property
    def units(self) -> int:
        return int(self.plan.units.sum())

    def margin(self, standard_error: float) -> float:
        return margin(standard_error=standard_error, confidence=self.request.cl)

    @property
    def log_width(self) -> float:
        """ln of the factor, either way, within which the life will be bounded."""
        return self.margin(self.rating.se_log_life)

    def units_for(self, width: float) -> int:
        return units_for(
            factor=width,
            standard_error=self.rating.se_log_life,
            units=self.units,
            confidence=self.request.cl,
        )


def rated_plan(request: DesignRequest) -> RatedPlan:
    check_life_keeps_its_meaning(request)
    planning = planning_values(request, request.model)
    own = own_plan(request, planning.acceleration)
    limits = limits_of(request, own)
    if own:
        units = int(own.units.sum())
        best = best_plan(planning, limits, units) if limits and units >= limits.levels else None
        rated = RatedPlan(request, planning, limits, own, best)
    else:
        assert limits
        plan = best_plan(planning, limits, _units(request, planning, limits))
        rated = RatedPlan(request, planning, limits, plan)
    if not can_be_fitted(rated.rating):
        raise shortfall(request, planning, rated.plan, limits)
    return rated


def _units(request: DesignRequest, planning: PlanningValues, limits: DesignLimits) -> int:
    if request.units:
        if request.units < limits.levels:
            text = f"units={request.units} is fewer than the {limits.levels} levels."
            raise UserError(Problem(f"{text} Give more units.", "units"))
        return request.units
    assert request.width
    units = fewest_units(planning, limits, factor=request.width, confidence=request.cl)
    if units is None:
        text = "No number of units can reach that width. Widen it, or test longer or harder."
        raise UserError(Problem(text, "width"))
    return units
