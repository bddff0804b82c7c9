"""Life against stress, from the test down to use: a plot for each stress."""

from collections.abc import Iterator

import numpy as np

from engine.life.arrays import Flags, Floats
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.plotting import b10_at_use, lives
from handlers.estimation.plotting import (
    MOST_POINTS,
    curve,
    life_stress_chart,
    other_stresses,
)
from handlers.reply.chart import Chart, Series

_LINES = {"B10": 0.1, "B50": 0.5, "B90": 0.9}


def life_stress_charts(analysis: Analysis) -> Iterator[Chart]:
    problem = analysis.problem
    for index in range(len(problem.model.spec.stresses)):
        tested = problem.tested[:, index]
        ends = tested if problem.use is None else np.append(tested, problem.use[index])
        if ends.min() < ends.max():
            yield _chart(analysis, index, np.linspace(ends.min(), ends.max(), 40))


def _chart(analysis: Analysis, index: int, along: Floats) -> Chart:
    """Other stresses stand at use, and the model moves each time to what it would be there."""
    problem, fit = analysis.problem, analysis.fit
    base = problem.stresses[analysis.log_scales.argmax()] if problem.use is None else problem.use

    def log_scale(values: Floats) -> Floats:
        places = np.tile(base, (len(values), 1))
        places[:, index] = values
        return fit.log_scale(*problem.design(places))

    series = [
        curve(
            name,
            along,
            lives(fit, log_scale(along), share),
            "line" if share == 0.1 else "dashed",
            group,
        )
        for group, (name, share) in zip((0, 2, 3), _LINES.items(), strict=True)
    ]
    tested = problem.stresses[:, index]
    moved = np.exp(np.clip(log_scale(tested) - analysis.log_scales, -230, 230))[problem.level]
    sample, at = problem.sample, tested[problem.level]
    others = other_stresses(problem, index, base)
    is_readout = sample.failed & (sample.start < sample.end)
    for label, rows, group in (
        ("Failed", sample.start == sample.end, 1),
        ("Failed by this readout", is_readout, 4),
        ("Survived", ~sample.failed, 6),
    ):
        if rows.any():
            shown = f"{label}, moved to {others}" if others else label
            shown += ", as time at its last stress" * bool(problem.profiles)
            series.append(_points(shown, at, analysis.seen * moved, rows, group))
    finding = "The lines are the times by which 10%, 50% and 90% fail."
    if problem.use is not None:
        b10 = b10_at_use(analysis)
        label = f"B10 {problem.life_unit.show(float(b10[0]))}"
        series.append(curve(label, base[[index]], b10, "chosen"))
        finding = f"Extrapolated to use, the fit gives {label}. {finding}"
    return life_stress_chart(problem, index, base, finding, series)


def _points(label: str, stress: Floats, time: Floats, rows: Flags, group: int) -> Series:
    """Where they are many, one point for each small cell of the plot that has any."""
    stress, time = stress[rows & (time > 0)], time[rows & (time > 0)]
    if len(time) > 4 * MOST_POINTS:
        across, up = ((v - v.min()) / (np.ptp(v) or 1) for v in (stress, np.log(time)))
        _, kept = np.unique(np.round(across * 40) * 100 + np.round(up * 60), return_index=True)
        stress, time = stress[kept], time[kept]
    return curve(label, stress, time, "points", group)
