"""The plots that set several fits side by side: one for each failure mode, or for each group."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from engine.life.arrays import Floats
from engine.life.positions import residuals
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.charts import paper_scale, spaced, thinned
from handlers.commands.fit.plotting import lives, reliability_chart
from handlers.estimation.plotting import curve, stress_axis
from handlers.reply.chart import Axis, Chart, Mark
from handlers.reply.errors import excerpt

MOST_SHOWN = 6
Fits = Mapping[str, Analysis]


def shown(fits: Fits) -> Iterator[tuple[int, str, Analysis]]:
    """Each with its colour, of which the first is kept for the whole part, and a short name."""
    for group, (name, analysis) in enumerate(list(fits.items())[:MOST_SHOWN], 1):
        yield group, excerpt(name, 24), analysis


def base_of(fits: Fits) -> Floats:
    """The use stresses, or where none are given, the gentlest level."""
    first = next(iter(fits.values()))
    use = first.problem.use
    return first.problem.stresses[first.log_scales.argmax()] if use is None else use


def log_scale(analysis: Analysis, stresses: Floats) -> Floats:
    return analysis.fit.log_scale(*analysis.problem.design(np.atleast_2d(stresses)))


def probability(fits: Fits, noun: str) -> Chart:
    first, base = next(iter(fits.values())), base_of(fits)
    points = {name: thinned(a, residuals(a.fit, a.sample)) for _, name, a in shown(fits)}
    seen = np.concatenate([*(fraction for _, fraction in points.values()), [0.02, 0.3]])
    limits = float(seen.min() / 2), float(1 - (1 - seen.max()) / 2)
    fractions, series = spaced(first, *limits, 20), []
    for group, name, analysis in shown(fits):
        (at_base,), (ratios, failed) = log_scale(analysis, base), points[name]
        series.append(curve(name, ratios * np.exp(min(at_base, 200)), failed, "points", group))
        series.append(curve(name, lives(analysis.fit, at_base, fractions), fractions, group=group))
    at = f" at {first.problem.label(base)}" if len(base) else ""
    moved = " The model has moved each failure to that stress." if at else ""
    return Chart(
        "probability",
        f"Probability plot of each {noun}{at}",
        f"The failures of each {noun} beside its fitted line.{moved}{_left_out(fits, noun)}",
        Axis(f"Life ({first.problem.life_unit.name})", "log"),
        Axis("Failed", paper_scale(first), limits=limits),
        series,
    )


def life_stress(fits: Fits, noun: str) -> Iterator[Chart]:
    """One for each stress, with the others at their base, and a mark where the shortest changes."""
    problem, base = next(iter(fits.values())).problem, base_of(fits)
    tested = np.vstack([analysis.problem.tested for analysis in fits.values()])
    for index, stress in enumerate(problem.model.spec.stresses):
        ends = np.append(tested[:, index], base[index])
        if not np.ptp(ends):
            continue
        along = np.linspace(ends.min(), ends.max(), 400)
        places = np.tile(base, (len(along), 1))
        places[:, index] = along
        b10s = {n: lives(a.fit, log_scale(a, places), 0.1) for _, n, a in shown(fits)}
        series = [curve(n, along[::7], b10s[n][::7], group=group) for group, n, _ in shown(fits)]
        names, shortest = list(b10s), np.argmin(list(b10s.values()), axis=0)
        finding = f"The B10 of {names[shortest[0]]} is the shortest at every {stress.name} shown."
        for place in np.flatnonzero(np.diff(shortest))[:1]:
            below, above = names[shortest[place]], names[shortest[place + 1]]
            at = problem.model.show(stress, float(f"{along[place]:.3g}"))
            finding = (
                f"The lines cross at about {at}: {below} fails first below, and {above} above."
            )
            series.append(curve(f"Cross at {at}", along[[place]], b10s[below][[place]], "chosen"))
        marks = [] if problem.use is None else [Mark("Use", float(base[index]))]
        if (gentlest := float(tested[:, index].min())) > base[index]:
            marks.append(Mark("Gentlest test", gentlest))
        yield Chart(
            "life-stress" if index == 0 else f"life-stress-{index + 1}",
            f"B10 of each {noun} against {problem.name(index)}",
            finding + _left_out(fits, noun),
            stress_axis(problem, index),
            Axis(f"B10 life ({problem.life_unit.name})", "log"),
            series,
            marks=marks,
        )


def reliability(fits: Fits, noun: str, times: Floats) -> Chart:
    problem = next(iter(fits.values())).problem
    series = [
        curve(name, times, a.fit.survival(log_scale(a, base_of(fits)), times), group=group)
        for group, name, a in shown(fits)
    ]
    return reliability_chart(
        problem,
        f"The fitted reliability of each {noun}.{_left_out(fits, noun)}",
        [replace(each, style="dashed") for each in series] if noun == "mode" else series,
    )


def _left_out(fits: Fits, noun: str) -> str:
    return f" Of {len(fits)} {noun}s, {MOST_SHOWN} are shown." * (len(fits) > MOST_SHOWN)
