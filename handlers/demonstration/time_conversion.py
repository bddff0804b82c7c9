"""Between a test's hours or cycles and time in the field."""

from dataclasses import dataclass, replace
from typing import Self

from engine.cycling import hours_for
from handlers.models.laws import FREQUENCY
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.figures import Rounding

_CALENDAR = ("d", "w", "mo")


@dataclass(frozen=True)
class TimeConversion:
    """Aging is in hours under the use stress. With cycles and no `fuse`, it stays in cycles."""

    af: float
    duty: float
    counts_cycles: bool
    cycles_a_day: float | None
    shown_unit: str = "h"
    """The unit in which a test's time is shown."""
    life_unit: str = ""
    """The unit in which field life is shown. If empty, hours or years, by its size."""

    @classmethod
    def of(cls, model: Model, duty: float, af: float | None = None) -> Self:
        return cls(
            af or model.af, duty, model.spec.counts_cycles, model.values.get(FREQUENCY.use_key)
        )

    def in_units_of(self, hours: float | None, mission: float | None, *, ages: bool) -> Self:
        """To answer in the units that were typed. An aging study (`ages`) counts days."""
        of_test, of_life = figures.unit_of_time(hours), figures.unit_of_time(mission)
        if not (of_test or of_life):
            return self
        in_days = of_life in _CALENDAR or (ages and of_life == "y")
        shown = of_test or ("d" if in_days and not hours else "h")
        life_unit = of_life if of_life in _CALENDAR else ""
        return replace(self, shown_unit="h" if self.counts_cycles else shown, life_unit=life_unit)

    @property
    def tells_time(self) -> bool:
        return not self.counts_cycles or self.cycles_a_day is not None

    @property
    def test_unit(self) -> str:
        return "cycles" if self.counts_cycles else "h"

    @property
    def field_unit(self) -> str:
        return "h" if self.tells_time else "cycles"

    def aging(self, length: float) -> float:
        """The time under the use stress that a test of this length stands for."""
        in_use, rate = length * self.af, self.cycles_a_day
        return hours_for(in_use, cycles_a_day=rate) if rate else in_use

    def equivalent(self, length: float) -> float:
        """The calendar time that a test of this length stands for."""
        return self.aging(length) / self.duty

    def length_for(self, aging: float) -> float:
        return aging / self.aging(1)

    def covering(self, mission: float) -> float:
        return self.length_for(mission * self.duty)

    def given(self, length: float) -> str:
        if self.shown_unit != "h":
            return figures.in_unit(length, self.shown_unit, digits=6)
        return f"{figures.figure(length, digits=6)} {self.test_unit}"

    def required(self, length: float) -> str:
        if self.shown_unit != "h":
            return figures.in_unit(length, self.shown_unit, "up")
        return f"{figures.requirement(length)} {self.test_unit}"

    def life(self, equivalent: float, rounding: Rounding = "nearest") -> str:
        is_short = equivalent < figures.HOURS_PER_YEAR and self.shown_unit in _CALENDAR
        if self.tells_time and (unit := self.life_unit or self.shown_unit * is_short):
            return figures.in_unit(equivalent, unit, rounding)
        if self.tells_time:
            return figures.life(equivalent, rounding)
        return f"{figures.figure(equivalent, rounding)} cycles"


def duty_words(duty: float) -> str:
    """For the end of a headline, which must be true when it is quoted alone."""
    return f", at {figures.six_digits(100 * duty)}% duty" if duty < 1 else ""
