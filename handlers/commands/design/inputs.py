"""From a request to what the engine plans with: planning values, limits and a plan."""

import re

import numpy as np

from engine.design.precision import (
    Acceleration,
    Plan,
    PlanningValues,
    log_scale_for,
    separates_stresses,
)
from engine.design.search import DesignLimits
from engine.life.arrays import Floats
from engine.life.distributions import LOGNORMAL, WEIBULL
from handlers.commands.design.request import DesignRequest
from handlers.grammar.at_words import at_word, stresses_in
from handlers.grammar.quantities import COUNT
from handlers.models.definitions import Constant
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.errors import Choice, Problem, UserError, excerpt

_MOST_LEVELS = 20


def estimated(model: Model) -> list[Constant]:
    """The constant that the test estimates for each stress. Any others are held."""
    terms = model.spec.terms
    return [next(t.constant for t in terms if t.stress is s) for s in model.spec.stresses]


def planning_values(request: DesignRequest, model: Model) -> PlanningValues:
    """With other constants in `model`, the life stays as it was given, at use or at its level."""
    stresses = model.spec.stresses
    use = tuple(model.values[stress.use_key] for stress in stresses)
    acceleration = Acceleration(tuple(map(model.terms, stresses)), use)
    dist, sigma = (LOGNORMAL, request.sigma) if request.sigma else (WEIBULL, 1 / request.beta)
    key, given = ("life", request.life) if request.life else ("pfail", request.pfail or 0)
    value, level = given if isinstance(given, tuple) else (given, None)
    if request.life:
        time, fraction = value, request.lifequantile or request.quantile
    else:
        time, fraction = request.length, value
    log_scale = log_scale_for(dist, sigma, time=time, fraction=fraction)
    if level is not None:
        log_scale += float(acceleration.log_af(_level(model, level, key)))
    return PlanningValues(acceleration, dist, sigma, log_scale, request.length, request.quantile)


def check_life_keeps_its_meaning(request: DesignRequest) -> None:
    """A B10 from a record must not turn into a B1 because another quantile is asked for."""
    life, quantile = request.token("life"), request.token("quantile")
    if life and quantile and life.source and not quantile.source and not request.lifequantile:
        raise UserError(
            Problem(
                f"life={life.value} comes from {life.source}, and I can't tell which quantile it "
                "is. Add lifequantile=10% if it is a B10, or give another life.",
                "lifequantile",
            ),
            choices=[Choice("It is a B10", "lifequantile=10%")],
        )


def at_level(model: Model, level: Floats) -> Model:
    keys = (stress.test_key for stress in model.spec.stresses)
    return model.at(**dict(zip(keys, level.tolist(), strict=True)))


def own_plan(request: DesignRequest, acceleration: Acceleration) -> Plan | None:
    if not request.plan:
        return None
    units: dict[tuple[float, ...], int] = {}
    for word in request.plan:
        count, level = _group(request.model, word)
        units[level] = units.get(level, 0) + count
    if len(units) > _MOST_LEVELS:
        raise UserError(Problem(f"A plan may have up to {_MOST_LEVELS} levels.", "plan"))
    if request.units not in (None, total := sum(units.values())):
        text = f"units={request.units}, but the plan's levels add up to {total:,}. Drop units."
        raise UserError(Problem(text, "units"))
    levels = sorted(units, key=lambda level: at_level(request.model, np.array(level)).af)
    plan = Plan(np.array(levels), np.array([units[level] for level in levels], dtype=float))
    _check_separates(request.model, acceleration.columns(plan.stresses))
    return plan


def _group(model: Model, word: str) -> tuple[int, tuple[float, ...]]:
    _, count, stresses = at_word(word)
    if not stresses:
        raise UserError(
            Problem(
                f"I don't know what {excerpt(word)} means here. Write a plan as units@level, such "
                "as 20@85 20@125, and set points with no spaces, as setpoints=85+105+125.",
                "plan",
            )
        )
    try:
        units = COUNT.read(count)
    except ValueError as error:
        raise UserError(Problem(f"In {excerpt(word)}, the count {error}", "plan")) from None
    return units, tuple(_level(model, "/".join(stresses), "plan").tolist())


def _level(model: Model, text: str, key: str) -> Floats:
    stresses, values = model.spec.stresses, stresses_in(text)
    if len(values) != len(stresses) or not text:
        order = "/".join(stress.name for stress in stresses)
        raise UserError(Problem(f"Write the level {excerpt(text)} as {order}.", key))
    try:
        return np.array([model.read(*pair) for pair in zip(stresses, values, strict=True)])
    except ValueError as error:
        where = "the plan" if key == "plan" else key
        raise UserError(Problem(f"{excerpt(text)} in {where} {error}", key)) from None


def _check_separates(model: Model, columns: Floats) -> None:
    spans = np.ptp(columns, axis=0)
    for stress, constant, span in zip(model.spec.stresses, estimated(model), spans, strict=True):
        if not span:
            text = f"The plan has one {stress.name} only, so it can't measure {constant.key}."
            raise UserError(Problem(f"{text} Add a level at another.", "plan"))
    if not separates_stresses(columns):
        keys = figures.listed([constant.key for constant in estimated(model)])
        text = f"The plan's stresses change together, so it can't tell {keys} apart."
        raise UserError(Problem(f"{text} Add a level that changes only one of them.", "plan"))


def limits_of(request: DesignRequest, own: Plan | None) -> DesignLimits | None:
    """None where there are several stresses, for which no plan is chosen."""
    model = request.model
    if len(model.spec.stresses) > 1:
        return None
    key, top = request.limit_key, request.tmax
    if request.smax:
        top = float(_level(model, request.smax, key)[0])
    points = _set_points(request)
    if top is None:
        key, top = ("plan", float(own.stresses.max())) if own else ("setpoints", max(points))
    _check_accelerates(model, top, key)
    levels = request.levels
    if own and len(own.units) == 2 and not (request.token("levels") or request.token("middle")):
        levels = 2
    if points:
        use = model.values[model.spec.stresses[0].use_key]
        points = [point for point in points if use <= point <= top]
        if len(points) < levels:
            fix = "Add one, or use levels=2." if len(points) == 2 else "Add more."
            text = f"{levels} levels need as many set points from use up to the limit"
            raise UserError(Problem(f"{text}, and I count {len(points)}. {fix}", "setpoints"))
    return DesignLimits(points[-1] if points else top, request.middle if levels == 3 else 0, points)


def _set_points(request: DesignRequest) -> list[float]:
    text = re.sub(r"(?<=\d) (?=[^\d+-])", "", request.setpoints)
    # A comma is a decimal mark only in a list that something else divides.
    words = re.split(r"[+;]|,? " if re.search("[+; ]", text) else ",", text)
    points = {float(_level(request.model, word, "setpoints")[0]) for word in words if word}
    if request.setpoints and not 0 < len(points) <= _MOST_LEVELS:
        text = f"Give 2 to {_MOST_LEVELS} set points, such as setpoints=85+105+125."
        raise UserError(Problem(text, "setpoints"))
    return sorted(points)


def _check_accelerates(model: Model, top: float, key: str) -> None:
    (stress,), (constant,) = model.spec.stresses, estimated(model)
    use = model.values[stress.use_key]
    if top <= use:
        raise UserError(
            Problem(
                f"The top level that {key} allows, {model.show(stress, top)}, is not above "
                f"{stress.use_key}, {model.show(stress, use)}, so raise it.",
                key,
            )
        )
    if at_level(model, np.array([top])).af <= 1:
        text = f"With this {constant.key}, life does not fall as the {stress.name} rises."
        raise UserError(Problem(f"{text} Check its sign and size.", constant.key))
