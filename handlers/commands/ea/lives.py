"""Lives at temperatures, and the Arrhenius line through them."""

from dataclasses import dataclass
from itertools import groupby
from statistics import geometric_mean
from typing import NamedTuple

from engine.arrhenius_line import Knee, Line, best_knee, fit_line
from handlers.commands.ea.request import KEY, MOST_LIVES, EaRequest
from handlers.grammar.at_words import AtWord, part, read_each, separated
from handlers.grammar.quantities import (
    DURATION,
    TEMPERATURE,
)
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError

KNEE_LEVEL = 0.05
SMALLEST_KNEE = 0.1
"""The share by which the two Ea must differ: very clean data can prove a bend that is no matter."""


class Point(NamedTuple):
    """A life at a temperature."""

    temperature: float
    life: float
    typed_temperature: str


@dataclass(frozen=True)
class Lives:
    """Lives from cold to hot, and their line. `bend` is the best knee, real or not."""

    points: list[Point]
    levels: list[Point]
    """One for each temperature, with the geometric mean of its lives."""
    line: Line
    bend: Knee | None
    tuse: float | None

    @property
    def knee(self) -> Knee | None:
        if self.bend is None or self.bend.p >= KNEE_LEVEL:
            return None
        cold, hot = self.bend.cold.ea, self.bend.hot.ea
        return self.bend if abs(cold - hot) > SMALLEST_KNEE * max(cold, hot) else None

    @property
    def for_use(self) -> Line:
        """The line to extrapolate along. Use is colder than the test, unless `tuse` says not."""
        if self.knee is None:
            return self.line
        return self.knee.cold if self.tuse is None else self.knee.side(self.tuse)


def read_lives(request: EaRequest) -> Lives:
    words = list(separated(request.lives))
    if len(words) > MOST_LIVES:
        raise _refusal(f"There are {len(words)} lives, and the limit is {MOST_LIVES}. Use fit.")
    points = sorted(read_each(words, _point, KEY, "2847h@155"))
    if len(points) < 2:
        raise _refusal("One life gives no slope. Add a life at a second temperature.")
    levels = _levels(points)
    if len(levels) < 2:
        raise _refusal(
            f"Every life is at the same temperature, {figures.celsius(points[0].temperature)}, "
            "which gives no slope. Add a life at a second temperature."
        )
    line = fit_line([p.temperature for p in points], [p.life for p in points])
    bend = best_knee([p.temperature for p in levels], [p.life for p in levels])
    found = Lives(points, levels, line, bend, request.tuse)
    if min(found.line.ea, found.for_use.ea) < 1e-9:
        where = "" if found.line.ea < 1e-9 else " on the side of the knee that use lies on"
        raise _refusal(
            f"Life rises with temperature, or stays level{where}, so heat does not speed this "
            "failure and Ea is not positive. Check that each life is with its own temperature."
        )
    return found


def _levels(points: list[Point]) -> list[Point]:
    groups = (list(group) for _, group in groupby(points, lambda p: round(p.temperature, 2)))
    return [
        g[0]._replace(life=geometric_mean(p.life for p in g)) if g[1:] else g[0] for g in groups
    ]


def _point(word: AtWord) -> Point:
    if len(word.stresses) > 1:
        raise ValueError("ea takes one temperature after the @. For two stresses, use fit.")
    temperature = word.stresses[0]
    return Point(part(TEMPERATURE.read, temperature), part(DURATION.read, word.amount), temperature)


def _refusal(text: str) -> UserError:
    return UserError(Problem(text, KEY))
