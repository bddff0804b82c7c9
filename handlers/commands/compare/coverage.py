"""How well one test covers each of several mechanisms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from engine.cycling import cycles_in, hours_for
from handlers.commands.compare.request import MechanismRequest
from handlers.demonstration.bounds import DemonstratedBounds
from handlers.demonstration.mechanisms import Mechanism
from handlers.demonstration.time_conversion import TimeConversion
from handlers.grammar.groups import KEY
from handlers.models.laws import FREQUENCY
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError


@dataclass(frozen=True)
class Coverage:
    """Lengths are in the mechanism's own hours or cycles. What was not given is None."""

    letter: str
    title: str
    request: MechanismRequest
    conversion: TimeConversion
    cycles_a_day: float | None
    """Cycles a day in the test."""
    length: float | None
    required: float | None

    @property
    def name(self) -> str:
        return f"{self.letter}. {self.title}"

    @property
    def coverage(self) -> float | None:
        return self.length / self.required if self.length and self.required else None

    @property
    def hours_in_a_length(self) -> float | None:
        if not self.conversion.counts_cycles:
            return 1
        return hours_for(1, cycles_a_day=self.cycles_a_day) if self.cycles_a_day else None

    @property
    def required_hours(self) -> float | None:
        hours = self.hours_in_a_length
        return self.required * hours if self.required and hours else None

    @cached_property
    def bounds(self) -> DemonstratedBounds | None:
        units = self.request.units
        if not (units and self.length):
            return None
        return DemonstratedBounds.from_units(self.request, self.conversion, units, self.length)


def coverages(
    mechanisms: Sequence[Mechanism[MechanismRequest]], hours: float | None
) -> list[Coverage]:
    """`hours` is the shared test time, which gives a cycling mechanism its cycles by its rate."""
    found = []
    for mechanism in mechanisms:
        request = mechanism.request
        conversion = request.conversion(request.model)
        cycles_a_day = request.fstress or request.model.values.get(FREQUENCY.test_key)
        shared = cycles_in(hours, cycles_a_day=cycles_a_day) if hours and cycles_a_day else None
        length = request.cycles or request.hours or shared
        required = conversion.covering(request.mission) if request.mission else None
        found.append(
            Coverage(
                mechanism.letter,
                mechanism.name,
                request,
                conversion,
                cycles_a_day,
                length,
                required,
            )
        )
    _check_alike(found)
    return found


def limiting(found: Sequence[Coverage]) -> int:
    """The mechanism for which the test stands for the least field life."""
    if len({each.conversion.tells_time for each in found}) > 1:
        raise _lacking("fuse", [each for each in found if not each.conversion.tells_time], "in use")
    if all(each.length for each in found):
        lengths = [each.length or 0 for each in found]
    elif all(each.hours_in_a_length for each in found):
        lengths = [1 / (each.hours_in_a_length or 0) for each in found]
    elif all(each.conversion.counts_cycles for each in found):
        lengths = [1] * len(found)
    else:
        raise _lacking("fstress", [e for e in found if not e.hours_in_a_length], "in the test")
    lives = [
        each.conversion.equivalent(length) for each, length in zip(found, lengths, strict=True)
    ]
    return lives.index(min(lives))


def covering_test(found: Sequence[Coverage]) -> tuple[float | None, float | None]:
    """Its hours and its cycles. Cycles count towards the hours only if every rate is known."""
    all_timed = all(each.hours_in_a_length for each in found)
    hours = (
        each.required_hours for each in found if all_timed or not each.conversion.counts_cycles
    )
    cycles = (each.required for each in found if each.conversion.counts_cycles)
    return max(filter(None, hours), default=None), max(filter(None, cycles), default=None)


def margins(found: Sequence[Coverage]) -> list[float]:
    """Test over need, under the test that was given or else the one that covers them all."""
    hours, cycles = covering_test(found)
    if found[0].length:
        return [each.coverage or 0 for each in found]
    if hours and all(each.required_hours for each in found):
        return [hours / (each.required_hours or 0) for each in found]
    return [(cycles or 0) / (each.required or 0) for each in found]


def _lacking(key: str, lacking: Sequence[Coverage], where: str) -> UserError:
    names = figures.listed([each.name for each in lacking])
    text = (
        f"{key} is missing for {names}: to set cycles beside hours, give the cycles a day {where}."
    )
    return UserError(Problem(text, KEY))


def _check_alike(found: Sequence[Coverage]) -> None:
    """A bound or a verdict that left out a mechanism would not hold for the part."""
    timeless = {e.name: e.request.model.spec.length_key for e in found if not e.length}
    uncounted = {e.name: "units" for e in found if not e.request.units}
    for lacking in (timeless, uncounted):
        if 0 < len(lacking) < len(found):
            key = min(lacking.values())
            names = figures.listed([name for name in lacking if lacking[name] == key])
            text = f"{key} is missing for {names}. Give it there, or before the first model."
            raise UserError(Problem(text, key))
