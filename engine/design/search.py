"""The one-stress plan that gives the log life at use its least variance.

The top level is at the limit. With three levels, the middle one lies halfway on the scale that
makes log life straight, and takes a fixed share of the units.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.design.precision import Plan, PlanningValues, level_information, log_life_variance
from engine.life.arrays import Floats

_GRID = 48
_ZOOMS = 4
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class DesignLimits:
    """What the plan may choose from. A `middle_share` of 0 asks for two levels."""

    top: float
    middle_share: float = 0
    set_points: Sequence[float] = ()
    """Rising, from use or above to `top`. If there are any, the levels are among them."""

    @property
    def levels(self) -> int:
        return 3 if self.middle_share else 2


Room = DesignLimits  # The name under which it was released.


def best_plan(setting: PlanningValues, room: DesignLimits, units: int) -> Plan:
    lows = lower_stresses(setting, room)
    for _ in range(0 if room.set_points else _ZOOMS):
        best = int(best_splits(setting, room, lows, units)[1].argmin())
        lows = np.linspace(lows[max(best - 1, 0)], lows[min(best + 1, _GRID - 1)], _GRID)
    splits, variances = best_splits(setting, room, lows, units)
    best = int(variances.argmin())
    stresses = _levels(setting, room, lows[[best]])[0]
    return Plan(stresses, _whole(setting, stresses, splits[best]))


def lower_stresses(setting: PlanningValues, room: DesignLimits) -> Floats:
    """The lower levels to choose among: the set points, or a grid from use to the top."""
    if room.set_points:
        return np.array(room.set_points[: 1 - room.levels], dtype=float)
    return np.linspace(setting.acceleration.use[0], room.top, _GRID + 1, dtype=float)[:-1]


def best_splits(
    setting: PlanningValues, room: DesignLimits, lows: Floats, units: int
) -> tuple[Floats, Floats]:
    """For each lower stress, the best units at each level (1 or more), and their variance."""
    per_level = level_information(setting, _levels(setting, room, lows))
    middle = [min(max(round(room.middle_share * units), 1), units - 2)] * (room.levels - 2)
    ends = units - sum(middle)

    def split(lower: Floats) -> Floats:
        return np.stack(np.broadcast_arrays(lower, *middle, ends - lower), axis=-1)

    # The variance is convex in the split, so a golden-section search finds its least.
    least, most = np.full(len(lows), 1.0), np.full(len(lows), ends - 1.0)
    for _ in range(28):
        step = _GOLDEN * (most - least)
        trials = np.stack([most - step, least + step])
        fewer, more = log_life_variance(setting, per_level, split(trials))
        least, most = np.where(fewer < more, [least, trials[1]], [trials[0], most])
    best = split((least + most) / 2)
    return best, log_life_variance(setting, per_level, best)


def _levels(setting: PlanningValues, room: DesignLimits, lows: Floats) -> Floats:
    top = np.full_like(lows, room.top)
    if room.levels == 2:
        return np.stack([lows, top], axis=-1)[..., None]
    transform = setting.acceleration.terms[0][0].transform
    halfway = (transform.forward(lows) + transform.forward(top)) / 2
    middle = transform.inverse(halfway)
    if room.set_points:
        points = np.array(room.set_points[:-1], dtype=float)
        distance = np.abs(transform.forward(points) - halfway[:, None])
        middle = points[np.where(points > lows[:, None], distance, np.inf).argmin(axis=1)]
    return np.stack([lows, middle, top], axis=-1)[..., None]


def _whole(setting: PlanningValues, stresses: Floats, split: Floats) -> Floats:
    """The better of the two whole splits on either side of the best one."""
    options = np.array([split, split])
    options[:, 0] = np.floor(split[0]), np.ceil(split[0])
    options[:, -1] = round(split.sum()) - options[:, :-1].sum(axis=1)
    variances = log_life_variance(setting, level_information(setting, stresses), options)
    return np.asarray(options[np.where(options.min(axis=1) >= 1, variances, np.inf).argmin()])
