"""What a time-terminated, pass-or-fail test proves, and how large it must be to prove it.

`aging` is the time under use stress that each unit's test stands for: test time × AF. It, lives
and missions share any one unit. `confidence` is one-sided. Reliabilities are carried as
cumulative hazards, −ln R, which keep their precision when R is close to 1.
"""

import math
from dataclasses import dataclass

from scipy.special import bdtr, betainccinv, betaincinv, gammainccinv, gammaincinv

MOST_UNITS = 1_000_000_000
B10_HAZARD = -math.log(0.9)

_ROUNDING_SLACK = 1e-12


@dataclass(frozen=True)
class Mtbf:
    """With no failures there is no estimate and no upper bound."""

    lower: float
    estimate: float | None
    upper: float | None


def too_many_for_exposure(*, units: int, failures: int) -> bool:
    """Past 5% failed, crediting failed units with the whole test overstates the MTBF."""
    return failures * 20 > units


def hazard_upper_bound(*, units: int, failures: int, confidence: float) -> float:
    """−ln of the Clopper-Pearson lower bound on surviving the test.

    >>> round(math.exp(-hazard_upper_bound(units=30, failures=1, confidence=0.95)), 4)
    0.8514
    """
    if failures == 0:
        return -math.log1p(-confidence) / units
    if failures >= units:
        return math.inf
    return _hazard(float(betaincinv(failures + 1, units - failures, confidence)))


def mtbf_from_exposure(*, exposure: float, failures: int, confidence: float) -> Mtbf:
    """Chi-squared bounds at a constant failure rate.

    >>> round(mtbf_from_exposure(exposure=800, failures=2, confidence=0.95).lower)
    127
    """
    lower = exposure / float(gammaincinv(failures + 1, confidence))
    if failures == 0:
        return Mtbf(lower, None, None)
    return Mtbf(lower, exposure / failures, exposure / float(gammainccinv(failures, confidence)))


def mtbf_from_units(*, units: int, aging: float, failures: int, confidence: float) -> Mtbf:
    """The same when the failure times are not known."""
    if not too_many_for_exposure(units=units, failures=failures):
        return mtbf_from_exposure(exposure=units * aging, failures=failures, confidence=confidence)
    least_failing = float(betainccinv(failures, units - failures + 1, confidence))
    return Mtbf(
        aging / hazard_upper_bound(units=units, failures=failures, confidence=confidence),
        aging / _hazard(failures / units),
        aging / _hazard(least_failing),
    )


def reliability_at(*, mission: float, hazard: float, aging: float, beta: float) -> float:
    """Moves the hazard reached at `aging` along a Weibull curve of known shape."""
    if math.isinf(hazard):
        return 0.0
    log_hazard = log_hazard_at(mission=mission, hazard=hazard, aging=aging, beta=beta)
    return math.exp(-math.exp(min(log_hazard, 700)))


def log_hazard_at(*, mission: float, hazard: float, aging: float, beta: float) -> float:
    """ln(−ln R) at the mission, which still tells reliabilities apart when they round to 1."""
    return math.log(hazard) + beta * (math.log(mission) - math.log(aging))


def share_failing(*, time: float, mtbf: float) -> float:
    """The share of parts that fail within a time, at a constant failure rate.

    >>> round(share_failing(time=100, mtbf=1000), 4)
    0.0952
    """
    return -math.expm1(-time / mtbf)


def b10_life(*, hazard: float, aging: float, beta: float) -> float:
    """The time by which 10% fail, on the Weibull curve that has this hazard at `aging`."""
    return aging * math.pow(B10_HAZARD / hazard, 1 / beta)


@dataclass(frozen=True)
class ReliabilityTarget:
    """A share of parts that must outlive a mission, with a known Weibull shape."""

    reliability: float
    mission: float
    beta: float

    def aging_needed(self, *, units: int, failures: int, confidence: float) -> float:
        hazard = hazard_upper_bound(units=units, failures=failures, confidence=confidence)
        return self.aging_at(hazard)

    def survival(self, aging: float) -> float:
        """The share of parts that just meet the target and outlive this aging."""
        hazard = -math.log(self.reliability)
        return reliability_at(mission=aging, hazard=hazard, aging=self.mission, beta=self.beta)

    def aging_at(self, hazard: float) -> float:
        """When a part that just meets the target reaches this cumulative hazard."""
        return self.mission * math.pow(hazard / -math.log(self.reliability), 1 / self.beta)


@dataclass(frozen=True)
class MtbfTarget:
    """An MTBF to show, at a constant failure rate."""

    mtbf: float

    def aging_needed(self, *, units: int, failures: int, confidence: float) -> float:
        proved = mtbf_from_units(units=units, aging=1, failures=failures, confidence=confidence)
        return self.mtbf / proved.lower if proved.lower else math.inf


Target = ReliabilityTarget | MtbfTarget


def reaches(value: float, needed: float) -> bool:
    """`value >= needed`, forgiving only the rounding of floats."""
    return value >= needed * (1 - _ROUNDING_SLACK)


def units_needed(target: Target, *, aging: float, failures: int, confidence: float) -> int | None:
    """The fewest units that meet the target, or None past `MOST_UNITS`.

    >>> target = ReliabilityTarget(0.9, mission=1000, beta=1)
    >>> units_needed(target, aging=1000, failures=0, confidence=0.9)
    22
    """

    def enough(units: int) -> bool:
        needed = target.aging_needed(units=units, failures=failures, confidence=confidence)
        return reaches(aging, needed)

    too_few, plenty = failures, failures + 1
    while not enough(plenty):
        if plenty >= MOST_UNITS:
            return None
        too_few, plenty = plenty, min(4 * plenty, MOST_UNITS)
    while plenty - too_few > 1:
        middle = (too_few + plenty) // 2
        too_few, plenty = (too_few, middle) if enough(middle) else (middle, plenty)
    return plenty


def pass_probability(*, units: int, failures: int, survival: float) -> float:
    """The chance of at most `failures` when each unit survives the test with this probability."""
    return float(bdtr(failures, units, 1 - survival))


def _hazard(share_failing: float) -> float:
    return -math.log1p(-share_failing) if share_failing < 1 else math.inf
