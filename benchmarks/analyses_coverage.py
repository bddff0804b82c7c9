"""How often the 90% bounds of the further analyses hold the truth, in simulated tests.

Run it as python -m benchmarks.analyses_coverage. It is seeded, so every run prints the table that
is in docs/analyses.md.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.laws import INVERSE_KT
from engine.life import groups, quantities
from engine.life.arrays import Floats
from engine.life.bounds import Estimate, estimate, z_for
from engine.life.distributions import WEIBULL
from engine.life.exposure import Profile, Stepped, stepped
from engine.life.fitting import NoFitError, fit
from engine.life.modes import Mode, Part
from engine.life.posterior import Prior, posterior
from engine.life.sample import sample_of, stopped_at
from engine.life.steps import fit_steps

RUNS = 500
EA, BETA, USE = 0.7, 2.0, np.array([INVERSE_KT.forward(55.0)])
TO_B10 = (-np.log(0.9)) ** (1 / BETA)
LEVELS = INVERSE_KT.forward(np.array([105.0, 125, 150]))
SLOW = Profile(np.array([600.0, 400, 300, 200]), *[np.array([[110.0], [125], [140], [155]])] * 2)
FAST = Profile(np.array([100.0, 100, 100, 150]), *[np.array([[125.0], [140], [155], [170]])] * 2)
Random = np.random.Generator
Trial = tuple[float, Estimate, float]
"""The failures, the bounds and the truth."""


def step_test(random: Random, units: int, profiles: list[Profile]) -> Stepped:
    """Eta is 110,000 h in use."""
    follows, ages = np.arange(units) % len(profiles), 110_000 * random.weibull(BETA, units)
    start, end, last = np.empty((3, units))
    for number, profile in enumerate(profiles):
        own, afs = follows == number, np.exp(EA * (USE - INVERSE_KT.forward(profile.first[:, 0])))
        reached = np.cumsum([0, *afs * profile.lengths])
        start[own] = np.interp(ages[own], reached, [0, *profile.ends])
        end[own] = np.where(ages[own] < reached[-1], start[own], np.inf)
        last[own] = profile.stresses_at(start[own])[:, 0]

    def design(celsius: Floats) -> tuple[Floats, Floats]:
        return INVERSE_KT.forward(celsius), np.zeros(len(celsius))

    return stepped(sample_of(start, end, terms=INVERSE_KT.forward(last)), follows, profiles, design)


def steps(profiles: list[Profile], method: str, random: Random, units: int) -> Trial:
    data = step_test(random, units, profiles)
    found = fit_steps(data, WEIBULL)
    (b10,) = estimate(found, [quantities.quantile(found, 0.1, USE)], method=method)
    return data.sample.failures, b10, 110_000 * TO_B10


def modes(random: Random, units: int) -> Trial:
    """Two modes with Ea 0.5 and 0.8 eV, which both matter in use. Failures are the rarer's."""
    x, etas = np.resize(LEVELS, units), np.array([[40_000.0], [150_000]])
    lives = etas * np.exp([[0.5], [0.8]] * (x - USE)) * random.weibull(BETA, (2, units))
    seen = np.minimum(lives.min(axis=0), 3000)
    samples = [sample_of(seen, np.where(own == seen, seen, np.inf), terms=x) for own in lives]
    if any(len(set(x[sample.failed])) < 2 for sample in samples):
        raise NoFitError(None)
    part = Part([Mode(fit(each, WEIBULL), USE, 0) for each in samples], z_for(0.9, 2), "profile")
    truth = TO_B10 * (etas**-BETA).sum() ** (-1 / BETA)
    return min(sample.failures for sample in samples), part.lives([0.1])[0], truth


def two_groups(random: Random, units: int) -> Trial:
    x = np.resize(LEVELS, units // 2)
    lives = 60_000 * np.exp(EA * (x - USE)) * random.weibull(BETA, (2, len(x))) * [[1], [1.5]]
    sample = groups.common([stopped_at(2500, lives=own, terms=x) for own in lives])
    found = fit(sample, WEIBULL)
    return sample.failures, estimate(found, [quantities.acceleration(found, [0, 1])])[0], 1.5


def one_oven(random: Random, units: int) -> Trial:
    """Each test's true Ea is drawn from the prior."""
    prior, x = Prior(0.6, 0.8), np.full(units, LEVELS[1])
    sample = stopped_at(1500, lives=1700 * random.weibull(BETA, units), terms=x)
    truth = 1700 * TO_B10 * np.exp(prior.at(random.normal()) * (USE[0] - x[0]))
    found = posterior(sample, WEIBULL, {0: prior})
    return sample.failures, estimate(found, [quantities.quantile(found, 0.1, USE)])[0], truth


CASES: dict[str, tuple[Callable[[Random, int], Trial], tuple[int, ...]]] = {
    "Steps, two profiles | B10": (partial(steps, [SLOW, FAST], "profile"), (12, 24, 48)),
    "Steps, one profile | B10": (partial(steps, [SLOW], "profile"), (12, 48)),
    "Steps, one profile, Wald | B10": (partial(steps, [SLOW], "wald"), (12, 48)),
    "Two modes | The part's B10": (modes, (24, 72)),
    "Two groups | Life ratio": (two_groups, (12, 24, 60)),
    "One temperature, with a prior | B10": (one_oven, (10, 30)),
}


def main() -> None:
    print("| Analysis | Bounds on | Units | Mean failures | Answered | Held | Lower too high |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for seed, (name, (trial, sizes)) in enumerate(CASES.items()):
        for units in sizes:
            random, runs = np.random.default_rng([seed, units]), []
            for _ in range(RUNS):
                try:
                    failures, found, truth = trial(random, units)
                except NoFitError:
                    continue
                too_high = truth < (found.lower or 0)
                runs.append([failures, not too_high and truth <= (found.upper or np.inf), too_high])
            failures, held, too_high = np.mean(runs, axis=0)
            cells = f"{failures:.1f} | {len(runs) / RUNS:.0%} | {held:.1%} | {too_high:.1%}"
            print(f"| {name} | {units} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
