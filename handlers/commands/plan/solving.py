"""Solving a plan for the one thing left out."""

import math
from dataclasses import dataclass

from engine import demonstration as engine
from handlers.demonstration.request import WithTarget
from handlers.demonstration.time_conversion import TimeConversion
from handlers.models.definitions import Stress
from handlers.models.model import Model
from handlers.reply.errors import Problem, UserError


@dataclass(frozen=True)
class Plan:
    """A pass-or-fail test. `solved` names the keys that were worked out."""

    model: Model
    conversion: TimeConversion
    length: float | None
    units: int | None
    solved: tuple[str, ...]
    stress: Stress | None


def solve(request: WithTarget) -> Plan:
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
    conversion = request.conversion(model)
    if length is None and (request.target or request.mission):
        length = conversion.length_for(_aging_needed(request, units))
        solved.append(model.spec.length_key)
    elif length and units is None and request.target:
        units = _units_needed(request, request.target, conversion.aging(length))
        solved.append("units")
    return Plan(model, conversion, length, units, tuple(solved), stress)


def _aging_needed(request: WithTarget, units: int | None) -> float:
    if not (request.target and units):
        return (request.mission or 0) * request.duty
    needed = request.target.aging_needed(
        units=units, failures=request.failures, confidence=request.tail_confidence
    )
    if not 0 < needed < math.inf:
        raise OverflowError
    # A hair over, so that rounding in `bounds` cannot leave the plan just short of its target.
    return needed * (1 + 1e-13)


def _units_needed(request: WithTarget, target: engine.Target, aging: float) -> int:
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
