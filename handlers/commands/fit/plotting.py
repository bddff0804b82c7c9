"""What the plots of a fit share."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.life.arrays import Floats
from engine.life.fitting import Fit
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.problem import FitProblem
from handlers.models.laws import HUMIDITY
from handlers.reply.chart import Axis, Series

MOST_POINTS = 150
"""In one series. More would only hide each other."""

_LONGEST_LOG = 230


def lives(fit: Fit, log_scale: ArrayLike, fraction: ArrayLike) -> Floats:
    """The times by which a fraction fails, kept within what an axis can show."""
    log_life = fit.log_quantile(log_scale, fraction)
    return np.asarray(np.exp(np.clip(log_life, -_LONGEST_LOG, _LONGEST_LOG)))


def b10_at_use(analysis: Analysis) -> Floats:
    """As the reply gives it, which for a posterior is not quite on the fitted line."""
    return np.clip([analysis.estimates["b10"].value], np.exp(-_LONGEST_LOG), np.exp(_LONGEST_LOG))


def ages(first: float, last: float, mission: float | None, count: int) -> Floats:
    """Evenly spaced on a log axis that also holds the mission."""
    if mission:
        first, last = min(first, mission / 2), max(last, mission * 2)
    return np.geomspace(first, last, count)


def stress_axis(problem: FitProblem, index: int) -> Axis:
    """On which log life is a straight line."""
    model, name = problem.model, problem.name(index)
    stress = model.spec.stresses[index]
    unit = "" if stress is HUMIDITY else model.unit(stress)
    scale = next(term.scale for term in model.spec.terms if term.stress is stress)
    label = name[0].upper() + name[1:] + f" ({unit})" * bool(unit)
    return Axis(label, scale, percent=stress is HUMIDITY)


def curve(
    label: str,
    x: Floats,
    y: Floats,
    style: Literal["line", "dashed", "points", "chosen"] = "line",
    group: int = 0,
) -> Series:
    return Series(label, x.tolist(), y.tolist(), style, group)
