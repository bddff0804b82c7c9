"""What was read, and the three steps that check a fit, as tables and sentences."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.life.distributions import DISTRIBUTIONS
from engine.life.exposure import CONSTANT
from handlers.commands.fit.analysis import SIGNIFICANT, Analysis
from handlers.commands.fit.problem import MOST_LEVELS, FitProblem
from handlers.commands.fit.profiles import Profiles
from handlers.commands.fit.wording import dist_name, p_words, scale_name, shape_name, span
from handlers.reply import figures
from handlers.reply.answer import Table

CLOSE_AIC = 2.0
"""Within this, the data does not favour one distribution over another."""

_NONE = "–"
_SYMBOLS = {"beta": "β", "eta": "η", "sigma": "Sigma", "median": "Median", "mean": "Mean"}


def level_results(analysis: Analysis) -> list[dict[str, Any]]:
    """For each level: its stresses, its counts, its own fit and its AF."""
    problem = analysis.problem
    keys = [stress.test_key for stress in problem.model.spec.stresses]
    return [
        {
            **dict(zip(keys, problem.stresses[index].tolist(), strict=True)),
            "units": int(problem.units[index]),
            "failures": int(problem.failures[index]),
            "shape": own.shape if own else None,
            "scale": _life(float(own.log_scale())) if own else None,
        }
        for index, own in enumerate(analysis.own_fits)
    ]


def what_was_read(problem: FitProblem) -> Iterator[Table]:
    if problem.profiles:
        yield _each_segment(problem, problem.profiles)
    elif len(problem.stresses) > 1 or problem.model.spec.laws:
        yield _counts_by_level(problem)


def tables(analysis: Analysis) -> Iterator[Table]:
    problem = analysis.problem
    yield from what_was_read(problem)
    if len(problem.by_level) > 1 or analysis.afs:
        yield _each_level(analysis)
    if problem.request.dist == "auto":
        yield _ranking(analysis)


def outcomes(analysis: Analysis) -> tuple[str, ...]:
    if len(analysis.problem.by_level) < 2:
        return ()
    return _alone(analysis), _one_shape(analysis), _the_law(analysis)


def notes(analysis: Analysis) -> Iterator[str]:
    yield from assumptions(analysis)
    yield from about_the_fit(analysis)
    yield from about_the_data(analysis.problem)


def about_the_fit(analysis: Analysis) -> Iterator[str]:
    problem, request = analysis.problem, analysis.problem.request
    if len(problem.stresses) > MOST_LEVELS and not problem.profiles:
        yield (
            f"The stress takes {len(problem.stresses):,} values, so no level is checked by itself. "
            f"For the checks, give the set points: at most {MOST_LEVELS}."
        )
    yield from _about_the_distribution(analysis)
    shape = ["beta" if request.beta else "sigma"] * bool(request.known_shape)
    if held := [*problem.held, *shape]:
        them = "it" if len(held) == 1 else "them"
        yield f"The bounds take {figures.listed(held)} as exact, with no uncertainty in {them}."


def assumptions(analysis: Analysis) -> Iterator[str]:
    """What a profile or a prior adds to them."""
    problem, ranges = analysis.problem, analysis.problem.request.known.ranges
    if problem.profiles:
        yield (
            "Cumulative exposure: a unit's age adds up over the segments, and a change of stress "
            "does no harm by itself."
        )
    if ranges:
        yield (
            f"Prior: {figures.listed([str(each.token) for each in ranges.values()])}, as the "
            "central 90% of a lognormal. Values are posterior medians, with credible bounds."
        )
    for term in problem.free:
        index = problem.model.spec.stresses.index(term.stress)
        if term.constant.key in ranges and not np.ptp(problem.tested[:, index]):
            yield (
                f"With one {term.stress.name}, the data says nothing of {term.constant.symbol}: "
                "its posterior is its prior, and the bounds on life include that doubt."
            )


def about_the_data(problem: FitProblem) -> Iterator[str]:
    request = problem.request
    if request.duty < 1:
        yield (
            f"Lives are time under the use stress. At {figures.percent(request.duty)} duty, "
            f"calendar time is {figures.factor(1 / request.duty)} as long."
        )
    if problem.data.time_unit is None:
        yield f"The file names no time unit, so I assumed {_unit_words(problem)}."
    yield from problem.data.notes


def _unit_words(problem: FitProblem) -> str:
    if problem.life_unit.unit == "cycles":
        return "cycles"
    return "hours. If that is wrong, give its unit, as in timeunit=min"


def _counts_by_level(problem: FitProblem) -> Table:
    if problem.by_level:
        counts = list(
            zip(map(problem.label, problem.stresses), problem.units, problem.failures, strict=True)
        )
    else:
        ends = (problem.label(extreme(problem.stresses, axis=0)) for extreme in (np.min, np.max))
        counts = [(" to ".join(ends), problem.units.sum(), problem.failures.sum())]
    rows = tuple(
        (label, f"{units:,.0f}", f"{failed:,.0f}", f"{units - failed:,.0f}")
        for label, units, failed in counts
    )
    return Table("What was read", ("Level", "Units", "Failed", "Survived"), rows, detail=True)


def _each_segment(problem: FitProblem, profiles: Profiles) -> Table:
    data, rows = problem.data, []
    failed = np.isfinite(data.end)
    seen = np.where(failed, data.end, data.start)
    for number, (name, profile) in enumerate(zip(profiles.names, profiles.each, strict=True)):
        own = profiles.follows == number
        segment = profile.segment_at(seen[own])
        for index, end in enumerate(profile.ends):
            ends = dict.fromkeys(map(problem.label, (profile.first[index], profile.last[index])))
            counts = (
                data.count[own][(segment == index) & (failed[own] == f)] for f in (True, False)
            )
            rows.append(
                (name, " to ".join(ends), figures.precise(end), *(f"{c.sum():,}" for c in counts))
            )
    if (own := profiles.follows == CONSTANT).any():
        counts = (data.count[own & (failed == f)] for f in (True, False))
        rows.append(("None", "Constant", _NONE, *(f"{c.sum():,}" for c in counts)))
    columns = ("Profile", "Stress", f"Until ({problem.life_unit.name})", "Failed", "Survived")
    first = int(len({row[0] for row in rows}) == 1)
    return Table("What was read", columns[first:], tuple(r[first:] for r in rows), detail=True)


def _each_level(analysis: Analysis) -> Table:
    problem, dist = analysis.problem, analysis.fit.dist
    columns = {"Level": list(map(problem.label, problem.stresses))}
    levels = level_results(analysis)
    if analysis.fit.shape_is_free:
        columns[_SYMBOLS[shape_name(dist)]] = [_cell(level["shape"]) for level in levels]
    scale = f"{_SYMBOLS[scale_name(dist)]} ({problem.life_unit.name})"
    columns[scale] = [_cell(level["scale"]) for level in levels]
    if analysis.afs:
        columns["AF by the model"] = [
            _cell(af.value) + ("" if af.lower == af.upper == af.value else f" ({span(af)})")
            for af in analysis.afs
        ]
    rows = tuple(zip(*columns.values(), strict=True))
    return Table("Each level, fitted separately", tuple(columns), rows, detail=True)


def _ranking(analysis: Analysis) -> Table:
    b10 = f"B10 ({analysis.problem.life_unit.name})"
    rows = tuple(
        (dist_name(each.dist).capitalize(), f"{each.aic:.1f}", _cell(_life(analysis.b10_by(each))))
        for each in analysis.ranking
    )
    shown = 2 if analysis.problem.use is None else 3
    columns = ("Distribution", "AIC", b10)[:shown]
    return Table("Distributions, best first", columns, tuple(row[:shown] for row in rows))


def _alone(analysis: Analysis) -> str:
    fitted, levels = sum(own is not None for own in analysis.own_fits), len(analysis.own_fits)
    if fitted == levels:
        return f"Separate fits: all {levels} levels have enough failures for one."
    return (
        f"Separate fits: {fitted} of {levels} levels have enough failures for one. "
        "The model uses all levels."
    )


def _one_shape(analysis: Analysis) -> str:
    test = analysis.common_shape
    if not analysis.fit.shape_is_free:
        finding = "not needed, as the shape is held"
    elif test is None:
        finding = "not done, as it needs two levels with a separate fit"
    elif test.p < SIGNIFICANT:
        finding = f"{p_words(test.p)}, so the shapes differ significantly between levels"
    else:
        finding = f"{p_words(test.p)}, so one shape is used for all levels"
    return f"Common shape test: {finding}."


def _the_law(analysis: Analysis) -> str:
    test = analysis.lack_of_fit
    if analysis.is_posterior:
        finding = "not done, as it needs a fit with no prior"
    elif test is None:
        finding = "not done, as there are too few failures, or too few levels with failures"
    elif test.p < SIGNIFICANT:
        finding = f"{p_words(test.p)}, so the levels depart significantly from the model"
    else:
        finding = f"{p_words(test.p)}, so the levels agree with the life-stress model"
    return f"Lack-of-fit test: {finding}."


def _about_the_distribution(analysis: Analysis) -> Iterator[str]:
    best, chosen = analysis.ranking[0], analysis.fit
    if analysis.problem.request.dist == "auto":
        ranked = {each.dist.name for each in analysis.ranking}
        if rest := [dist_name(d) for name, d in DISTRIBUTIONS.items() if name not in ranked]:
            yield f"Not ranked: {figures.listed(rest)}, as this data cannot give a shape."
    elif chosen.aic - best.aic > CLOSE_AIC:
        yield (
            f"The {dist_name(best.dist)} fits better (AIC lower by {chosen.aic - best.aic:.1f}). "
            "Compare them with dist=auto."
        )


def _life(log_life: float) -> float | None:
    return math.exp(log_life) if log_life < 700 else None


def _cell(value: float | None) -> str:
    return figures.figure(value) if value is not None and math.isfinite(value) else _NONE
