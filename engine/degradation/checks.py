"""Whether the readings have a trend, and whether they follow the path and the law."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from engine.degradation.bounds import DegradationFit
from engine.degradation.paths import PATHS, Path
from engine.degradation.pseudo import PseudoTimes
from engine.degradation.random_lines import RandomLines, fit_lines
from engine.degradation.readings import Lines, Readings
from engine.life.arrays import Floats
from engine.life.fitting import NoFitError
from engine.life.levels import RatioTest, lack_of_fit, split
from engine.life.sample import distinct_rows

_MOST_FREE_LEVELS = 9


class FTest(NamedTuple):
    """Of the squares that some further parameters explain, against those that are left."""

    explained: float
    degrees: int
    left: float
    left_degrees: int

    @property
    def statistic(self) -> float:
        noise = max(self.left, 1e-12 * self.explained, 1e-300) / max(self.left_degrees, 1)
        return max(self.explained, 0) / max(self.degrees, 1) / noise

    @property
    def is_possible(self) -> bool:
        return min(self.degrees, self.left_degrees) > 0

    @property
    def p(self) -> float:
        """1 where the data leaves no room for the test."""
        return (
            float(fdtrc(self.degrees, self.left_degrees, self.statistic)) if self.is_possible else 1
        )


class Bend(NamedTuple):
    """At one level: the slope over the later readings, as a multiple of that over the earlier."""

    level: int
    ratio: float
    p: float
    """Allowing for the number of levels that were looked at."""


def lines_of(readings: Readings, path: Path) -> Lines:
    """Of each unit, or in a destructive test of each level."""
    return Lines(readings if readings.is_repeated else readings.by_level(), path)


def trend(readings: Readings) -> tuple[int, FTest]:
    """1 if the values rise with time or −1 if they fall, and the test that they do neither."""
    lines = lines_of(readings, PATHS["sqrt"])
    spread, pull = (_by_level(lines, each) for each in (lines.spread, lines.spread * lines.slope))
    explained = pull * pull / np.where(spread > 0, spread, np.inf)
    within = float(lines.residuals @ lines.residuals + lines.spread @ lines.slope**2)
    levels, rounding = int(np.count_nonzero(spread)), 1e-20 * readings.value @ readings.value
    left = within - explained.sum() + rounding
    test = FTest(explained.sum(), levels, left, int(lines.count.sum()) - len(lines.count) - levels)
    return (1 if np.sign(pull) @ explained > 0 else -1), test


def bends(readings: Readings, path: Path) -> list[Bend]:
    """Of each level with three times or more, from lines that may turn halfway.

    A second look leaves out the first quarter of the readouts, as an early bend can hide a late.
    """
    lines = lines_of(readings, path)
    time = lines.readings.time
    later = lines.readings.rows(time > _of_each_level(lines.readings, time, 0.25))
    found = [*_bends(lines), *(_bends(Lines(later, path)) if later.units else ())]
    return [bend._replace(p=min(bend.p * len(found), 1)) for bend in found]


def _bends(lines: Lines) -> Iterator[Bend]:
    level, h = lines.readings.level, lines.path.h(lines.readings.time)
    later = np.maximum(h - _of_each_level(lines.readings, h, 0.5), 0)
    turn = lines.without_lines(later)
    size, pull = (np.bincount(level, turn * each) for each in (turn, lines.residuals))
    spread, left = _by_level(lines, lines.spread), np.bincount(level, lines.residuals**2)
    degrees = _by_level(lines, lines.count - 1 - lines.has_slope) - 1
    own, of_later = (
        _by_level(lines, lines.spread * s) for s in (lines.slope, lines.slopes_of(later))
    )
    for each in np.flatnonzero(size > 1e-12 * spread).tolist():
        change = pull[each] / size[each]
        early, explained = (own[each] - change * of_later[each]) / spread[each], change * pull[each]
        test = FTest(explained, 1, left[each] - explained, int(degrees[each]))
        yield Bend(each, float(1 + change / early) if early else 1.0, test.p)


def against_cell_means(fit: RandomLines, readings: Readings) -> FTest:
    """For a destructive test: the model, against a free mean for each level and time."""
    readings = readings.on(fit.path)
    level = np.where(readings.time > 0, readings.level, -1)
    cells, cell = distinct_rows(np.column_stack([level, readings.time]))
    g = fit.path.g(readings.value)
    pure = float(((g - (np.bincount(cell, g) / np.bincount(cell))[cell]) ** 2).sum())
    return FTest(fit.squares - pure, len(cells) - fit.locations, pure, len(g) - len(cells))


def against_free_levels(fit: RandomLines, readings: Readings) -> FTest | None:
    """For a mixed fit: the law, against a free AF for each level."""
    levels = np.unique(readings.level[readings.time > 0])
    degrees = len(levels) - fit.locations
    if degrees < 1 or len(levels) > _MOST_FREE_LEVELS:
        return None
    # On top of the law's own AFs, so that the search starts near its end.
    offset = readings.terms @ fit.constants + readings.offset
    terms = np.eye(len(offset))[:, levels[1:]]
    try:
        free = fit_lines(replace(readings, terms=terms, offset=offset), fit.path, fit.limit)
    except NoFitError:
        return None
    return as_f_test(RatioTest(2 * (free.loglik - fit.loglik), degrees), fit)


def against_free_lives(fit: PseudoTimes) -> FTest | None:
    """For pseudo times: the law, against a free life for each level."""
    level = np.unique(fit.lines.level[fit.lines.has_slope], return_inverse=True)[1]
    test = lack_of_fit(fit.fit, split(fit.sample, level))
    return as_f_test(test, fit) if test else None


def as_f_test(test: RatioTest, fit: DegradationFit) -> FTest:
    """The F that gives this ratio in a normal regression. With few units, χ² rejects too often."""
    left_degrees = fit.units - fit.locations - test.degrees
    return FTest(math.expm1(min(test.statistic / fit.units, 50)), test.degrees, 1, left_degrees)


def _of_each_level(readings: Readings, times: Floats, share: float) -> Floats:
    """For each reading, a quantile of the distinct times of its level."""
    found = np.zeros(len(times))
    for level in np.unique(readings.level):
        own = readings.level == level
        found[own] = np.quantile(np.unique(times[own]), share)
    return found


def _by_level(lines: Lines, of_units: Floats) -> Floats:
    return np.asarray(np.bincount(lines.level, of_units), float)
