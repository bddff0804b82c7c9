"""The plots of a degradation analysis."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from engine.degradation.pseudo import pseudo_times
from engine.degradation.random_lines import RandomLines
from engine.life.arrays import Floats
from engine.life.fitting import NoFitError
from handlers.commands.degradation.analysis import Analysis, analyse
from handlers.commands.degradation.problem import DegradationProblem
from handlers.commands.degradation.request import DegradationRequest
from handlers.commands.degradation.wording import formula
from handlers.estimation.plotting import MOST_POINTS, curve, life_stress_chart
from handlers.reply.chart import Axis, Band, Chart, Mark, Series

_MOST_LEVELS, _MOST_UNIT_PATHS, _BAND_POINTS = 8, 60, 8


def charts(request: DegradationRequest) -> list[Chart]:
    analysis = request.computed(analyse)
    with np.errstate(all="ignore"):
        at_use = [] if analysis.problem.use is None else _at_use(analysis)
        return [_readings(analysis), *at_use, *_life_stress(analysis), _residuals(analysis)]


def _levels(analysis: Analysis) -> Iterator[tuple[int, int, str]]:
    """Each level that is shown, its colour and its name. The first colour is kept for use."""
    problem = analysis.problem
    levels = np.unique(analysis.lines.level[analysis.lines.last_time > 0])
    shown = levels[np.linspace(0, len(levels) - 1, min(len(levels), _MOST_LEVELS)).astype(int)]
    for group, level in enumerate(shown.tolist(), 1):
        name = problem.label(problem.stresses[level]) if problem.model.spec.laws else "Readings"
        yield level, group, name


def _points(label: str, x: Floats, y: Floats, group: int) -> Series:
    kept = np.random.default_rng(0).permutation(len(x))[: 4 * MOST_POINTS]
    return curve(label, x[kept], y[kept], "points", group)


def _value_axis(problem: DegradationProblem) -> Axis:
    return Axis(problem.scale.name + f" ({problem.scale.unit})" * bool(problem.scale.unit))


def _limit_mark(problem: DegradationProblem) -> Mark:
    return Mark(f"Limit {problem.scale.show(problem.limit.value, 6)}", problem.limit.value, "y")


def _fitted(analysis: Analysis, level: int, times: Floats) -> Floats:
    """g of the model at a level, or for pseudo times the median of its units' own lines."""
    fit, lines, h = analysis.fit, analysis.lines, analysis.fit.path.h(times)
    if isinstance(fit, RandomLines):
        line = fit.line(analysis.problem.place(analysis.problem.stresses[level]))
        return np.asarray(line.start + line.rate * h)
    return np.asarray(np.median(lines.g_at(h)[(lines.level == level) & lines.has_slope], axis=0))


def _readings(analysis: Analysis) -> Chart:
    problem, lines, path = analysis.problem, analysis.lines, analysis.fit.path
    readings, series = problem.readings, []
    aged = np.isin(readings.unit, readings.unit[readings.time > 0])
    has_units = readings.is_repeated and readings.units <= _MOST_UNIT_PATHS
    for level, group, name in _levels(analysis):
        own = aged & (readings.level == level)
        first = 0 if path.time_power else readings.time[own & (readings.time > 0)].min()
        times = first + (readings.time[own].max() - first) * np.linspace(0, 1, 30) ** 2
        each = lines.g_at(path.h(times))[(lines.level == level) & lines.has_slope]
        series += [curve("", times, path.value(g), "thin", group) for g in each if has_units]
        series.append(_points(name, readings.time[own], readings.value[own], group))
        if len(each) or isinstance(analysis.fit, RandomLines):
            series.append(
                curve(name, times, path.value(_fitted(analysis, level, times)), group=group)
            )
    if not aged.all():
        series.append(_points("Not aged", readings.time[~aged], readings.value[~aged], 0))
    return Chart(
        "readings",
        f"Readings, on the {path.name} path",
        "The readings of each level, with its fitted "
        f"path{' and a thin one for each unit' * has_units}. The limit is "
        f"{problem.scale.show(problem.limit.value, 6)}.",
        Axis(f"Time on test ({problem.life_unit.name})"),
        _value_axis(problem),
        series,
        marks=[_limit_mark(problem)],
    )


def _at_use(analysis: Analysis) -> list[Chart]:
    """From the lives to a series of limits, so that the band meets B10's bounds at the real one."""
    problem, b10 = analysis.problem, analysis.estimates["b10"]
    if not 0 < b10.value < math.inf:
        return []
    rows: list[tuple[float, ...]] = []
    for share in (*np.linspace(0.2, 1, _BAND_POINTS).tolist(), 1.12):
        with suppress(NoFitError):
            rows += _lives_to(
                analysis, problem.start + share * (problem.limit.value - problem.start)
            )
    values, *times = np.array(rows).T
    early, low, high, middle = (np.where((t > 0) & (t < 1e100), t, np.nan) for t in times)
    label, banded = f"B10 {problem.life_unit.show(b10.value)}", np.isfinite(low + high)
    at, lows, highs = (each[banded].tolist() for each in (values, low, high))
    band = Band(f"Bounds ({problem.request.confidence_words})", at, lows, highs, along="y")
    series = [
        curve("The first 10% of units", early[early > 0], values[early > 0]),
        curve("The median unit", middle[middle > 0], values[middle > 0], "dashed", 2),
        curve(label, np.array([b10.value]), np.array([problem.limit.value]), "chosen"),
    ]
    chart = Chart(
        "path-at-use",
        f"The path{problem.at_use}",
        f"The first 10% of units reach the limit by {problem.life_unit.show_fully(b10.value)}. "
        "The band bounds the time by which they reach each value.",
        Axis(f"Age ({problem.life_unit.name})", "log"),
        _value_axis(problem),
        series,
        [band] * bool(banded.any()),
        [_limit_mark(problem), *([Mark("Mission", problem.age)] if problem.age else [])],
    )
    return [chart]


def _lives_to(analysis: Analysis, value: float) -> Iterator[tuple[float, ...]]:
    """The value, B10 with its bounds, and B50, if the paths can reach it."""
    if all(each.path.takes_value(value) for each in (analysis.fit, analysis.choice.usual.fit)):
        b10 = analysis.choice.bounded(lambda fit: analysis.bounds(fit.to(value)).life(0.1))
        median = analysis.fit.to(value).life(0.5, analysis.problem.at)
        yield value, b10.value, b10.lower or 0, b10.upper or 0, median


def _life_stress(analysis: Analysis) -> Iterator[Chart]:
    """Other stresses stand at use, and the model moves each time to what it would be there."""
    problem, fit, lines = analysis.problem, analysis.fit, analysis.lines
    base = problem.stresses[0] if problem.use is None else problem.use
    sample, level = pseudo_times(lines, problem.limit), lines.level[lines.has_slope]
    b10, b50 = (fit.life(share, problem.at) for share in (0.1, 0.5))

    def factor(index: int, values: Floats) -> Floats:
        places = np.tile(base, (len(values), 1))
        places[:, index] = values
        terms, offset = problem.design(places)
        return np.asarray(np.exp((terms - problem.at[0]) @ fit.constants + offset - problem.at[1]))

    for index in range(len(base)):
        ends = np.append(problem.stresses[:, index], base[index])
        if not (np.ptp(ends) and 0 < b10 < math.inf):
            continue
        along, exact = np.linspace(ends.min(), ends.max(), 40), sample.start == sample.end
        tested = problem.stresses[level[exact], index]
        moved = sample.end[exact] * np.exp(analysis.log_afs[level[exact]]) * factor(index, tested)
        whose = "unit" if problem.readings.is_repeated else "level"
        series = [curve("B10", along, b10 * factor(index, along))]
        series += [curve("B50", along, b50 * factor(index, along), "dashed", 2)] * (b50 < math.inf)
        series.append(_points(f"Each {whose}'s own path meets the limit", tested, moved, 1))
        finding = "The lines are the times by which 10% and 50% reach the limit."
        if problem.use is not None:
            label = f"B10 {problem.life_unit.show(b10)}"
            series.append(curve(label, base[[index]], np.array([b10]), "chosen"))
            finding = f"Extrapolated to use, the fit gives {label}. {finding}"
        yield life_stress_chart(problem, index, base, finding, series)


def _residuals(analysis: Analysis) -> Chart:
    problem, lines, path = analysis.problem, analysis.lines, analysis.fit.path
    readings, series = lines.readings, []
    for level, group, name in _levels(analysis):
        own = readings.level == level
        left = lines.residuals[own]
        if not problem.readings.is_repeated:
            left = path.g(readings.value[own]) - _fitted(analysis, level, readings.time[own])
        series.append(_points(name, readings.time[own], left, group))
    source = "each unit's own path" if problem.readings.is_repeated else "the fitted path"
    return Chart(
        "residuals",
        f"Residuals from {source}",
        f"If the {path.name} path is right, the points scatter evenly about 0. "
        "An arc or a trend at one level suggests another path.",
        Axis(f"Time on test ({problem.life_unit.name})"),
        Axis(f"Residual of {formula(path, problem.scale)[0]}"),
        series,
        marks=[Mark("", 0, "y")],
    )
