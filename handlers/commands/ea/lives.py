"""Lives at temperatures: the keys of ea, and the Arrhenius line through them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from engine.arrhenius_line import Knee, Line, best_knee, fit_line
from handlers.data.pasted_rows import words_from_rows
from handlers.grammar.at_words import AtWord, part, read_each, separated
from handlers.grammar.quantities import (
    DURATION,
    TEMPERATURE,
    Amount,
    Probability,
    Temperature,
)
from handlers.grammar.statement import Statement
from handlers.models.keys import Advanced, Words
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError, excerpt
from handlers.requests.accelerated import WithLimits
from handlers.requests.arguments import names_model

KEY = "lives"
MOST_LIVES = 200
KNEE_LEVEL = 0.05
SMALLEST_KNEE = 0.1
"""The share by which the two Ea must differ: very clean data can prove a bend that is no matter."""


class EaRequest(WithLimits):
    """Find the activation energy from lives at two or more temperatures, or from a known AF.

    Give one life for each temperature, each by the same measure, such as the median. Three give
    bounds, and five a test for a knee. For the failure times of single units, use fit.
    """

    lives: Annotated[tuple[str, ...], Words()] = Field(
        (),
        title="Lives at temperatures",
        description="Such as 2847h@155 823h@175. In a form, rows from a spreadsheet work too.",
    )
    tuse: Temperature | None = Field(
        None, title="Use temperature", description="For the life in use. Such as 55."
    )
    cl: Probability = Field(0.9, title="Confidence")
    af: Annotated[Amount | None, Advanced] = Field(
        None, title="Known acceleration factor", description="In place of lives."
    )
    tstress: Annotated[Temperature | None, Advanced] = Field(
        None, title="Test temperature", description="Only with a known acceleration factor."
    )
    sides: Annotated[Literal[1, 2], Advanced] = Field(2, title="Sides of the bounds")

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        """The model goes without saying, but may be said."""
        for token in filter(names_model, statement.tokens):
            if token.value.lower() != "arrhenius":
                raise UserError(
                    f"ea fits the Arrhenius law alone. Drop {excerpt(token.value)}, or use fit."
                )
        return statement.with_tokens(t for t in statement.tokens if not names_model(t)), {}

    @classmethod
    def read_words(cls, entered: str) -> str:
        return words_from_rows(entered, most=MOST_LIVES, key=KEY)

    @classmethod
    def ruled_out(cls, given: Mapping[str, str], spec: ModelSpec) -> set[str]:
        if "@" in given.get(KEY, ""):
            return {"af", "tstress"}
        return {KEY} if "af" in given else set()

    @classmethod
    def check(cls, given: Mapping[str, str], spec: ModelSpec) -> Iterator[Problem]:
        if KEY in given:
            for key in sorted(cls.ruled_out(given, spec) & given.keys()):
                yield Problem(f"{key} is for Ea from a known AF. Drop it, or the lives.", key)
        elif "af" in given:
            for key in ("tuse", "tstress"):
                if key not in given:
                    yield Problem(f"{key} is missing: Ea from af needs both temperatures.", key)
        else:
            text = "Give lives at two or more temperatures, such as 2847h@155 823h@175"
            yield Problem(f"{text}, or give af, tuse and tstress.", KEY)

    @property
    def tail_confidence(self) -> float:
        return self.cl if self.sides == 1 else (1 + self.cl) / 2


class Point(NamedTuple):
    temperature: float
    life: float
    typed_temperature: str


@dataclass(frozen=True)
class Lives:
    """`points` run from cold to hot. `bend` is the best knee, whether or not it is real."""

    points: list[Point]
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
    for colder, hotter in pairwise(points):
        if hotter.temperature - colder.temperature < 0.005:
            raise _refusal(
                f"Two lives are at the same temperature, {figures.celsius(colder.temperature)}. "
                "Give one for each temperature, such as the median, or use fit for single units."
            )
    temperatures, lives = [p.temperature for p in points], [p.life for p in points]
    found = Lives(
        points, fit_line(temperatures, lives), best_knee(temperatures, lives), request.tuse
    )
    if min(found.line.ea, found.for_use.ea) < 1e-9:
        where = "" if found.line.ea < 1e-9 else " on the side of the knee that use lies on"
        raise _refusal(
            f"Life rises with temperature, or stays level{where}, so heat does not speed this "
            "failure and Ea is not positive. Check that each life is with its own temperature."
        )
    return found


def _point(word: AtWord) -> Point:
    if len(word.stresses) > 1:
        raise ValueError("ea takes one temperature after the @. For two stresses, use fit.")
    temperature = word.stresses[0]
    return Point(part(TEMPERATURE.read, temperature), part(DURATION.read, word.amount), temperature)


def _refusal(text: str) -> UserError:
    return UserError(Problem(text, KEY))
