"""The plan that a request is about, rated, and the best one where that is another."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

from engine.demonstration import MOST_UNITS
from engine.design.precision import Plan, Rating, Setting, margin, rate, units_for
from engine.design.search import Room, best_plan
from handlers.commands.design.inputs import (
    check_life_keeps_its_meaning,
    own_plan,
    room_of,
    setting_of,
)
from handlers.commands.design.request import DesignRequest
from handlers.commands.design.shortfall import can_be_fitted, shortfall, will_do
from handlers.reply.errors import Problem, UserError


@dataclass(frozen=True)
class Study:
    request: DesignRequest
    setting: Setting
    room: Room | None
    plan: Plan
    best: Plan | None = None
    """Set where `plan` is the user's own, on one stress."""

    @cached_property
    def rating(self) -> Rating:
        return rate(self.setting, self.plan)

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


def study_of(request: DesignRequest) -> Study:
    check_life_keeps_its_meaning(request)
    setting = setting_of(request, request.model)
    own = own_plan(request, setting.acceleration)
    room = room_of(request, own)
    if own:
        units = int(own.units.sum())
        best = best_plan(setting, room, units) if room and units >= room.levels else None
        study = Study(request, setting, room, own, best)
    else:
        assert room
        study = _chosen(request, setting, room)
    if not can_be_fitted(study.rating):
        raise shortfall(request, setting, study.plan, room)
    return study


def _chosen(request: DesignRequest, setting: Setting, room: Room) -> Study:
    def with_units(units: int) -> Study:
        return Study(request, setting, room, best_plan(setting, room, units))

    if request.units:
        if request.units < room.levels:
            text = f"units={request.units} is fewer than the {room.levels} levels. Give more units."
            raise UserError(Problem(text, "units"))
        return with_units(request.units)
    assert request.width
    log_width = math.log(request.width)

    # Whole units cost a little precision, and a loose width must still leave enough failures.
    def suffices(units: int) -> bool:
        study = with_units(units)
        return study.log_width <= log_width and will_do(study.rating)

    many = with_units(MOST_UNITS)
    if not (many.log_width <= log_width and will_do(many.rating)):
        text = "No number of units can reach that width. Widen it, or test longer or harder."
        raise UserError(Problem(text, "width"))
    units, step = max(many.units_for(request.width), room.levels), 1
    while not suffices(units + step - 1):
        units, step = units + step, 2 * step
    return with_units(units + bisect_left(range(units, units + step - 1), True, key=suffices))
