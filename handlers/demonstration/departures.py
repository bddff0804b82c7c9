"""Where a test departed from its plan: units taken off early, and stretches at another stress."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from handlers.grammar.numbers import NotANumberError
from handlers.grammar.quantities import COUNT, DURATION, Kind
from handlers.models.laws import STRESSES, TEMPERATURE
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError

TEST_STRESS_KEYS = frozenset(stress.test_key for stress in STRESSES)
MOST_FAILURES_BESIDE_PULLS = 1000
_NEXT_STRESS = re.compile(r"/(?=[a-z]+stress:)")


class Pull(NamedTuple):
    """Units that were taken off unfailed, and how far the test had run."""

    units: int
    at: float

    def __str__(self) -> str:
        return f"{self.units}@{figures.typed(self.at)}"


class Stretch(NamedTuple):
    """A part of a test, and by key the stresses that differed in it, as typed."""

    start: float
    end: float
    stresses: Mapping[str, str]

    def __str__(self) -> str:
        levels = "/".join(f"{key}:{value}" for key, value in self.stresses.items())
        return f"{figures.typed(self.start)}..{figures.typed(self.end)}@{levels}"


def written(parts: Iterable[Pull | Stretch]) -> str:
    return "+".join(map(str, parts))


def _pulls(text: str) -> tuple[Pull, ...]:
    parts = (part.partition("@") for part in text.split("+"))
    return tuple(Pull(COUNT.parse(units), DURATION.parse(at)) for units, _, at in parts)


def _stretches(text: str) -> tuple[Stretch, ...]:
    found = sorted(map(_stretch, text.split("+")), key=lambda stretch: stretch.start)
    if any(later.start < earlier.end for earlier, later in pairwise(found)):
        raise ValueError("has stretches that overlap. Give each part of the test once.")
    return tuple(found)


def _stretch(text: str) -> Stretch:
    span, _, levels = text.partition("@")
    start, _, end = span.partition("..")
    named = (level.rpartition(":") for level in _NEXT_STRESS.split(levels))
    stresses = {key or TEMPERATURE.test_key: value for key, _, value in named}
    if not (levels and stresses.keys() <= TEST_STRESS_KEYS):
        raise NotANumberError
    stretch = Stretch(0.0 if start == "0" else DURATION.parse(start), DURATION.parse(end), stresses)
    if stretch.end <= stretch.start:
        raise ValueError("has a stretch that ends before it starts. Swap its ends.")
    return stretch


PULLS = Kind("a list of units and times", "3@500+2@750", _pulls, written, written)
STRETCHES = Kind(
    "a list of stretches", "200..248@110, or 200..248@vstress:4V", _stretches, written, written
)


@dataclass(frozen=True)
class Departures:
    """A test's departures, under one model."""

    model: Model
    pulls: tuple[Pull, ...]
    stretches: tuple[Stretch, ...]

    def at_test_stress(self, length: float) -> float:
        """The length at the test's own stress that does the damage of its first `length`."""
        return length + sum(
            (min(each.end, length) - each.start) * (self._rate(each) - 1)
            for each in self.stretches
            if each.start < length
        )

    def notes(self, unit: str) -> Iterator[str]:
        for pull in self.pulls:
            count, at = figures.counted(pull.units, "unit"), figures.six_digits(pull.at)
            yield f"Taken off unfailed: {count} at {at} {unit}, credited with that length."
        for each in self.stretches:
            span = f"{figures.six_digits(each.start)} to {figures.six_digits(each.end)} {unit}"
            levels = " ".join(f"{key}={value}" for key, value in each.stresses.items())
            rate = figures.factor(self._rate(each))
            yield f"From {span} at {levels}: by this model, {rate} the test's rate of damage."

    def _rate(self, stretch: Stretch) -> float:
        values = {}
        for stress in self.model.spec.stresses:
            if typed := stretch.stresses.get(stress.test_key):
                try:
                    values[stress.test_key] = self.model.read(stress, typed)
                except ValueError as error:
                    raise UserError(Problem(f"{typed} {error}", stress.test_key)) from None
        return self.model.at(**values).af / self.model.af
