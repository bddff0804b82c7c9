"""Where a value lies along an axis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from engine.laws import ZERO_CELSIUS_IN_KELVIN
from engine.life.arrays import Floats
from handlers.reply.chart import Axis, Scale

Transform = Callable[[Floats], Floats]

_LARGEST = 1e300  # leaves room to add margins without overflow
_MARGIN = 0.05

# Each scale's transform to even spacing, and its inverse.
TRANSFORMS: dict[Scale, tuple[Transform, Transform]] = {
    "linear": (lambda value: value, lambda even: even),
    "log": (np.log10, lambda even: 10 ** np.clip(even, -307, 308)),
    "reciprocal-kelvin": (
        lambda celsius: -1000 / np.maximum(celsius + ZERO_CELSIUS_IN_KELVIN, 0),
        lambda even: -1000 / np.minimum(even, -1e-3) - ZERO_CELSIUS_IN_KELVIN,
    ),
    "weibull": (
        lambda share: np.log(-np.log1p(-share)),
        lambda even: -np.expm1(-np.exp(np.minimum(even, 3.55))),
    ),
    "normal": (ndtri, lambda even: ndtr(np.clip(even, -37, 8))),
}


def evened(scale: Scale, values: ArrayLike) -> Floats:
    """Values on the scale's even spacing: NaN for those that it cannot show."""
    with np.errstate(all="ignore"):
        even = TRANSFORMS[scale][0](np.asarray(values, dtype=float))
    return np.where(np.abs(even) <= _LARGEST, even, np.nan)


@dataclass(frozen=True)
class Ruler:
    """An axis of some length: `low` and `high`, evened, lie at `start` and `end`."""

    axis: Axis
    low: float
    high: float
    start: float
    end: float

    def place(self, values: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            share = (evened(self.axis.scale, values) - self.low) / (self.high - self.low)
            return self.start + share * (self.end - self.start)

    def shows(self, places: Floats) -> NDArray[np.bool_]:
        return np.abs(places - (self.start + self.end) / 2) <= abs(self.end - self.start) / 2 + 1e-6

    @property
    def limits(self) -> tuple[float, float]:
        """The values at its ends, in natural units."""
        low, high = TRANSFORMS[self.axis.scale][1](np.array([self.low, self.high]))
        return float(low), float(high)


def extent(axis: Axis, data: ArrayLike, kept: ArrayLike = ()) -> tuple[float, float]:
    """The evened range to show: the axis's limits or else the data, and always what is `kept`."""
    limits = _showable(axis.scale, axis.limits or ())
    fixed = len(set(limits)) == 2
    wanted = _showable(axis.scale, kept)
    if not fixed:
        wanted = np.concatenate([wanted, limits, _showable(axis.scale, data)])
    every = np.concatenate([wanted, limits])
    if not every.size:
        every = wanted = evened(axis.scale, [0.5])
    low, high = float(every.min()), float(every.max())

    margin = _MARGIN * (high - low)
    # On the other scales a value of 0 is no smaller than its neighbours: log 1, or a half.
    size = abs(high) if axis.scale == "linear" else max(abs(high), 1)
    if margin <= max(1e-11 * size, 1 / _LARGEST):
        margin = max(abs(high) / 10, 1 / _LARGEST) if high and axis.scale == "linear" else 0.3
        return low - margin, high + margin
    below = float(wanted.min(initial=np.inf)) - margin
    above = float(wanted.max(initial=-np.inf)) + margin
    if axis.scale == "linear" and low >= 0:
        below = max(below, 0)
    return min(low, below), max(high, above)


def drawable(x: Axis, y: Axis, xs: ArrayLike, ys: ArrayLike) -> tuple[Floats, Floats]:
    """The points, with NaN for each that either scale cannot show."""
    lost = np.isnan(evened(x.scale, xs) + evened(y.scale, ys))
    return np.where(lost, np.nan, xs), np.where(lost, np.nan, ys)


def _showable(scale: Scale, values: ArrayLike) -> Floats:
    even = evened(scale, values)
    return even[~np.isnan(even)]
