"""The keys of a design."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from handlers.grammar import quantities as kinds
from handlers.grammar.at_words import at_word
from handlers.grammar.fitted import Shape
from handlers.grammar.numbers import unit_of
from handlers.grammar.quantities import (
    Amount,
    Count,
    Duration,
    Kind,
    Percentage,
    Positive,
    Probability,
    Tally,
    Temperature,
    Text,
)
from handlers.grammar.statement import Token
from handlers.models.keys import Only, Words
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply.errors import Problem
from handlers.requests.accelerated import IN_CYCLES, IN_HOURS, WITH_TEMPERATURE, Accelerated
from handlers.requests.rules import Given, Rule, at_most_one, excludes

FEWEST_RUNS, MOST_RUNS = 100, 20_000
_SHAPES = (0.05, 50)
_SHAPE_OF = {"weibull": "beta", "lognormal": "sigma"}

AtLevel = float | tuple[float, str]
"""A value at use, or a value and the level that was typed after its @."""


def _at_level(kind: Kind) -> Kind:
    def parse(text: str) -> AtLevel:
        _, value, stresses = at_word(text)
        return (kind.parse(value), "/".join(stresses)) if stresses else kind.parse(text)

    def joined(part: Callable[[float], str], link: str) -> Callable[[AtLevel], str]:
        return lambda v: f"{part(v[0])}{link}{v[1]}" if isinstance(v, tuple) else part(v)

    return Kind(kind.noun, kind.hint, parse, joined(kind.show, " at "), joined(kind.write, "@"))


def _in_cycles(life: str) -> bool:
    return unit_of(life).lower().startswith("cycle")


def _life(text: str) -> float:
    return float((kinds.AMOUNT if _in_cycles(text) else kinds.DURATION).parse(text))


_LIFE = _at_level(Kind("a life", "10y, or 800h@125 for a test level", _life))
_ONE_STRESS = Only(
    lambda spec: len(spec.stresses) == 1,
    "is for a model with one stress. With more, give a plan to rate, such as 20@85/60.",
)
_ONE_OTHER_STRESS = Only(
    lambda spec: len(spec.stresses) == 1 and not spec.has_temperature,
    "is for a model with one stress that is not temperature.",
)


def _missing(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    length = spec.length_key
    if length not in given:
        yield Problem(f"{length} is missing: how long the test may run.", length)
    if not given.keys() & {"pfail", "life"}:
        yield Problem(
            "pfail or life is missing: a plan needs a guess at the life. Give pfail=0.1% (the "
            f"share that would fail at use within {length}), life= (B10 at use), or a life at a "
            "test level, such as life=800@125.",
            "life",
        )
    if "plan" in given:
        return
    if len(spec.stresses) > 1:
        order = "/".join(stress.name for stress in spec.stresses)
        yield Problem(
            "With several stresses I can rate a plan, but not choose one. "
            f"Give each level as units@{order}, such as 20@85/60.",
            "plan",
        )
        return
    if not given.keys() & {"units", "width"}:
        yield Problem("units is missing. Give it, or a width to reach, such as width=2.", "units")
    limit = "tmax" if spec.has_temperature else "smax"
    if not given.keys() & {limit, "setpoints"}:
        yield Problem(f"{limit} is missing: the highest {spec.stresses[0].name} to test at.", limit)


def _mismatches(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    life = at_word(given.get("life", "")).amount
    in_time = life and unit_of(life).lower() not in ("", "k") and not _in_cycles(life)
    if in_time if spec.counts_cycles else _in_cycles(life):
        yield Problem(f"life must be in {spec.length_key} for this model.", "life")
    if "lifequantile" in given and "life" not in given:
        yield Problem("lifequantile says which life is given. Give life, or drop it.", "life")
    dist = given.get("dist", "").lower()
    if (dist == "lognormal") != ("sigma" in given) and dist in _SHAPE_OF:
        yield Problem(f"dist={dist} takes its shape from {_SHAPE_OF[dist]}.", _SHAPE_OF[dist])


class DesignRequest(Accelerated):
    """Design a test that measures life: its levels, its units, and the precision to expect.

    Give what you expect: the model's constants, beta or sigma, and pfail or life. Add a plan of
    your own, such as 20@85 20@105 20@125, to have it rated beside the best one.
    """

    aliases: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("vmax", "gmax", "dtmax"), "smax"),
        **dict.fromkeys(("within", "factor"), "width"),
        "chambers": "setpoints",
    }
    rules = (
        at_most_one("beta", "sigma"),
        at_most_one("pfail", "life"),
        Rule(_missing),
        Rule(_mismatches),
        excludes(
            "levels",
            "middle",
            unless="3",
            otherwise="is for levels=3: two levels have no middle one.",
        ),
        excludes("plan", "units"),
        excludes("units", "plan"),
        excludes("pfail", "lifequantile"),
        *(excludes(key, "dist") for key in _SHAPE_OF.values()),
        *(excludes("dist", key, unless=dist) for dist, key in _SHAPE_OF.items()),
    )
    main_keys = ("tmax", "smax", "hours", "cycles", "units", "life", "beta")

    model: Annotated[Model, ModelKeys(test="unused", af="unused")]
    tmax: Annotated[Temperature | None, WITH_TEMPERATURE] = Field(
        None,
        title="Highest test temperature",
        description="The hottest that keeps the field's failure mechanism, in °C.",
    )
    smax: Annotated[Text, _ONE_OTHER_STRESS] = Field(
        "",
        title="Highest test stress",
        description="The highest that keeps the field's failure mechanism.",
    )
    units: Count | None = Field(
        None, title="Units in all", description="For all levels together, such as 60."
    )
    hours: Annotated[Duration | None, IN_HOURS] = Field(
        None, title="Test time", description="In hours, or with a unit: 1000, 42d, 6w."
    )
    cycles: Annotated[Amount | None, IN_CYCLES] = Field(
        None, title="Test cycles", description="Such as 500."
    )
    life: Annotated[AtLevel | None, _LIFE] = Field(
        None,
        title="Expected life (hours or cycles)",
        description="B10, or the quantile that you set: 10y at use, or 800h@125 at a test level.",
    )
    pfail: Annotated[AtLevel | None, _at_level(kinds.PERCENTAGE)] = Field(
        None,
        title="Or: share that would fail in the test time",
        description="0.1% at use, or 90%@125 at a test level.",
    )
    beta: Shape = Field(
        1.0, title="Expected Weibull shape", description="Above 1 is wear-out. Such as 2."
    )
    sigma: Positive | None = Field(
        None,
        title="Or: expected lognormal sigma",
        description="The standard deviation of ln(life), such as 0.6.",
    )
    levels: Annotated[Literal[2, 3], _ONE_STRESS] = Field(
        3, title="Levels", description="2 is the most precise, and 3 can show a bend."
    )
    plan: Annotated[tuple[str, ...], Words()] = Field(
        (),
        title="Your own plan, to rate",
        description="Units at each level, such as 20@85 20@105. For two stresses, 20@85/60.",
    )
    quantile: Percentage = Field(0.1, title="Life quantile to estimate", description="10% is B10.")
    lifequantile: Percentage | None = Field(
        None,
        title="Quantile of the expected life",
        description="50% if life is a median. If empty: the quantile to estimate.",
    )
    width: Positive | None = Field(
        None,
        title="Wanted width of the bounds",
        description="A factor either way, such as 1.5. Leave out units to solve for them.",
    )
    cl: Probability = Field(0.9, title="Confidence, two-sided")
    setpoints: Annotated[Text, _ONE_STRESS] = Field(
        "", title="Set points that the chambers have", description="Such as 70+85+105+125."
    )
    middle: Annotated[Percentage, _ONE_STRESS] = Field(
        0.2, title="Share of units at the middle level", description="Such as 10%."
    )
    dist: Literal["weibull", "lognormal"] | None = Field(
        None, title="Life distribution", description="If empty: beta or sigma decides."
    )
    runs: Count | None = Field(
        None, title="Simulated runs", description="Such as 2000. If empty: no simulation."
    )
    seed: Tally = Field(
        1, title="Seed of the simulation", description="The same seed gives the same runs."
    )

    @field_validator("beta", "sigma")
    @classmethod
    def _plausible_shape(cls, shape: float) -> float:
        if not _SHAPES[0] <= shape <= _SHAPES[1]:
            raise ValueError("is not a plausible shape. Give one from {} to {}.".format(*_SHAPES))
        return shape

    @field_validator("width")
    @classmethod
    def _widens(cls, width: float) -> float:
        if width < 1.01:
            raise ValueError("must be a factor of 1.01 or more: 2 means from half to double.")
        return width

    @field_validator("runs")
    @classmethod
    def _bounded(cls, runs: int) -> int:
        if not FEWEST_RUNS <= runs <= MOST_RUNS:
            raise ValueError(f"must be from {FEWEST_RUNS} to {MOST_RUNS:,}.")
        return runs

    @property
    def length(self) -> float:
        return self.hours or self.cycles or 0

    @property
    def limit_key(self) -> str:
        return "tmax" if self.model.spec.has_temperature else "smax"

    def token(self, key: str) -> Token | None:
        """The key as it was given, with its source."""
        tokens = (t for t in self.statement.pairs if self.key_for(t.key) == key)
        return next(tokens, None)
