"""The file's unit of life: how a life reads, and how a mission is put in that unit."""

from dataclasses import dataclass
from typing import Self

from engine.cycling import hours_for
from handlers.grammar.units import CYCLES_PER, HOURS_PER
from handlers.models.laws import FREQUENCY
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError
from handlers.reply.figures import HOURS_PER_YEAR, Rounding

_NAMES = {"d": "days", "w": "weeks", "mo": "months", "y": "years"}


@dataclass(frozen=True)
class LifeUnit:
    """The unit that a fit's lives are in."""

    unit: str
    hours: float | None
    """The hours in one unit, where that is known."""

    @classmethod
    def of(cls, file_unit: str | None, model: Model) -> Self:
        counts_cycles = model.spec.counts_cycles
        unit = file_unit or ("cycles" if counts_cycles else "h")
        if counts_cycles and unit not in CYCLES_PER:
            text = (
                f"{model.title} counts cycles, and the file is in {_NAMES.get(unit, unit)}. "
                "Give the lives in cycles, or use the model power with suse."
            )
            raise UserError(Problem(text, "model"))
        rate = model.values.get(FREQUENCY.use_key)
        return cls(
            unit, hours_for(CYCLES_PER[unit], cycles_a_day=rate) if rate else HOURS_PER.get(unit)
        )

    @property
    def name(self) -> str:
        return _NAMES.get(self.unit, self.unit)

    def age(self, mission_hours: float) -> float:
        if self.hours is None:
            rate = ", or fuse with a cycling model" if self.unit in CYCLES_PER else ""
            text = (
                f"mission is a time, and the file's lives are in {self.name}. "
                f"Give age= in {self.name} in its place{rate}."
            )
            raise UserError(Problem(text, "mission"))
        return mission_hours / self.hours

    def show(self, life: float, rounding: Rounding = "nearest") -> str:
        return f"{figures.figure(life, rounding)} {self.name}"

    def in_years(self, life: float, rounding: Rounding = "nearest") -> str:
        """Empty where years would say nothing new."""
        if self.hours is None or self.unit == "y" or life * self.hours < HOURS_PER_YEAR:
            return ""
        return figures.life(life * self.hours, rounding)

    def show_fully(self, life: float, rounding: Rounding = "nearest") -> str:
        years = self.in_years(life, rounding)
        return self.show(life, rounding) + (f" ({years})" if years else "")
