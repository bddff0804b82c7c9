"""What the plots of life data and of readings share."""

from dataclasses import replace

import numpy as np

from engine.life.arrays import Floats
from handlers.estimation.problem import ModelAtLevels
from handlers.models import axes
from handlers.reply import figures
from handlers.reply.chart import Axis, Chart, Mark, Series, Style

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


def other_stresses(problem: ModelAtLevels, index: int, base: Floats) -> str:
    """Where the stresses stand that a plot against one of them holds still."""
    stresses = enumerate(problem.model.spec.stresses)
    return figures.listed(
        [problem.model.show(s, float(base[i])) for i, s in stresses if i != index]
    )


def life_stress_chart(
    problem: ModelAtLevels, index: int, base: Floats, finding: str, series: list[Series]
) -> Chart:
    others = other_stresses(problem, index, base)
    return Chart(
        "life-stress" if index == 0 else f"life-stress-{index + 1}",
        f"Life against {problem.name(index)}" + f", at {others}" * bool(others),
        finding + f" The model has moved each point to {others}." * bool(others),
        stress_axis(problem, index),
        Axis(f"Life ({problem.life_unit.name})", "log"),
        series,
        marks=[] if problem.use is None else [Mark("Use", float(base[index]))],
    )


def curve(
    label: str,
    x: Floats,
    y: Floats,
    style: Style = "line",
    group: int = 0,
) -> Series:
    return Series(label, x.tolist(), y.tolist(), style, group)
