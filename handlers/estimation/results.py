"""Estimates by key, and as fields of the JSON."""

import math
from collections.abc import Mapping
from typing import Any

from engine.life.bounds import Estimate
from handlers.models.definitions import Constant
from handlers.models.model import Model


def as_constant(constant: Constant, coefficient: Estimate) -> Estimate:
    """A constant such as `doubling` falls as its coefficient rises, and is infinite at 0."""
    convert = constant.from_coefficient
    ends = [coefficient.lower, coefficient.upper]
    if convert(0.2) < convert(0.1):
        ends = [end if end and end * coefficient.value > 0 else None for end in reversed(ends)]
    lower, upper = (None if end is None else convert(end) for end in ends)
    value = convert(coefficient.value) if coefficient.value or convert is float else math.inf
    return Estimate(value, lower, upper)


def with_constants(model: Model, found: Mapping[str, Estimate]) -> dict[str, Estimate]:
    """With each coefficient as the constant that people quote, and the held constants added."""
    constants = {}
    for constant in model.spec.constants:
        if (held := model.values.get(constant.key)) is not None:
            constants[constant.key] = Estimate(held, held, held)
        else:
            constants[constant.key] = as_constant(constant, found[constant.key])
    return {**found, **constants}


def lives(found: Mapping[str, Estimate]) -> dict[str, Any]:
    keys = ("b10", "b50", "mean", "reliability", "quantile")
    return {key: bounded(found.get(key)) for key in keys}


def bounded(found: Estimate | None) -> dict[str, float | None] | None:
    if found is None:
        return None
    value = found.value if math.isfinite(found.value) else None
    return {"value": value, "lower": found.lower, "upper": found.upper}
