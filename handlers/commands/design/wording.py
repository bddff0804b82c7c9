"""A design's numbers in words."""

import math

from engine.design.precision import Plan
from engine.life.arrays import Floats
from handlers.commands.design.request import DesignRequest
from handlers.models.definitions import Constant, Stress
from handlers.models.laws import EA, TEMPERATURE
from handlers.models.model import Model
from handlers.reply import figures

_WIDEST = 1e6


def quantile_name(fraction: float) -> str:
    """
    >>> quantile_name(0.1), quantile_name(0.001)
    ('B10', 'B0.1')
    """
    return f"B{figures.precise(100 * fraction)}"


def constant_range(constant: Constant, low: float, high: float) -> str:
    """From two values of the constant's coefficient."""
    if constant.key == "doubling" and low <= 0:  # A slope of zero never doubles.
        return f"{figures.figure(constant.from_coefficient(high))} or more"
    ends = sorted(constant.from_coefficient(end) for end in (low, high))
    shown = [figures.figure(end, digits=2 if abs(end) < 1 else 3) for end in ends]
    return f"{shown[0]} to {shown[1]}{' eV' if constant is EA else ''}"


def width(log_width: float) -> str:
    """A factor, rounded up.

    >>> width(math.log(1.867)), width(math.log(1.042)), width(900)
    ('1.9', '1.05', 'over 1,000,000')
    """
    if log_width > math.log(_WIDEST):
        return f"over {_WIDEST:,.0f}"
    factor = math.exp(log_width)
    return figures.figure(factor, "up", digits=3 if factor < 1.5 else 2)


def length(request: DesignRequest, value: float) -> str:
    return f"{figures.precise(value)} cycles" if request.cycles else figures.duration(value)


def life(request: DesignRequest, log_life: float) -> str:
    value = math.exp(max(min(log_life, 700), -700))
    return f"{figures.figure(value)} cycles" if request.cycles else figures.life(value)


def chance(fraction: float) -> str:
    if fraction < 0.001:
        return "<0.1%"
    return ">99%" if fraction > 0.99 else f"{figures.figure(100 * fraction, digits=2)}%"


def round_level(stress: Stress, value: float) -> float:
    """As a chamber could be set. A value that was typed keeps its digits."""
    if float(f"{value:.5g}") == value:
        return value
    return round(value, 1) if stress is TEMPERATURE else float(f"{value:.3g}")


def level(model: Model, values: Floats) -> str:
    pairs = zip(model.spec.stresses, values.tolist(), strict=True)
    return " / ".join(model.show(stress, round_level(stress, value)) for stress, value in pairs)


def plan_in_words(model: Model, plan: Plan) -> str:
    groups = zip(plan.units, plan.stresses, strict=True)
    words = [f"{units:,.0f} at {level(model, values)}" for units, values in groups]
    noun = "unit" if plan.units[0] == 1 else "units"
    return figures.listed(words).replace(" at ", f" {noun} at ", 1)


def plan_as_typed(model: Model, plan: Plan) -> str:
    """For a plan on one stress."""
    (stress,), groups = (
        model.spec.stresses,
        zip(plan.units, plan.stresses[:, 0].tolist(), strict=True),
    )
    return " ".join(f"{n:.0f}@{model.write(stress, round_level(stress, s))}" for n, s in groups)
