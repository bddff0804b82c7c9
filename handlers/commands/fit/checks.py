"""The three steps that check a fit, as tables and sentences."""

import math
from collections.abc import Iterator
from typing import Any

from handlers.commands.fit.analysis import SIGNIFICANT, Analysis
from handlers.commands.fit.what_was_read import what_was_read
from handlers.commands.fit.wording import scale_name, shape_name
from handlers.estimation.wording import dist_name, p_words, span
from handlers.reply import figures
from handlers.reply.answer import Table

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


def _life(log_life: float) -> float | None:
    return math.exp(log_life) if log_life < 700 else None


def _cell(value: float | None) -> str:
    return figures.figure(value) if value is not None and math.isfinite(value) else _NONE
