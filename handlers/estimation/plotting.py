"""What the plots of life data and of readings share."""

from dataclasses import replace
from typing import Literal

import numpy as np

from engine.life.arrays import Floats
from handlers.estimation.problem import ModelAtLevels
from handlers.models import axes
from handlers.reply.chart import Axis, Series

MOST_POINTS = 150
"""In one series. More would only hide each other."""


def ages(first: float, last: float, mission: float | None, count: int) -> Floats:
    """Evenly spaced on a log axis that also holds the mission."""
    if mission:
        first, last = min(first, mission / 2), max(last, mission * 2)
    return np.geomspace(first, last, count)


def stress_axis(problem: ModelAtLevels, index: int) -> Axis:
    """Named by its column, where the stress could be anything."""
    stress, name = problem.model.spec.stresses[index], problem.name(index)
    axis = axes.stress_axis(problem.model, stress)
    return replace(axis, label=name[0].upper() + name[1:] + axis.label[len(stress.name) :])


def curve(
    label: str,
    x: Floats,
    y: Floats,
    style: Literal["line", "dashed", "points", "chosen"] = "line",
    group: int = 0,
) -> Series:
    return Series(label, x.tolist(), y.tolist(), style, group)
