"""The keys of plan, and which of them is left to solve for."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from handlers.commands.plan.solving import solve as solved
from handlers.demonstration.mechanisms import SeveralMechanisms
from handlers.demonstration.over_profile import OverProfile
from handlers.demonstration.request import WithTarget, is_untimed
from handlers.grammar.quantities import Positive, Probability, Text
from handlers.models.keys import Goal, SolveFor
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.answer import SUBJECT_KEYS
from handlers.reply.errors import Problem, excerpt
from handlers.requests.rules import Given, Rule

_TARGETS = ("r", "mtbf", "fit")
_GOALS = {
    "samplesize": Goal(
        "Sample size for a success run, with no times",
        ("r",),
        ("r", "cl", "failures"),
        ("units", "lives", "beta", "sides", "rtrue", "note", *SUBJECT_KEYS),
        takes_model=False,
    ),
    "devicehours": Goal(
        "Total device-hours for a FIT or MTBF target",
        ("fit", "mtbf"),
        ("fit", "cl", "failures"),
        ("sides", "carry", "tmax", "tg", "tmelt", "note", *SUBJECT_KEYS),
    ),
}


def _solvable(spec: ModelSpec) -> tuple[str, ...]:
    return (spec.length_key, "units", *(stress.test_key for stress in spec.stresses))


def _open_stresses(given: Given, spec: ModelSpec) -> list[str]:
    return [stress.test_key for stress in spec.stresses if stress.test_key not in given]


def _left_out(given: Given, spec: ModelSpec) -> list[str]:
    """Units count only where a target depends on them."""
    has_target = any(key in given for key in _TARGETS)
    return [key for key in _solvable(spec) if key not in given and (has_target or key != "units")]


def _unsolvable(given: Given, spec: ModelSpec, solve: str) -> Iterator[Problem]:
    has_target = any(key in given for key in _TARGETS)
    left = _left_out(given, spec)
    if spec.laws and "af" in given:
        stresses = _open_stresses(given, spec)
        if not stresses:
            yield Problem(
                "af is a target here. Leave out the test stress that should reach it.", "af"
            )
            return
        left.remove(stresses[0])
        if len(stresses) == 1 and (not has_target or len(left) == 1):
            return
    elif not has_target and "mission" not in given:
        text = "The target is missing. Give mission (with r to prove a reliability), mtbf or fit."
        yield Problem(text, "mission")
        return
    if not has_target and (solve == "units" or not left):
        yield Problem("To solve for units, give a target reliability, such as r=95%.", "r")
    elif not left:
        choices = figures.listed(_solvable(spec), "or")
        yield Problem(f"Nothing is left to solve for. Leave out {choices}, or use bounds.", "solve")
    elif len(left) > 1:
        wanted = [key for key in left if key != solve] if solve else left[1:]
        text = f"I can solve for only one of {figures.listed(left)}."
        yield from (Problem(f"{key} is missing. {text}", key) for key in wanted)


def _wants_total_time(given: Given, spec: ModelSpec) -> bool:
    is_rate = "mtbf" in given or "fit" in given
    return is_rate and _left_out(given, spec) == ["hours", "units"] and "rtrue" not in given


def _problems(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    solve = given.get("solve", "").lower()
    if solve and solve not in _solvable(spec):
        choices = figures.listed(_solvable(spec), "or")
        yield Problem(f"solve={excerpt(solve)} must be {choices}.", "solve")
    elif solve in given:
        yield Problem(f"{solve} is what you solve for, so leave it out.", solve)
    elif "r" in given and is_untimed(given, spec):
        if {"units", "lives"} <= given.keys():
            yield Problem("Nothing is left to solve for. Leave out units or lives.", "lives")
    elif "lives" in given:
        text = "lives is for a test with no times. Give r alone, or drop lives and give hours."
        yield Problem(text, "lives")
    elif "rtrue" in given and "mission" not in given:
        yield Problem("mission is missing: rtrue is the reliability at the mission.", "mission")
    elif solve or not _wants_total_time(given, spec):
        yield from _unsolvable(given, spec, solve)


def _kept_open(given: Given, spec: ModelSpec) -> Iterator[str]:
    """Nothing inherited may fill the key that is left to solve for."""
    yield given.get("solve", "").lower()
    stresses = _open_stresses(given, spec)
    if spec.laws and not stresses:
        yield "af"
    left = stresses if spec.laws and "af" in given else _left_out(given, spec)
    if len(left) == 1:
        yield left[0]


class PlanRequest(SeveralMechanisms, WithTarget, OverProfile):
    """Plan a pass-or-fail test: find its length, its sample size or its stress.

    Leave out the one to find: hours, units or a test stress.

    The target is r at mission, or mtbf, or fit. With none, the plan just covers the mission, or
    reaches a given af. With several mechanisms, split by vs as in compare, it covers them all.

    r alone gives the success-run sample size. mtbf or fit with neither units nor hours gives the
    total time on test.
    """

    rules = (Rule(_problems, _kept_open),)
    main_keys = ("hours", "cycles", "units", "mission", "r")

    model: Annotated[Model, ModelKeys(test="optional", af="also-a-target", optional=True)]
    solve: Annotated[Text, SolveFor(_solvable, _left_out, _GOALS)] = Field(
        "",
        title="What to find",
        description="hours, units or a test stress. If empty: the one left out.",
    )
    lives: Positive | None = Field(
        None,
        title="Test length, in missions",
        description="For a test with no times. If empty: 1, or solved for from units.",
    )
    rtrue: Probability | None = Field(
        None,
        title="True reliability at the mission",
        description="What you expect of the part, for the chance of passing.",
    )

    @field_validator("failures")
    @classmethod
    def _leaves_a_survivor(cls, failures: int, info: ValidationInfo) -> int:
        if failures == info.data.get("units"):
            raise ValueError("lets every unit fail, which proves nothing. Allow fewer.")
        return failures

    @property
    def wants_total_time(self) -> bool:
        """Whether a failure rate is to be shown by any split of units and hours."""
        return bool(self.mtbf or self.fit) and not (self.units or self.hours or self.cycles)

    @property
    def unknowns(self) -> tuple[object, ...]:
        return ("devicehours",) if self.wants_total_time else solved(self).solved

    def severity(self) -> float:
        """By how much the plan asks for: its length, its units or its stress."""
        if self.wants_total_time:
            return -self.model.af
        plan = solved(self)
        if plan.stress is None:
            return (plan.units if "units" in plan.solved else plan.length) or 0
        test, use = plan.model.values[plan.stress.test_key], plan.model.use(plan.stress)
        return test if (test >= use) == (plan.model.af >= 1) else -test
