"""How often the 90% bounds on a degradation B10 hold the truth, in simulated tests.

Run it as python -m benchmarks.degradation_coverage. It is seeded, so every run prints the table
that is in docs/degradation.md. Give "bootstrap" for the rows of the bootstrap, which are slow.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from engine.degradation.bounds import Bounds, DegradationFit, Limit
from engine.degradation.choice import choose
from engine.degradation.paths import PATHS
from engine.degradation.pseudo import PseudoTimes, fit_pseudo
from engine.degradation.random_lines import RandomLines, fit_lines
from engine.degradation.readings import Lines, Readings
from engine.laws import INVERSE_KT
from engine.life.arrays import Floats
from engine.life.bounds import Estimate
from engine.life.distributions import LOGNORMAL
from engine.life.fitting import NoFitError

RUNS, BOOTSTRAP_RUNS, RESAMPLES = 1000, 200, 199
EA, Z, Z10 = 0.8, float(ndtri(0.95)), float(ndtri(0.9))
CELSIUS, USE = np.array([60.0, 80, 100]), (np.array([INVERSE_KT.forward(40.0)]), 0.0)
TIMES = np.array([0.0, 24, 168, 500, 1000])
Random = np.random.Generator


@dataclass(frozen=True)
class Test:
    """Values start near 50, and rise by `rate` · √t or `rate` · t in use."""

    path: str
    limit: float
    rate: float
    start_sd: float
    rate_sd: float
    """As a share of the rate, or with `lognormal` the sigma of its log."""
    noise_sd: float
    lognormal: bool = False
    units: int = 18
    destructive: bool = False

    def readings(self, random: Random) -> Readings:
        terms = INVERSE_KT.forward(CELSIUS)[:, None]
        unit, time = np.divmod(np.arange(self.units * len(TIMES)), len(TIMES))
        level, time = unit % len(CELSIUS), TIMES[time]
        if self.destructive:  # Three unaged, and the rest shared among three levels and times.
            unit = np.arange(self.units)
            level, time = unit % 3, np.where(unit < 3, 0, TIMES[2 + unit // 3 % 3])
        start, scatter = random.normal(size=(2, self.units))
        rate = np.exp(self.rate_sd * scatter) if self.lognormal else 1 + self.rate_sd * scatter
        tau = PATHS[self.path].h(time * np.exp(EA * (USE[0] - terms[level, 0])))
        value = 50 + self.start_sd * start[unit] + self.rate * rate[unit] * tau
        value += self.noise_sd * random.normal(size=len(unit))
        return Readings(unit, level, time, value, terms, np.zeros(len(terms)))

    def b10(self) -> float:
        """By drawing units, and so apart from the formulas under test."""
        start, scatter = np.random.default_rng(0).normal(size=(2, 4_000_000))
        rate = np.exp(self.rate_sd * scatter) if self.lognormal else 1 + self.rate_sd * scatter
        room = self.limit - 50 - (self.noise_sd if self.destructive else self.start_sd) * start
        tau = np.where(rate > 0, room / (self.rate * rate), np.inf)
        return float(np.quantile(tau, 0.1) ** (1 / PATHS[self.path].time_power))


NOISY = Test("sqrt", 65, 0.02, start_sd=1.0, rate_sd=0.25, noise_sd=1.0)
PRECISE = Test("sqrt", 65, 0.02, start_sd=0.3, rate_sd=0.4, noise_sd=0.02, lognormal=True)
DESTRUCTIVE = Test("linear", 65, 1e-4, 0, 0, noise_sd=1.0, units=30, destructive=True)
TESTS = {
    "18 units, noisy gauge, normal slopes": NOISY,
    "18 units, precise gauge, lognormal slopes": PRECISE,
    "30 specimens, destructive": DESTRUCTIVE,
    "9 units, noisy gauge, normal slopes": replace(NOISY, units=9),
    "9 units, precise gauge, lognormal slopes": replace(PRECISE, units=9),
    "18 units, noisy gauge, lognormal slopes": replace(PRECISE, noise_sd=0.5),
}


class Trial(NamedTuple):
    test: Test
    readings: Readings
    random: Random

    def fit(self, method: str) -> DegradationFit:
        path, limit = PATHS[self.test.path], Limit(self.test.limit, 1)
        if method == "pseudo":
            return fit_pseudo(Lines(self.readings, path), limit, LOGNORMAL)
        return fit_lines(self.readings, path, limit)

    def default(self, *, knows_path: bool) -> Estimate:
        paths = [PATHS[self.test.path]] if knows_path else list(PATHS.values())
        choice = choose(self.readings, paths, Limit(self.test.limit, 1), USE)
        return choice.bounded(lambda fit: Bounds(fit, USE, Z).life(0.1))


def plain_ratio(fit: DegradationFit, _: Trial) -> Estimate:
    return Bounds(replace(fit, units=10**6), USE, Z).life(0.1)


def bootstrap(fit: DegradationFit, trial: Trial) -> Estimate:
    """The parametric bootstrap of the Wald statistic on ln B10."""

    def wald(each: DegradationFit) -> tuple[float, float]:
        found = Bounds(each, USE, 1, "wald").life(0.1)
        return np.log(found.value), np.log((found.upper or np.inf) / found.value)

    (value, error), pivots = wald(fit), []
    for _ in range(RESAMPLES):
        try:
            again = trial._replace(readings=replace(trial.readings, value=redrawn(fit, trial)))
            other, its_error = wald(again.fit("pseudo" if isinstance(fit, PseudoTimes) else ""))
        except NoFitError:
            continue
        pivots.append((other - value) / its_error)
    high, low = np.nanquantile(pivots, [0.95, 0.05])
    return Estimate(*np.exp([value, value - high * error, value - low * error]))


def redrawn(fit: DegradationFit, trial: Trial) -> Floats:
    readings, random = trial.readings, trial.random
    first, second = random.normal(size=(2, readings.units))[:, readings.unit]
    h = fit.path.h(readings.time)
    if isinstance(fit, PseudoTimes):  # Lines that meet the limit at newly drawn times.
        log_life = fit.fit.log_scale(readings.terms)[readings.level] + fit.fit.sigma * first
        return fit.limit.value * h / fit.path.h(np.exp(log_life))
    assert isinstance(fit, RandomLines)
    line, af = fit.line(USE), np.exp((USE[0] - readings.terms) @ fit.constants)
    across = np.sqrt(max(1 - line.correlation**2, 0))
    start = line.start + line.start_sd * (line.correlation * first + across * second)
    tau = fit.path.h(readings.time * af[readings.level])
    return (
        start + (line.rate + line.rate_sd * first) * tau + random.normal(0, line.noise_sd, len(h))
    )


KINDS: dict[str, Callable[[DegradationFit, Trial], Estimate]] = {
    "Wald": lambda fit, _: Bounds(fit, USE, Z, "wald").life(0.1),
    "Likelihood ratio": plain_ratio,
    "Corrected": lambda fit, _: Bounds(fit, USE, Z).life(0.1),
}


def cell(seed: int, test: Test, runs: int, bounds: Callable[[Trial], Estimate]) -> str:
    """Every kind of bounds sees the same tests."""
    truth, outcomes = test.b10(), []
    for run in range(runs):
        random = np.random.default_rng([seed, run])
        try:
            found = bounds(Trial(test, test.readings(random), random))
        except NoFitError:
            continue
        too_high = truth < (found.lower or 0)
        outcomes.append([not too_high and truth <= (found.upper or np.inf), too_high])
    held, too_high = np.mean(outcomes, axis=0)
    refused = f" ({runs - len(outcomes)} refused)" * (len(outcomes) < runs)
    return f"{too_high:.1%} / {held:.0%}{refused}"


def main() -> None:
    is_bootstrap = "bootstrap" in sys.argv
    kinds, runs = ({"Bootstrap": bootstrap}, BOOTSTRAP_RUNS) if is_bootstrap else (KINDS, RUNS)
    print(f"| Test | Method | {' | '.join(kinds)} |\n|---|---|{'--:|' * len(kinds)}")
    for seed, (name, test) in enumerate(list(TESTS.items())[:3]):
        for method in ["destructive"] if test.destructive else ["mixed", "pseudo"]:
            cells = (
                cell(seed, test, runs, lambda trial, k=kind, m=method: k(trial.fit(m), trial))
                for kind in kinds.values()
            )
            print(f"| {name} | {method} | {' | '.join(cells)} |", flush=True)
    if not is_bootstrap:
        print("\n| Test | Path given | Path chosen too |\n|---|--:|--:|")
        for seed, (name, test) in enumerate(TESTS.items()):
            cells = (
                cell(seed, test, runs, lambda trial, k=known: trial.default(knows_path=k))
                for known in (True, False)
            )
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main()
