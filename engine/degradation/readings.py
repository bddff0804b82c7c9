"""Readings as arrays, and the least-squares line of each unit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.degradation.paths import Path
from engine.life.arrays import Flags, Floats, Indices


@dataclass(frozen=True)
class Readings:
    """A row for each reading. In a destructive test each specimen is a unit with one reading."""

    unit: Indices
    """Numbered from 0, with no gaps."""
    level: Indices
    """A row of `terms`, which is the same for all readings of a unit."""
    time: Floats
    value: Floats
    terms: Floats
    """(levels, terms): a column for each constant to estimate."""
    offset: Floats
    """(levels,): the part of log life that known constants give."""

    @property
    def units(self) -> int:
        return int(self.unit.max(initial=-1)) + 1

    @property
    def is_repeated(self) -> bool:
        return self.units < len(self.unit)

    def rows(self, which: Flags | Indices) -> "Readings":
        unit = np.unique(self.unit[which], return_inverse=True)[1]
        level, time, value = self.level[which], self.time[which], self.value[which]
        return Readings(unit, level, time, value, self.terms, self.offset)

    def on(self, path: Path) -> "Readings":
        """Those that the path counts: under ln t, none at time 0."""
        return self if path.time_power else self.rows(path.takes_time(self.time))

    def as_specimens(self) -> "Readings":
        return replace(self, unit=np.arange(len(self.unit)))

    def by_level(self) -> "Readings":
        """Specimens as one unit for each level, each with all of those that were not aged."""
        aged, unaged = np.flatnonzero(self.time > 0), np.flatnonzero(self.time == 0)
        levels = np.unique(self.level[aged])
        level = np.concatenate([self.level[aged], np.repeat(levels, len(unaged))])
        rows = np.concatenate([aged, np.tile(unaged, len(levels))])
        unit = levels.searchsorted(level)
        return Readings(unit, level, self.time[rows], self.value[rows], self.terms, self.offset)


class Lines:
    """Each unit's own line of g on h. A unit that was read at one time only has a slope of 0."""

    def __init__(self, readings: Readings, path: Path) -> None:
        self.readings, self.path = readings.on(path), path
        unit = self.readings.unit
        h, g = path.h(self.readings.time), path.g(self.readings.value)
        self.count = np.bincount(unit).astype(float)
        self.level = np.zeros(len(self.count), np.intp)
        self.level[unit] = self.readings.level
        self.mean_h, self.mean_g = self.total(h) / self.count, self.total(g) / self.count
        self.across = h - self.mean_h[unit]
        """Of each reading: its h, less its unit's mean."""
        spread = self.total(self.across**2)
        self.has_slope = spread > 1e-20 * self.total(h * h)
        self.spread = np.where(self.has_slope, spread, 0)
        """The sum of the squares of `across`."""
        self.slope = self.slopes_of(g)
        self.residuals = self.without_lines(g)

    def total(self, of_readings: Floats) -> Floats:
        return np.asarray(np.bincount(self.readings.unit, of_readings), float)

    def slopes_of(self, y: Floats) -> Floats:
        centred = y - (self.total(y) / self.count)[self.readings.unit]
        return self.total(self.across * centred) / np.where(self.has_slope, self.spread, np.inf)

    def without_lines(self, y: Floats) -> Floats:
        """The residuals of any column, from its own line in each unit."""
        unit = self.readings.unit
        on_line = (self.total(y) / self.count)[unit] + self.slopes_of(y)[unit] * self.across
        return np.asarray(y - on_line)

    @cached_property
    def degrees(self) -> int:
        """Of freedom, in the residuals."""
        return int(self.count.sum() - len(self.count) - self.has_slope.sum())

    @cached_property
    def last_time(self) -> Floats:
        last = np.zeros(len(self.count))
        np.maximum.at(last, self.readings.unit, self.readings.time)
        return last

    def g_at(self, h: Floats) -> Floats:
        """(units, times)"""
        return np.asarray(self.mean_g[:, None] + self.slope[:, None] * (h - self.mean_h[:, None]))

    def h_at(self, value: float) -> Floats:
        """Where each line meets a value. NaN for a line that is level."""
        rise = self.path.g(value) - self.mean_g
        return np.asarray(self.mean_h + rise / np.where(self.slope == 0, np.nan, self.slope))
