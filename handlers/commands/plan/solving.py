"""A plan's request, and solving it for the one thing left out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from engine import demonstration as engine
from handlers.demonstration.request import WithTarget
from handlers.demonstration.time_conversion import TimeConversion
from handlers.grammar.quantities import Probability, Text
from handlers.models.definitions import Stress
from handlers.models.keys import Advanced, Key
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError, excerpt

_TARGETS = ("r", "mtbf", "fit")


class PlanRequest(WithTarget):
    """Size a pass-or-fail test: leave out hours, units or a test stress, and it is solved for.

    The target is r at mission, or mtbf, or fit. With none, the plan just covers the mission, or
    reaches a given af.
    """

    unrecorded = frozenset({"solve"})

    model: Annotated[Model, ModelKeys(test="optional", af="also-a-target")]
    solve: Text = Field(
        "",
        title="Solve for",
        description="hours, units or a test stress. If empty: the one left out.",
    )
    rtrue: Annotated[Probability | None, Advanced] = Field(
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

    @classmethod
    def ruled_out(cls, given: Mapping[str, str], spec: ModelSpec) -> set[str]:
        """Nothing inherited may fill the key that is left to solve for."""
        ruled_out = {*super().ruled_out(given, spec), given.get("solve", "").lower()}
        stresses = _open_stresses(given, spec)
        if spec.laws and not stresses:
            ruled_out.add("af")
        if spec.laws and "af" in given:
            return ruled_out | set(stresses if len(stresses) == 1 else ())
        left = _left_out(given, spec)
        return ruled_out | set(left if len(left) == 1 else ())

    @classmethod
    def hidden(cls, chosen: Mapping[str, str], spec: ModelSpec) -> set[str]:
        return {chosen.get("solve", "")}

    @classmethod
    def asked_first(cls, given: Mapping[str, str], spec: ModelSpec) -> list[Key]:
        choices = _solvable(spec)
        default = next(iter(_left_out(given, spec)), choices[0])
        return [Key("solve", "Solve for", required=True, default=default, choices=choices)]

    @classmethod
    def check(cls, given: Mapping[str, str], spec: ModelSpec) -> Iterator[Problem]:
        yield from super().check(given, spec)
        solve = given.get("solve", "").lower()
        if solve and solve not in _solvable(spec):
            choices = figures.listed(_solvable(spec), "or")
            yield Problem(f"solve={excerpt(solve)} must be {choices}.", "solve")
        elif solve in given:
            yield Problem(f"{solve} is what you solve for, so leave it out.", solve)
        elif "rtrue" in given and "mission" not in given:
            yield Problem("mission is missing: rtrue is the reliability at the mission.", "mission")
        else:
            yield from _unsolvable(given, spec, solve)


def _solvable(spec: ModelSpec) -> tuple[str, ...]:
    return (spec.length_key, "units", *(stress.test_key for stress in spec.stresses))


def _open_stresses(given: Mapping[str, str], spec: ModelSpec) -> list[str]:
    return [stress.test_key for stress in spec.stresses if stress.test_key not in given]


def _left_out(given: Mapping[str, str], spec: ModelSpec) -> list[str]:
    """Units count only where a target depends on them."""
    has_target = any(key in given for key in _TARGETS)
    return [key for key in _solvable(spec) if key not in given and (has_target or key != "units")]


def _unsolvable(given: Mapping[str, str], spec: ModelSpec, solve: str) -> Iterator[Problem]:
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


@dataclass(frozen=True)
class Plan:
    """`solved` names the keys that were worked out."""

    model: Model
    conversion: TimeConversion
    length: float | None
    units: int | None
    solved: tuple[str, ...]
    stress: Stress | None


def solve(request: PlanRequest) -> Plan:
    model, units = request.model, request.units
    length = request.cycles or request.hours
    stress = next((s for s in model.spec.stresses if s.test_key not in model.values), None)
    solved = []
    if stress:
        af = model.values.get("af")
        if af is None:
            assert length is not None
            af = _aging_needed(request, units) / TimeConversion.of(model, request.duty, af=1).aging(
                length
            )
        model = model.solved(stress, af)
        solved.append(stress.test_key)
    conversion = TimeConversion.of(model, request.duty)
    if length is None and (request.target or request.mission):
        length = conversion.length_for(_aging_needed(request, units))
        solved.append(model.spec.length_key)
    elif length and units is None and request.target:
        units = _units_needed(request, request.target, conversion.aging(length))
        solved.append("units")
    return Plan(model, conversion, length, units, tuple(solved), stress)


def _aging_needed(request: PlanRequest, units: int | None) -> float:
    if not (request.target and units):
        return (request.mission or 0) * request.duty
    needed = request.target.aging_needed(
        units=units, failures=request.failures, confidence=request.tail_confidence
    )
    if not 0 < needed < math.inf:
        raise OverflowError
    # A hair over, so that rounding in `bounds` cannot leave the plan just short of its target.
    return needed * (1 + 1e-13)


def _units_needed(request: PlanRequest, target: engine.Target, aging: float) -> int:
    units = engine.units_needed(
        target, aging=aging, failures=request.failures, confidence=request.tail_confidence
    )
    if units is None:
        text = (
            f"No test of this length can show {request.target_words}: it would take more than "
            f"{engine.MOST_UNITS:,} units. Test longer or harder, or ease the target."
        )
        raise UserError(Problem(text, request.model.spec.length_key))
    return units
