"""What a finished test proves, in numbers and in words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from engine import demonstration as engine
from engine import unequal_times
from handlers.demonstration.departures import Departures
from handlers.demonstration.request import FIT_HOURS, PassOrFail
from handlers.demonstration.time_conversion import TimeConversion
from handlers.models.references import look_up
from handlers.reply import figures
from handlers.reply.answer import Caution


@dataclass(frozen=True)
class DemonstratedBounds:
    """`hazard` bounds the cumulative hazard after `aging`, in the field's unit."""

    request: PassOrFail
    conversion: TimeConversion
    exposure: float
    mtbf: engine.Mtbf | None
    hazard: float
    aging: float
    by_units: bool
    many_failures: bool = False
    is_binomial: bool = True
    """False where units ran for different lengths."""

    @classmethod
    def from_units(
        cls,
        request: PassOrFail,
        conversion: TimeConversion,
        units: int,
        length: float,
    ) -> Self:
        """From a count of failures among units that were each tested for a length."""
        failures, confidence = request.failures, request.tail_confidence
        aging = conversion.aging(length)
        exposure = conversion.aging(units * length)
        mtbf = engine.mtbf_from_units(
            units=units, aging=aging, failures=failures, confidence=confidence
        )
        hazard = engine.hazard_upper_bound(units=units, failures=failures, confidence=confidence)
        many = engine.too_many_for_exposure(units=units, failures=failures)
        return cls(
            request,
            conversion,
            exposure,
            mtbf if request.beta == 1 else None,
            hazard,
            aging,
            True,
            many,
        )

    @classmethod
    def with_departures(
        cls, request: PassOrFail, conversion: TimeConversion, departures: Departures
    ) -> Self:
        """The same by summed damage, with each unit credited only for as long as it ran."""
        units, failures, confidence = request.units or 0, request.failures, request.tail_confidence
        full = departures.at_test_stress(request.cycles or request.hours or 0)
        whole = cls.from_units(request, conversion, units, full)
        if not departures.pulls:
            return whole
        shares = [(n, departures.at_test_stress(at) / full) for n, at in departures.pulls]
        shares.append((units - sum(n for n, _ in shares), 1))
        groups = [(count, share**request.beta) for count, share in shares]
        exposure = whole.aging * sum(count * share for count, share in shares)
        mtbf = engine.mtbf_from_exposure(
            exposure=exposure, failures=failures, confidence=confidence
        )
        if whole.many_failures:
            mtbf = unequal_times.mtbf(
                groups, aging=whole.aging, failures=failures, confidence=confidence
            )
        hazard = unequal_times.hazard_upper_bound(groups, failures=failures, confidence=confidence)
        mtbf_if_constant = mtbf if whole.mtbf else None
        return replace(
            whole, exposure=exposure, hazard=hazard, mtbf=mtbf_if_constant, is_binomial=False
        )

    @classmethod
    def from_total(cls, request: PassOrFail, conversion: TimeConversion, total: float) -> Self:
        exposure = conversion.aging(total)
        mtbf = engine.mtbf_from_exposure(
            exposure=exposure, failures=request.failures, confidence=request.tail_confidence
        )
        return cls(request, conversion, exposure, mtbf, 1, mtbf.lower, False)

    @property
    def reliability(self) -> float | None:
        request = self.request
        if request.mission is None:
            return None
        return engine.reliability_at(
            mission=request.mission * request.duty,
            hazard=self.hazard,
            aging=self.aging,
            beta=request.beta,
        )

    @property
    def b10(self) -> float:
        life = engine.b10_life(hazard=self.hazard, aging=self.aging, beta=self.request.beta)
        return life / self.request.duty

    @property
    def fit(self) -> float | None:
        known = self.mtbf and self.mtbf.lower and self.conversion.tells_time
        return FIT_HOURS / self.mtbf.lower if self.mtbf and known else None

    def results(self) -> dict[str, float | None]:
        """Fields in hours are null for a cycling test with no `fuse`: those in cycles stand in."""
        mtbf = self.mtbf
        in_field_unit = {
            "exposure_hours": self.exposure,
            "mtbf": mtbf.estimate if mtbf else None,
            "mtbf_lower": mtbf.lower if mtbf else None,
            "mtbf_upper": mtbf.upper if mtbf and self.request.sides == 2 else None,
            "b10_lower": self.b10,
        }
        unitless = {"fit_upper": self.fit, "reliability_lower": self.reliability}
        if self.conversion.tells_time:
            return in_field_unit | unitless
        in_cycles = {f"{k.removesuffix('_hours')}_cycles": v for k, v in in_field_unit.items()}
        return dict.fromkeys(in_field_unit) | in_cycles | unitless

    @property
    def life_words(self) -> str:
        """The MTBF and FIT bounds, or the B10 bound where the failure rate is not constant."""
        if math.isinf(self.hazard) and not (self.mtbf and self.mtbf.lower):
            return "No lower bound: every unit failed"
        if self.mtbf is None:
            return f"B10 life ≥ {self.conversion.life(self.b10, 'down')}"
        lower, upper = figures.figure(self.mtbf.lower, "down"), self.mtbf.upper
        unit = self.conversion.field_unit + (" of use" if self.request.duty < 1 else "")
        if upper and self.request.sides == 2:
            words = f"MTBF {lower} to {figures.figure(upper, 'up')} {unit}"
        else:
            words = f"MTBF ≥ {lower} {unit}"
        return f"{words} · at most {figures.figure(self.fit, 'up')} FIT" if self.fit else words

    def cautions(self, length: float | None = None) -> Iterator[Caution]:
        """`length` is that of each unit's test, where it is known beside a total."""
        if self.many_failures:
            yield Caution(
                "many-failures",
                "More than 5% of the units failed, so the bounds use the share that survived. "
                "If you know the failure times, give bounds devicehours, or use fit.",
            )
        mechanism = self.request.mechanism and look_up("mechanism", self.request.mechanism)
        if mechanism and mechanism.wears_out and self.request.beta == 1:
            yield Caution(
                "wear-out",
                f"{mechanism.title} is a wear-out mechanism, and beta 1 takes its failure rate as "
                "constant. Give its beta: an MTBF, or a bound past the tested life, may mislead.",
            )
        aging = self.aging if self.by_units else self.conversion.aging(length or math.inf)
        mission, equivalent = self.request.mission, aging / self.request.duty
        if mission and not engine.reaches(equivalent * (1 + 1e-9), mission):
            yield Caution(
                "mission-beyond-test",
                "The mission is longer than the test's equivalent life, so the bound depends "
                "on the assumed shape and says nothing of wear-out.",
            )

    def working(self) -> Iterator[str]:
        request, unit = self.request, self.conversion.field_unit
        confidence = figures.precise(request.tail_confidence)
        aging, survival = figures.six_digits(self.aging), figures.six_digits(math.exp(-self.hazard))
        if self.by_units:
            kind = "Clopper-Pearson" if self.is_binomial else "Poisson-binomial"
            yield f"R(test) ≥ {survival}, the {kind} bound at {confidence}"
        if self.mtbf and self.many_failures:
            yield (
                f"MTBF ≥ {aging} {unit} / −ln {survival} "
                f"= {figures.six_digits(self.mtbf.lower)} {unit}"
            )
        elif self.mtbf:
            yield (
                f"MTBF ≥ 2 · exposure / χ²(cl; 2·failures + 2) "
                f"= 2 · {figures.six_digits(self.exposure)} {unit}"
                f" / χ²({confidence}; {2 * request.failures + 2}) "
                f"= {figures.six_digits(self.mtbf.lower)} {unit}"
            )
        else:
            yield (
                f"B10 ≥ {figures.six_digits(self.aging / request.duty)} {unit} "
                f"· (ln 0.9 / ln {survival})"
                f"^(1/{figures.precise(request.beta)}) = {figures.six_digits(self.b10)} {unit}"
            )
        if request.mission and self.reliability is not None:
            ratio = f"{figures.six_digits(request.mission * request.duty)} h / {aging} h"
            formula = (
                f"{survival}^(({ratio})^{figures.precise(request.beta)})"
                if self.by_units
                else f"exp(−{ratio})"
            )
            yield f"R(mission) ≥ {formula} = {figures.probability(self.reliability, 'down')}"


def outcome_words(units: int, failures: int) -> str:
    """
    >>> outcome_words(77, 0), outcome_words(45, 1), outcome_words(1, 0)
    ('77 units all pass', '1 of 45 units fails', '1 unit passes')
    """
    if failures:
        return f"{failures:,} of {figures.counted(units, 'unit')} fail{'s' * (failures == 1)}"
    return "1 unit passes" if units == 1 else f"{units:,} units all pass"
