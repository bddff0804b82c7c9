"""Between a test's hours or cycles and time in the field."""

from dataclasses import dataclass
from typing import Self

from engine.cycling import hours_for
from handlers.models.laws import FREQUENCY
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.figures import Rounding


@dataclass(frozen=True)
class TimeConversion:
    """Aging is in hours under the use stress. With cycles and no `fuse`, it stays in cycles."""

    af: float
    duty: float
    counts_cycles: bool
    cycles_a_day: float | None

    @classmethod
    def of(cls, model: Model, duty: float, af: float | None = None) -> Self:
        return cls(
            af or model.af, duty, model.spec.counts_cycles, model.values.get(FREQUENCY.use_key)
        )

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
        return f"{figures.figure(length, digits=6)} {self.test_unit}"

    def required(self, length: float) -> str:
        return f"{figures.requirement(length)} {self.test_unit}"

    def life(self, equivalent: float, rounding: Rounding = "nearest") -> str:
        if self.tells_time:
            return figures.life(equivalent, rounding)
        return f"{figures.figure(equivalent, rounding)} cycles"


def duty_words(duty: float) -> str:
    """For the end of a headline, which must be true when it is quoted alone."""
    return f", at {figures.six_digits(100 * duty)}% duty" if duty < 1 else ""
