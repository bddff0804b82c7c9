"""Random chains of commands, presets and references, against the first inputs worked by hand."""

import random
from contextlib import suppress
from dataclasses import dataclass, field
from math import log

import pytest
from pytest import approx

from handlers.reply.errors import UserError
from tests.ask import Channel, ask
from tests.handlers.by_hand import heat

YEAR = 8760
EA = {"ea=0.45": 0.45, "ea=0.9": 0.9, "mechanism=mobile-ions": 1.0, "mechanism=ic-generic": 0.7}
TSTRESS = {"tstress=110": 110, "tstress=135": 135, "test=htol": 125, "test=htsl": 150}
MISSION = {"mission=3y": 3 * YEAR, "mission=10y": 10 * YEAR}
DUTY = {"duty=25%": 0.25, "duty=60%": 0.6}
TUSE = {"tuse=30": ((1, 30),), "tuse=55": ((1, 55),)}
PROFILES = {"90%@25 10%@85": ((0.9, 25), (0.1, 85)), "8h/day@60": ((1 / 3, 60),)}
MECHANISMS = {"arrhenius ea=0.7 beta=1 vs arrhenius ea=0.65 beta=4": ((0.7, 1), (0.65, 4))}
PRESETS = {"duty": "50%", "tuse": "40", "tstress": "100", "mission": "5y", "ea": "0.6"}
STEPS = ("af", "plan r=90% units=30", "bounds units=30 hours=500", "profile")


@dataclass
class Said:
    """What the person has said so far. The latest word on each thing counts."""

    has_presets: bool
    ea: float | None = None
    tstress: float = 100
    mission: float = 5 * YEAR
    duty: float | None = None
    use: tuple = ((1, 40),)
    mechanisms: tuple = ()
    texts: list = field(default_factory=list)

    def choose(self, dice, name, options):
        text = dice.choice(list(options))
        setattr(self, name, options[text])
        return text

    @property
    def is_profile(self):
        return self.use in PROFILES.values()

    def missions_in(self, hours):
        """For each mechanism, the missions that a test stands for, and its beta."""
        duty = 1 if self.is_profile else self.duty or (0.5 if self.has_presets else 1)
        for ea, beta in self.mechanisms or [(self.ea, 1)]:
            needed = sum(share / heat(ea, use, self.tstress) for share, use in self.use)
            yield hours / (self.mission * duty * needed), beta


def first_text(dice, said):
    kind = dice.choice(["steady", "profile", "several"])
    parts = [said.choose(dice, "use", PROFILES if kind == "profile" else TUSE)]
    if not said.has_presets or dice.random() < 0.5:
        parts += [said.choose(dice, "tstress", TSTRESS), said.choose(dice, "mission", MISSION)]
    if kind != "profile" and dice.random() < 0.5:
        parts.append(said.choose(dice, "duty", DUTY))
    if kind == "several":
        mechanisms = said.choose(dice, "mechanisms", MECHANISMS)
        return f"compare {' '.join(parts)} units=77 hours=1000 {mechanisms}"
    command = "profile" if kind == "profile" else "af"
    return f"{command} arrhenius {said.choose(dice, 'ea', EA)} {' '.join(parts)}"


def change(dice, said):
    options = [("tstress", TSTRESS), ("mission", MISSION)]
    options += [] if said.mechanisms else [("ea", EA)]
    options += [("use", PROFILES)] if said.is_profile else [("use", TUSE), ("duty", DUTY)]
    return said.choose(dice, *dice.choice(options)) if dice.random() < 0.7 else ""


def play(seed):
    """A chain's channel and what was said in it. Raises UserError if a step is refused."""
    dice = random.Random(seed)
    said = Said(has_presets=dice.random() < 0.5)
    channel = Channel(**PRESETS) if said.has_presets else Channel()
    said.texts.append(first_text(dice, said))
    channel.answer(said.texts[0])
    for _ in range(dice.randrange(4)):
        steps = STEPS if said.is_profile else STEPS[:-1]
        command, _, keys = dice.choice(steps).partition(" ")
        said.texts.append(f"{command} ALT-{len(channel.saved)} {keys} {change(dice, said)}")
        channel.answer(said.texts[-1])
    return channel, said


@pytest.mark.parametrize("first_seed", [0, 100])
def test_a_carried_result_is_that_of_the_first_inputs_or_is_refused(first_seed):
    answered = 0
    for seed in range(first_seed, first_seed + 100):
        with suppress(UserError):
            channel, said = play(seed)
            last = f"ALT-{len(channel.saved)}"
            bounds = channel.answer(f"bounds {last} units=40 hours=800")
            plan = channel.answer(f"plan {last} r=95% units=40")
            worst = min(0.1 ** (1 / 40 / ratio**beta) for ratio, beta in said.missions_in(800))
            hours = max(
                (log(0.1) / (40 * log(0.95))) ** (1 / beta) / ratio
                for ratio, beta in said.missions_in(1)
            )
            assert bounds.reply.results["reliability_lower"] == approx(worst), said.texts
            assert plan.reply.results["hours"] == approx(hours), said.texts
            assert ask(plan.repeat) == plan.reply.results, said.texts
            answered += 1
    assert answered > 80
