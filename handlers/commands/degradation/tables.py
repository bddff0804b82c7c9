"""What was read, the ranking of the paths, and each unit's time to the limit."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.degradation.choice import option
from engine.degradation.pseudo import pseudo_times
from handlers.commands.degradation.analysis import Analysis
from handlers.estimation.problem import MOST_LEVELS
from handlers.reply import figures
from handlers.reply.answer import Table

_MOST_UNITS = 2_000  # A reply is stored whole.


def tables(analysis: Analysis) -> Iterator[Table]:
    yield _ranking(analysis)
    if len(analysis.problem.stresses) <= MOST_LEVELS:
        yield _levels(analysis)
    if analysis.problem.readings.is_repeated and analysis.problem.readings.units <= _MOST_UNITS:
        yield _pseudo_times(analysis)


def ranking(analysis: Analysis) -> list[dict[str, Any]]:
    """Each path that has a fit by the chosen method, best first."""
    problem, choice = analysis.problem, analysis.choice
    options = (option(each, choice.chosen.method, problem.at) for each in choice.ranking)
    return [
        {
            "path": each.fit.path.name,
            "loglik_behind": finite(each.candidate.behind),
            "b10": None if problem.use is None else finite(each.b10),
        }
        for each in options
        if each
    ]


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _ranking(analysis: Analysis) -> Table:
    problem = analysis.problem
    rows = [
        (
            each["path"],
            "–" if each["loglik_behind"] is None else f"{each['loglik_behind']:,.1f}",
            "–" if each["b10"] is None else figures.figure(each["b10"]),
        )
        for each in ranking(analysis)
    ]
    columns = ("Path", "Log-likelihood behind", f"B10 ({problem.life_unit.name})")
    shown = 2 if problem.use is None else 3
    return Table("Paths, best first", columns[:shown], tuple(r[:shown] for r in rows), detail=True)


def _levels(analysis: Analysis) -> Table:
    problem, readings = analysis.problem, analysis.problem.readings
    aged = np.isin(readings.unit, readings.unit[readings.time > 0])
    groups = {
        problem.label(stresses): aged & (readings.level == level)
        for level, stresses in enumerate(problem.stresses)
    }
    rows = []
    for label, own in (groups | {"Not aged": ~aged}).items():
        if own.any():
            last = readings.time[own].max()
            value = float(readings.value[own & (readings.time == last)].mean())
            units = len(np.unique(readings.unit[own]))
            rows.append(
                (label, f"{units:,}", figures.figure(last, digits=6), problem.scale.show(value))
            )
    columns = ("Level", "Units", f"Last read ({problem.life_unit.name})", "Mean then")
    return Table("What was read", columns, tuple(rows), detail=True)


def _pseudo_times(analysis: Analysis) -> Table:
    problem, lines = analysis.problem, analysis.lines
    sample, counted = pseudo_times(lines, problem.limit), lines.path.takes_time(problem.data.time)
    firsts = np.unique(lines.readings.unit, return_index=True)[1][lines.has_slope]
    names, levels = problem.data.names[counted][firsts].tolist(), lines.level[lines.has_slope]
    labels = [problem.label(stresses) for stresses in problem.stresses]
    exact = tuple(
        (name, labels[level], start, finite(end))
        for name, level, start, end in zip(
            names, levels, sample.start.tolist(), sample.end.tolist(), strict=True
        )
    )
    rows = tuple(
        (name, label, figures.figure(start), "" if end is None else figures.figure(end))
        for name, label, start, end in exact
    )
    unit = problem.life_unit.name
    columns = ("Unit", "Level", f"Start ({unit})", f"End ({unit})")
    return Table(
        "Each unit's time to the limit", columns, rows, exact, "Pseudo times", download_only=True
    )
