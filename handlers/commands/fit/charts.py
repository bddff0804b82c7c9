"""The plots of a fit."""

from collections.abc import Iterator

import numpy as np

from engine.life import quantities
from engine.life.arrays import Floats
from engine.life.positions import plotting_positions, residuals
from engine.life.sample import Sample
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.life_stress import life_stress_charts
from handlers.commands.fit.plotting import b10_at_use, lives, reliability_chart
from handlers.commands.fit.profile_chart import profile_charts
from handlers.commands.fit.wording import scale_name
from handlers.estimation.plotting import MOST_POINTS, ages, curve
from handlers.estimation.wording import dist_name
from handlers.reply import figures
from handlers.reply.chart import Axis, Band, Chart, Scale, Series

_MOST_LINES = 8
_BAND_POINTS = 12
_USE = 0  # the group, and so the colour, of everything at the use stress


def charts(analysis: Analysis) -> Iterator[Chart]:
    shown = _levels_shown(analysis)
    samples = [analysis.problem.by_level[index] for index in shown]
    points = [thinned(analysis, sample) for sample in samples]
    pooled = thinned(analysis, residuals(analysis.fit, analysis.sample))

    seen = np.concatenate([pooled[1], *(fraction for _, fraction in points), [0.02, 0.3]])
    limits = float(seen.min() / 2), float(1 - (1 - seen.max()) / 2)
    fractions = spaced(analysis, *limits, _BAND_POINTS)
    band = _use_band(analysis, fractions)
    paper = Axis("Failed", paper_scale(analysis), limits=limits)

    yield from profile_charts(analysis.problem)
    yield _probability(analysis, dict(zip(shown, points, strict=True)), pooled, paper, band)
    yield from life_stress_charts(analysis)
    yield _residuals(analysis, pooled, paper)
    if analysis.problem.use is not None:
        yield _reliability(analysis)


def _levels_shown(analysis: Analysis) -> list[int]:
    """Those with the most failures, if not all can be told apart."""
    problem = analysis.problem
    failing = [index for index in range(len(problem.by_level)) if problem.failures[index]]
    return sorted(sorted(failing, key=lambda index: -problem.failures[index])[:_MOST_LINES])


def paper_scale(analysis: Analysis) -> Scale:
    return "normal" if analysis.fit.dist.name == "lognormal" else "weibull"


def spaced(analysis: Analysis, low: float, high: float, count: int) -> Floats:
    """Fractions evenly spaced on the probability paper."""
    dist = analysis.fit.dist
    return 1 - dist.survival(np.linspace(dist.quantile(low), dist.quantile(high), count))


def thinned(analysis: Analysis, sample: Sample) -> tuple[Floats, Floats]:
    """Plotting positions, thinned evenly along the paper, so that the tails keep every point."""
    times, fractions = plotting_positions(sample)
    if len(times) <= MOST_POINTS:
        return times, fractions
    wanted = spaced(analysis, fractions[0], fractions[-1], MOST_POINTS)
    kept = np.unique(np.searchsorted(fractions[:-1], wanted * (1 - 1e-9)))
    return times[kept], fractions[kept]


def _use_band(analysis: Analysis, fractions: Floats) -> list[Band]:
    problem = analysis.problem
    if problem.use is None:
        return []
    use = problem.place(problem.use)
    wanted = {p: quantities.quantile(analysis.fit, p, *use) for p in fractions.tolist()}
    found = {p: e for p, e in analysis.bounded(wanted).items() if e.lower and e.upper}
    low, high = [e.lower or 0 for e in found.values()], [e.upper or 0 for e in found.values()]
    label = f"Bounds ({problem.request.confidence_words})"
    return [Band(label, list(found), low, high, along="y", group=_USE)]


def _line(analysis: Analysis, label: str, log_scale: float, paper: Axis, group: int) -> Series:
    fractions = np.array(paper.limits)
    return curve(label, lives(analysis.fit, log_scale, fractions), fractions, group=group)


def _probability(
    analysis: Analysis,
    points: dict[int, tuple[Floats, Floats]],
    pooled: tuple[Floats, Floats],
    paper: Axis,
    band: list[Band],
) -> Chart:
    problem, fit = analysis.problem, analysis.fit
    has_law = bool(problem.model.spec.laws)
    series = []
    for group, (index, (times, fractions)) in enumerate(points.items(), start=has_law):
        label = problem.label(problem.stresses[index])
        series.append(curve(label, times, fractions, "points", group))
        series.append(_line(analysis, label, analysis.log_scales[index], paper, group))
    shape = f"{'sigma' if fit.dist.name == 'lognormal' else 'beta'} {figures.figure(fit.shape)}"
    finding = f"Failures beside the fitted line of their level. The lines share {shape}."
    if problem.use is not None and has_law:
        at_use = float(fit.log_scale(*problem.place(problem.use)))
        series.append(_line(analysis, f"Use, {problem.label(problem.use)}", at_use, paper, _USE))
        b10 = problem.life_unit.show(float(b10_at_use(analysis)[0]))
        finding += f" The shaded line is life at use, where 10% fail by {b10}."
    if not points:
        index = analysis.log_scales.argsort()[len(problem.stresses) // 2]
        middle, label = analysis.log_scales[index], "All levels, moved to the middle one"
        if problem.profiles:
            label = f"Failures, as time at {problem.label(problem.stresses[index])}"
            finding = finding.replace("of their level", "at their equivalent times")
        series.append(curve(label, pooled[0] * np.exp(middle), pooled[1], "points", 1))
        series.append(_line(analysis, label, middle, paper, 1))
    elif (failing := np.count_nonzero(problem.failures)) > len(points):
        finding += f" Of {failing} levels with failures, the {len(points)} with the most are shown."
    title = f"{dist_name(fit.dist).capitalize()} probability plot"
    life = Axis(f"Life ({problem.life_unit.name})", "log")
    return Chart("probability", title, finding, life, paper, series, band)


def _residuals(analysis: Analysis, pooled: tuple[Floats, Floats], paper: Axis) -> Chart:
    name, fit = dist_name(analysis.fit.dist), analysis.fit
    on_line = 1 - fit.survival(0, pooled[0])
    gap = float(np.max(np.abs(on_line - pooled[1]), initial=0))
    return Chart(
        "residuals",
        "Residuals, all levels together",
        f"The points deviate at most {figures.probability(gap)} in fraction failed from the line. "
        f"If lives are {name}, the points follow the line. A curve suggests another distribution.",
        Axis(f"Life ÷ fitted {scale_name(analysis.fit.dist)} of its level", "log"),
        paper,
        [curve("Failures", *pooled, "points", 1), _line(analysis, name.capitalize(), 0, paper, 0)],
    )


def _reliability(analysis: Analysis) -> Chart:
    problem, fit = analysis.problem, analysis.fit
    assert problem.use is not None
    use = problem.place(problem.use)
    at_use = float(fit.log_scale(*use))
    first, last = lives(fit, at_use, np.array([0.005, 0.98]))
    times = ages(first, last, problem.age, 2 * _BAND_POINTS)
    found = analysis.bounded({t: quantities.reliability(fit, t, *use) for t in times.tolist()})
    low = [each.lower or 0.0 for each in found.values()]
    high = [1.0 if each.upper is None else each.upper for each in found.values()]
    fine = ages(first, last, problem.age, 100)
    b10 = b10_at_use(analysis)
    return reliability_chart(
        problem,
        f"Reliability falls to 90% at {problem.life_unit.show_fully(float(b10[0]))}.",
        [
            curve("Fitted", fine, fit.survival(at_use, fine)),
            curve(f"B10 {problem.life_unit.show(float(b10[0]))}", b10, np.array([0.9]), "chosen"),
        ],
        [Band(f"Bounds ({problem.request.confidence_words})", list(found), low, high)],
    )
