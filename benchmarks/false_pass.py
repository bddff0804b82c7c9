"""How often a plan made from a fit passes a lot that only just meets its target.

Run it as python -m benchmarks.false_pass. It is seeded, so every run prints the table that is in
docs/fitting.md. Each trial goes the way that a person does: `fit` on a file, then `plan` from its
id. The true model is written out here, apart from the engine.
"""

import math
from dataclasses import dataclass

import numpy as np

from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from tests.ask import Channel

TRIALS = 1000
EA, N, BETA, FIT_HOURS = 0.7, 2.7, 2.0, 1000
MISSION, RELIABILITY, UNITS = 43_800, 0.9, 45
BOLTZMANN = 8.617333262e-5
Condition = tuple[float, float]
"""Temperature in °C, and humidity in %."""


@dataclass(frozen=True)
class Study:
    """A life test, and the qualification test that is planned from its fit."""

    levels: tuple[Condition, ...]
    use: Condition
    test: Condition

    @property
    def has_humidity(self) -> bool:
        return len({humidity for _, humidity in self.levels}) > 1

    def keys(self, side: str, condition: Condition) -> str:
        return f"t{side}={condition[0]}" + f" rh{side}={condition[1]}%" * self.has_humidity


ONE_STRESS = Study(((85, 50), (105, 50), (125, 50)), use=(55, 50), test=(125, 50))
TWO_STRESSES = Study(((85, 85), (110, 60), (110, 85)), use=(40, 50), test=(110, 85))
CASES = (
    ("Tiny", ONE_STRESS, 9),
    ("Small", ONE_STRESS, 15),
    ("Usual", ONE_STRESS, 60),
    ("Small", TWO_STRESSES, 18),
    ("Usual", TWO_STRESSES, 60),
)


def true_af(use: Condition, test: Condition) -> float:
    heat = EA / BOLTZMANN * (1 / (use[0] + 273.15) - 1 / (test[0] + 273.15))
    return math.exp(heat) * math.pow(test[1] / use[1], N)


def life_test(study: Study, units: int, random: np.random.Generator) -> DataFile:
    """Equal units at each level, stopped when 70% are expected to have failed at the second."""
    scale = FIT_HOURS / math.pow(-math.log(0.3), 1 / BETA)
    rows = ["Hours,Status,Temperature (C)" + ",Humidity (%)" * study.has_humidity]
    for unit in range(units):
        level = study.levels[unit % len(study.levels)]
        life = scale / true_af(study.levels[1], level) * random.weibull(BETA)
        seen = f"{life:.3f},failed" if life < FIT_HOURS else f"{FIT_HOURS},survived"
        rows.append(f"{seen},{level[0]}" + f",{level[1]}" * study.has_humidity)
    return DataFile("simulated.csv", "\n".join(rows).encode())


def pass_chance(study: Study, hours: float) -> float:
    """That no unit fails, in a lot whose reliability over the mission is exactly the target."""
    missions = hours * true_af(study.use, study.test) / MISSION
    return math.pow(RELIABILITY, UNITS * math.pow(missions, BETA))


def simulate(study: Study, units: int, trials: int, seed: int) -> dict[str, list[float]]:
    """By the value of `carry`, the chance of a pass in each trial that gave a plan."""
    random = np.random.default_rng(seed)
    chances: dict[str, list[float]] = {"bound": [], "estimate": []}
    target = f"mission={MISSION} r={RELIABILITY} units={UNITS} {study.keys('stress', study.test)}"
    for _ in range(trials):
        data, channel = life_test(study, units, random), Channel()
        try:
            channel.answer(f"fit {study.keys('use', study.use)}", data)
            hours = {
                carry: channel.ask(f"plan ALT-1 {target} carry={carry}")["hours"]
                for carry in chances
            }
        except UserError:
            continue
        for carry, length in hours.items():
            chances[carry].append(pass_chance(study, length))
    return chances


def main() -> None:
    print("| Fit | Stresses | Units | Gave a plan | False passes | With `carry=estimate` |")
    print("|---|--:|--:|--:|--:|--:|")
    for seed, (name, study, units) in enumerate(CASES):
        chances = simulate(study, units, TRIALS, seed)
        rates = " | ".join(f"{np.mean(each):.1%}" for each in chances.values())
        planned = len(chances["bound"]) / TRIALS
        print(f"| {name} | {1 + study.has_humidity} | {units} | {planned:.0%} | {rates} |")


if __name__ == "__main__":
    main()
