"""bounds: what a finished test proves."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from engine.demonstration import ReliabilityTarget, hazard_upper_bound, reaches
from handlers.commands.next_command import carried
from handlers.demonstration.bounds import DemonstratedBounds
from handlers.demonstration.departures import (
    MOST_FAILURES_BESIDE_PULLS,
    PULLS,
    STRETCHES,
    Departures,
    Pull,
    Stretch,
)
from handlers.demonstration.mechanisms import SeveralMechanisms
from handlers.demonstration.over_profile import OverProfile
from handlers.demonstration.request import WithTarget, has_shape, is_untimed
from handlers.grammar.quantities import Duration
from handlers.models.facts import kelvin_facts, model_notes, range_facts
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact, NextCommand, Reply, Verdict
from handlers.reply.errors import Problem
from handlers.requests.accelerated import IN_HOURS
from handlers.requests.command import Command, Example
from handlers.requests.rules import Given, Rule, excludes

_TOTAL_UNUSED = "With a beta other than 1, the bounds rest on units and hours, not on devicehours."
_EXTENDED = Caution(
    "extended-after-failure",
    "The stated confidence holds for a length that is fixed beforehand. This test was extended "
    "after a failure was seen, so the true confidence is lower.",
)


def _evidence_problems(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    if "devicehours" in given and has_shape(given) and not {"units", "hours"} <= given.keys():
        text = "devicehours needs a constant failure rate. Give beta=1, or units and hours."
        yield Problem(text, "devicehours")
    if "devicehours" not in given and not ("units" in given and is_untimed(given, spec)):
        other = "" if spec.counts_cycles else ", or their total as devicehours"
        for key in ("units", spec.length_key):
            if key not in given:
                yield Problem(f"{key} is missing. Give units and {spec.length_key}{other}.", key)


def _departure_problems(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    for key in given.keys() & {"pulled", "stretches", "extendedfrom"}:
        if not {"units", spec.length_key} <= given.keys() or "devicehours" in given:
            yield Problem(f"{key} needs units and {spec.length_key}, with no devicehours.", key)
    if "stretches" in given and not spec.laws:
        yield Problem("stretches needs a model, such as arrhenius, to sum the damage.", "stretches")


class BoundsRequest(SeveralMechanisms, WithTarget, OverProfile):
    """Find what a finished test demonstrates: MTBF, FIT, B10 life and reliability at the mission.

    With units and no times, it gives the binomial bound on passing.
    """

    rules = (
        Rule(_evidence_problems),
        Rule(_departure_problems),
        excludes("devicehours", "units", "hours"),
        excludes("hours", "devicehours"),
    )
    main_keys = ("test", "hours", "cycles", "units", "failures")

    model: Annotated[Model, ModelKeys(optional=True)]
    devicehours: Annotated[Duration | None, IN_HOURS] = Field(
        None,
        title="Total time on test",
        description="Summed over all units, in place of units and hours.",
    )

    pulled: Annotated[tuple[Pull, ...], PULLS] = Field(
        (), title="Units taken off early", description="Unfailed, as units@time: 3@500+2@750."
    )
    stretches: Annotated[tuple[Stretch, ...], STRETCHES] = Field(
        (),
        title="Stretches at another stress",
        description="From..to@temperature: 200..248@110. Name another stress: @vstress:4V.",
    )
    extendedfrom: Duration | None = Field(
        None,
        title="Planned length, before an extension",
        description="For a test that was extended after a failure. The reply marks it.",
    )

    @field_validator("pulled")
    @classmethod
    def _pulled_in_time(cls, pulls: tuple[Pull, ...], info: ValidationInfo) -> tuple[Pull, ...]:
        units, failures = info.data.get("units") or math.inf, info.data.get("failures", 0)
        if sum(pull.units for pull in pulls) + failures > units:
            raise ValueError("and the failures add up to more than the units. Check all three.")
        if failures > MOST_FAILURES_BESIDE_PULLS:
            raise ValueError(f"takes at most {MOST_FAILURES_BESIDE_PULLS:,} failures. Use fit.")
        _within_the_test(max(pull.at for pull in pulls), info)
        return pulls

    @field_validator("stretches")
    @classmethod
    def _ends_in_time(cls, given: tuple[Stretch, ...], info: ValidationInfo) -> tuple[Stretch, ...]:
        _within_the_test(given[-1].end, info)
        return given

    @field_validator("devicehours")
    @classmethod
    def _agrees(cls, total: float, info: ValidationInfo) -> float:
        units, hours, failures = (info.data.get(key) for key in ("units", "hours", "failures"))
        if units and hours and not reaches(units * hours, total):
            most = figures.precise(units * hours)
            raise ValueError(f"is more than units × hours, {most} h. Check all three.")
        survivors = units - (failures or 0) if units else 1
        if hours and not reaches(total, survivors * hours):
            raise ValueError(
                f"is less than the {figures.precise(survivors * hours)} h that the survivors alone "
                "ran, by units and hours. If some were taken off early, give devicehours alone."
            )
        return total

    @property
    def departures(self) -> Departures:
        return Departures(self.model, self.pulled, self.stretches)

    def demonstrated(self) -> DemonstratedBounds:
        """For a test that has a length or a total time."""
        conversion = self.conversion(self.model)
        if self.devicehours and self.beta == 1:
            return DemonstratedBounds.from_total(self, conversion, self.devicehours)
        return DemonstratedBounds.with_departures(self, conversion, self.departures)

    def severity(self) -> float:
        if (self.pulled or self.stretches) and self.failures != self.units:
            bounds = self.demonstrated()
            return self.severity_of(bounds.hazard, bounds.aging / self.duty)
        by_total = self.devicehours and self.beta == 1
        return -self.model.af / self.duty if by_total else super().severity()


def _within_the_test(length: float, info: ValidationInfo) -> None:
    whole = info.data.get("cycles") or info.data.get("hours")
    if whole and not reaches(whole, length):
        raise ValueError(f"goes past the test's length of {figures.six_digits(whole)}. Check both.")


def answer(request: BoundsRequest) -> Reply:
    model = request.model
    length, total = request.cycles or request.hours, request.devicehours
    if request.units and not (length or total):
        return _binomial(request, request.units)
    by_total = total and request.beta == 1
    bounds = request.demonstrated()
    conversion = bounds.conversion
    if request.units and length and not by_total:
        tested = f"{figures.counted(request.units, 'unit')} for {conversion.given(length)}"
    else:
        assert total is not None
        tested = f"{figures.precise(total)} device-hours"
    if model.spec.laws:
        tested += f" {model.conditions('test')}"
    failed = figures.counted(request.failures, "failure") if request.failures else "no failures"
    title, claim = _claim(bounds)
    where = f" {model.conditions('use')}" if model.values else ""
    assuming = request.assumption_words if request.mission or request.beta != 1 else ""
    accelerated = bool(model.values)
    return Reply(
        title=title,
        headline=(
            f"A test of {tested} with {failed} shows, with {figures.percent(request.cl)} "
            f"confidence, {claim}{where}{assuming}.{_departed(request)}"
        ),
        results={"af": model.af, **bounds.results()},
        verdict=_verdict(request, bounds),
        facts=tuple(_facts(request, bounds)),
        notes=(
            *model_notes(model),
            *([_TOTAL_UNUSED] if total and not by_total else ()),
            *request.departures.notes(conversion.test_unit),
        ),
        warnings=(
            *([_EXTENDED] if request.extendedfrom else ()),
            *request.cautions(model),
            *bounds.cautions(length),
        ),
        method=f"{model.title}, {request.shape_words}.",
        assumed=(
            *(() if accelerated else ("af=1",)),
            "failures",
            "cl",
            "beta",
            *request.assumed_duty,
        ),
        working=(*model.working(), *bounds.working()),
        steps=(NextCommand("Plan a test", carried(request, "plan"), opens_form=True),),
    )


def _departed(request: BoundsRequest) -> str:
    """For the end of the headline, which must be true when it is quoted alone."""
    pulled = figures.counted(sum(pull.units for pull in request.pulled), "unit")
    allowed = [f"{pulled} taken off early"] * bool(request.pulled)
    allowed += ["time at another stress"] * bool(request.stretches)
    words = f" That allows for {figures.listed(allowed)}." if allowed else ""
    if request.extendedfrom:
        planned = request.conversion(request.model).given(request.extendedfrom)
        words += f" It is a new plan: the test was extended from {planned} after a failure."
    return words


def _binomial(request: BoundsRequest, units: int) -> Reply:
    """With no times, a test bounds only the share of parts that would pass it."""
    failures = request.failures
    hazard = hazard_upper_bound(units=units, failures=failures, confidence=request.tail_confidence)
    least = figures.probability(math.exp(-hazard), "down")
    failed = figures.counted(failures, "failure") if failures else "no failures"
    verdict = None
    if request.r:
        met = reaches(-math.log(request.r), hazard)
        target = f"The target of {figures.percent(request.r)} reliability"
        verdict = Verdict(met, f"{target} is {'met' if met else 'not met'}.")
    timed = ("exposure_hours", "mtbf", "mtbf_lower", "mtbf_upper", "b10_lower", "fit_upper")
    return Reply(
        title=f"Reliability ≥ {least}",
        headline=(
            f"A test of {figures.counted(units, 'unit')} with {failed} shows, with "
            f"{figures.percent(request.cl)} confidence, that at least {least} of parts "
            "would pass it."
        ),
        results={"af": 1.0, **dict.fromkeys(timed), "reliability_lower": math.exp(-hazard)},
        verdict=verdict,
        notes=("Add hours= for an MTBF, and mission= for the reliability over a field life.",),
        method=f"Binomial (Clopper-Pearson), {request.confidence_words}.",
        assumed=("failures", "cl"),
        working=(f"R ≥ {figures.six_digits(math.exp(-hazard))}, the Clopper-Pearson bound",),
    )


def _claim(bounds: DemonstratedBounds) -> tuple[str, str]:
    """The title, and the same in words that finish the headline."""
    mission, conversion = bounds.request.mission, bounds.conversion
    if mission and bounds.reliability is not None:
        least, at = figures.probability(bounds.reliability, "down"), figures.duration(mission)
        return f"Reliability ≥ {least} at {at}", f"that at least {least} of parts last {at}"
    if bounds.mtbf is None:
        life = conversion.life(bounds.b10, "down")
        return f"B10 life ≥ {life}", f"that at least 90% of parts last {life}"
    mtbf = f"{figures.figure(bounds.mtbf.lower, 'down')} {conversion.field_unit}"
    return f"MTBF ≥ {mtbf}", f"an MTBF of at least {mtbf}{' of use' * (bounds.request.duty < 1)}"


def _verdict(request: BoundsRequest, bounds: DemonstratedBounds) -> Verdict | None:
    target = request.target
    if target is None:
        return None
    if isinstance(target, ReliabilityTarget):
        # Compared as hazards: reliabilities near 1 differ only in their last digits.
        met = reaches(bounds.aging, target.aging_at(bounds.hazard))
    else:
        met = bounds.mtbf is not None and reaches(bounds.mtbf.lower, target.mtbf)
    return Verdict(met, f"The target of {request.target_words} is {'met' if met else 'not met'}.")


def _facts(request: BoundsRequest, bounds: DemonstratedBounds) -> Iterator[Fact]:
    conversion = bounds.conversion
    yield Fact(f"Bounds ({request.confidence_words})", bounds.life_words)
    if bounds.mtbf and bounds.mtbf.estimate:
        yield Fact(
            "MTBF estimate", f"{figures.figure(bounds.mtbf.estimate)} {conversion.field_unit}"
        )
    if bounds.mtbf and bounds.b10:
        yield Fact("B10 life", f"≥ {conversion.life(bounds.b10, 'down')}")
    exposure = f"{figures.figure(bounds.exposure)} {conversion.field_unit}"
    yield Fact("Exposure at use conditions", f"{exposure} (AF {figures.factor(conversion.af)})")
    if bounds.by_units:
        yield Fact("Equivalent field life", conversion.life(bounds.aging / request.duty))
    yield from range_facts(request.model)
    yield from kelvin_facts(request.model)


COMMAND = Command(
    "bounds",
    "What a test proves",
    BoundsRequest,
    answer,
    kind="test result",
    examples=[
        Example(
            "A passed test, against a target",
            "arrhenius ea=0.7 tuse=55 tstress=125 units=77 hours=2000 mission=10y r=95%",
        ),
        Example("A vendor's FIT figure", "af=65.7 units=100 hours=2000 failures=3 cl=60"),
        Example("From total hours, two-sided", "devicehours=800 failures=2 sides=2"),
    ],
)
