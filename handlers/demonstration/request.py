"""The keys of a pass-or-fail test."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Annotated, ClassVar, Literal

from pydantic import Field, ValidationInfo, field_validator

from engine.demonstration import (
    MtbfTarget,
    ReliabilityTarget,
    Target,
    b10_life,
    hazard_upper_bound,
    log_hazard_at,
)
from handlers.demonstration.prediction import Prediction
from handlers.demonstration.time_conversion import TimeConversion, duty_words
from handlers.grammar.fitted import SHAPE, Shape
from handlers.grammar.quantities import (
    Amount,
    Count,
    Duration,
    Probability,
    Share,
    Tally,
)
from handlers.models.laws import FREQUENCY
from handlers.models.model import Model
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.errors import Problem
from handlers.requests.accelerated import IN_CYCLES, IN_HOURS
from handlers.requests.rules import Given, Rule, Rules, at_most_one

FIT_HOURS = 1e9
USUAL_LENGTH = 1000.0

Hours = Annotated[Duration | None, IN_HOURS]
Cycles = Annotated[Amount | None, IN_CYCLES]


def missing_cycle_rate(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    """A cycling model tells time only with the cycles a day in use."""
    in_time = [key for key in ("mission", "mtbf", "fit", "duty") if key in given]
    in_profile = "segments" in given and "mission" in given
    needs_rate = spec.counts_cycles and FREQUENCY not in spec.stresses and not in_profile
    if in_time and needs_rate and FREQUENCY.use_key not in given:
        text = f"fuse is missing: {in_time[0]} is about time, so give the cycles a day in use."
        yield Problem(text, FREQUENCY.use_key)


def has_shape(given: Mapping[str, str]) -> bool:
    """Whether a beta other than 1 was given."""
    with suppress(ValueError):  # Reading the key reports it.
        return bool(SHAPE.read(given.get("beta", "1")) != 1)
    return False


def _rate_with_shape(given: Given, _: ModelSpec) -> Iterator[Problem]:
    for key in ("mtbf", "fit"):
        if key in given and has_shape(given):
            text = f"{key} needs a constant failure rate. Drop beta, or give r and mission."
            yield Problem(text, key)


def is_untimed(given: Given, spec: ModelSpec) -> bool:
    """Whether the keys are about passing or failing alone, with no time and no acceleration."""
    timed = given.keys() & {"mission", "hours", "cycles", "devicehours", "mtbf", "fit", "duty"}
    return not (timed or spec.laws or given.get("af", "1") != "1")


def _lacks_mission(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    if "r" in given and "mission" not in given and not is_untimed(given, spec):
        text = "mission is missing: r is the reliability at the mission, such as mission=10y."
        yield Problem(text, "mission")


class PassOrFail(Prediction):
    """A test of a set length, which each unit passes or fails."""

    rules: ClassVar[Rules] = (Rule(missing_cycle_rate),)

    hours: Hours = Field(
        None,
        title="Test time of each unit",
        description="In hours, or with a unit: 1000, 42d, 6w.",
    )
    cycles: Cycles = Field(None, title="Test cycles of each unit", description="Such as 500.")
    units: Count | None = Field(
        None, title="Units on test", description="The sample size, such as 77."
    )
    failures: Tally = Field(0, title="Failures", description="Seen, or allowed in a plan.")
    mission: Duration | None = Field(
        None, title="Field life to cover", description="Calendar time, such as 10y or 18mo."
    )
    cl: Probability = Field(0.9, title="Confidence", description="Such as 60% or 95%.")
    duty: Share = Field(
        1.0, title="Duty", description="Share of calendar time under the use stress."
    )
    sides: Literal[1, 2] = Field(1, title="Sides of the bounds")
    beta: Shape = Field(
        1.0, title="Known Weibull shape", description="1 is a constant failure rate."
    )

    @field_validator("failures")
    @classmethod
    def _within_units(cls, failures: int, info: ValidationInfo) -> int:
        units = info.data.get("units")
        if units is not None and failures > units:
            raise ValueError(f"is more than the {figures.counted(units, 'unit')}. Check both.")
        return failures

    @property
    def tail_confidence(self) -> float:
        return self.cl if self.sides == 1 else (1 + self.cl) / 2

    @property
    def is_aging_study(self) -> bool:
        """Whether it is about shelf life, which is counted in days and has no use for an MTBF."""
        return "q10" in self.model.values

    def conversion(self, model: Model) -> TimeConversion:
        """For `model`, which in a plan has the solved stress."""
        conversion = TimeConversion.of(model, self.duty)
        return conversion.in_units_of(self.hours, self.mission, ages=self.is_aging_study)

    def severity(self) -> float:
        """By the bound that the test proves, or where that is not known by its aging."""
        length = self.cycles if self.model.spec.counts_cycles else self.hours
        aging = TimeConversion.of(self.model, self.duty).equivalent(length or 1)
        if not (length and self.units and self.failures < self.units):
            return -aging
        hazard = hazard_upper_bound(
            units=self.units, failures=self.failures, confidence=self.tail_confidence
        )
        return self.severity_of(hazard, aging)

    def severity_of(self, hazard: float, aging: float) -> float:
        """For a bound on the cumulative hazard after an equivalent field life."""
        if self.mission is None:
            return -b10_life(hazard=hazard, aging=aging, beta=self.beta)
        return log_hazard_at(mission=self.mission, hazard=hazard, aging=aging, beta=self.beta)

    @property
    def assumption_words(self) -> str:
        """For the end of a headline: the duty and the shape, where they change its number."""
        return duty_words(self.duty) + (
            f", if the Weibull beta is {figures.figure(self.beta)}" * (self.beta != 1)
        )

    @property
    def confidence_words(self) -> str:
        return f"{figures.percent(self.cl)}, {'one' if self.sides == 1 else 'two'}-sided"

    @property
    def shape_words(self) -> str:
        if self.beta == 1:
            return "constant failure rate"
        return f"Weibull with beta {figures.six_digits(self.beta)}"


class WithTarget(PassOrFail):
    """A pass-or-fail test that is to show a reliability, an MTBF or a failure rate."""

    rules: ClassVar[Rules] = (
        at_most_one("r", "mtbf", "fit"),
        Rule(_lacks_mission),
        Rule(_rate_with_shape),
    )

    r: Probability | None = Field(
        None,
        title="Target reliability at the mission",
        description="The share that must survive, such as 95%.",
    )
    mtbf: Duration | None = Field(
        None, title="Target MTBF", description="In hours, or with a unit: 1e6, 50y."
    )
    fit: Amount | None = Field(
        None,
        title="Target failure rate (FIT)",
        description="Failures per billion device-hours, such as 10.",
    )

    @property
    def target(self) -> Target | None:
        if self.r and self.mission:
            return ReliabilityTarget(self.r, self.mission * self.duty, self.beta)
        mtbf = FIT_HOURS / self.fit if self.fit else self.mtbf
        return MtbfTarget(mtbf) if mtbf else None

    @property
    def target_words(self) -> str:
        if self.r and self.mission:
            return f"{figures.percent(self.r)} reliability at {figures.duration(self.mission)}"
        if self.fit:
            return f"at most {figures.precise(self.fit)} FIT"
        return f"an MTBF of {figures.duration(self.mtbf or 0)}"
