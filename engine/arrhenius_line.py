"""The least-squares line of log life on 1/kT, and the test for a knee in it.

Temperatures are in °C and distinct. `confidence` is one-sided.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, stdtrit

from engine.laws import INVERSE_KT

FEWEST_FOR_A_KNEE = 5
"""A bent line has four parameters, and one more point must show the scatter."""

_NO_SCATTER = 1e-10

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Line:
    """It passes through (`centre`, `log_life`). `spread` is the sum of squares of 1/kT."""

    ea: float
    centre: float
    log_life: float
    count: int
    spread: float
    residual_squares: float
    freedom: int

    @property
    def r2(self) -> float:
        explained = self.ea**2 * self.spread
        return explained / (explained + self.residual_squares)

    @property
    def intercept(self) -> float:
        """The a of ln(life) = a + Ea / kT."""
        return self.log_life - self.ea * self.centre

    @property
    def ea_standard_error(self) -> float:
        return math.sqrt(self.residual_squares / self.freedom / self.spread)

    def life(self, temperature: float) -> float:
        return math.exp(self.log_life + self.ea * (INVERSE_KT.forward(temperature) - self.centre))

    def ea_bounds(self, confidence: float) -> tuple[float, float]:
        margin = self._margin(confidence) / math.sqrt(self.spread)
        return self.ea - margin, self.ea + margin

    def life_bounds(self, temperature: float, confidence: float) -> tuple[float, float]:
        """Bounds on the line, not on the life of one more part."""
        distance = INVERSE_KT.forward(temperature) - self.centre
        margin = self._margin(confidence) * math.sqrt(1 / self.count + distance**2 / self.spread)
        life = self.life(temperature)
        return life * math.exp(-margin), life * math.exp(margin)

    def _margin(self, confidence: float) -> float:
        scatter = math.sqrt(self.residual_squares / self.freedom)
        return float(stdtrit(self.freedom, confidence)) * scatter


@dataclass(frozen=True)
class Knee:
    """Two lines that meet. `p` is the chance that a straight line's scatter bends it so much."""

    temperature: float
    cold: Line
    hot: Line
    p: float

    def side(self, temperature: float) -> Line:
        return self.cold if temperature <= self.temperature else self.hot


def fit_line(temperatures: Sequence[float], lives: Sequence[float]) -> Line:
    """With two points `freedom` is 0, and there are no bounds.

    >>> round(fit_line([155, 175], [2847, 823]).ea, 3)
    1.026
    """
    x, y = [INVERSE_KT.forward(t) for t in temperatures], [math.log(life) for life in lives]
    centre, log_life = sum(x) / len(x), sum(y) / len(y)
    centred = [(a - centre, b - log_life) for a, b in zip(x, y, strict=True)]
    spread = sum(a * a for a, _ in centred)
    ea = sum(a * b for a, b in centred) / spread
    residual_squares = sum((b - ea * a) ** 2 for a, b in centred)
    return Line(ea, centre, log_life, len(x), spread, residual_squares, len(x) - 2)


def best_knee(temperatures: Sequence[float], lives: Sequence[float]) -> Knee | None:
    """The bend that fits best, anywhere from the second temperature to the last but one.

    None with too few points, or with points exactly in line.
    """
    if len(lives) < FEWEST_FOR_A_KNEE:
        return None
    order = np.argsort(temperatures)[::-1]
    x, y = INVERSE_KT.forward(np.asarray(temperatures)[order]), np.log(lives)[order]
    residuals = _off_the_line(x, y)
    if np.linalg.norm(residuals) < _NO_SCATTER:
        return None
    places = _places(x, residuals)
    bends = _bends(x, places)
    sizes = np.linalg.norm(bends, axis=1)
    best = np.argmax(np.abs(bends @ residuals) / sizes)
    place, change = places[best], bends[best] @ residuals / sizes[best] ** 2
    left_over = residuals - change * bends[best]
    fitted, squares = y - left_over, float(left_over @ left_over)

    def side(on_it: NDArray[np.bool_]) -> Line:
        line = fit_line(INVERSE_KT.inverse(x[on_it]).tolist(), np.exp(fitted[on_it]).tolist())
        return replace(line, residual_squares=squares, freedom=len(x) - 4)

    p = _chance(x, unexplained=squares / float(residuals @ residuals))
    return Knee(float(INVERSE_KT.inverse(place)), side(x >= place), side(x <= place), p)


def _off_the_line(x: Floats, values: Floats) -> Floats:
    """What a straight line in x leaves of the values, or of each row of them."""
    along = (x - x.mean()) / np.linalg.norm(x - x.mean())
    centred = values - values.mean(axis=-1, keepdims=True)
    return np.asarray(centred - (centred @ along)[..., None] * along)


def _bends(x: Floats, places: Floats) -> Floats:
    """For each place, the pattern of residuals that a knee there would leave."""
    return _off_the_line(x, np.maximum(x - places[:, None], 0))


def _places(x: Floats, residuals: Floats) -> Floats:
    """Where the best knee can be: at an inner point, or at one place in each gap between two.

    A bend inside a gap is a mix of the bends at its ends, so least squares gives that place.
    """
    inner = x[1:-1]
    bends = _bends(x, inner)
    squares, matches = (bends * bends).sum(axis=1), bends @ residuals
    overlaps = (bends[:-1] * bends[1:]).sum(axis=1)
    first = squares[1:] * matches[:-1] - overlaps * matches[1:]
    second = squares[:-1] * matches[1:] - overlaps * matches[:-1]
    inside = first * second > 0
    along = second[inside] / (first + second)[inside]
    return np.concatenate([inner, inner[:-1][inside] + along * np.diff(inner)[inside]])


def _chance(x: Floats, unexplained: float) -> float:
    """Hotelling's tube formula, an upper bound that is exact where the chance is small.

    With no knee, the residuals point anywhere on a sphere. The knees searched trace a path on it,
    and the chance is the share of the sphere that lies as near to the path as the data do.
    """
    bends = _bends(x, x[1:-1])
    bends /= np.linalg.norm(bends, axis=1, keepdims=True)
    length = np.arccos(np.clip((bends[:-1] * bends[1:]).sum(axis=1), -1, 1)).sum()
    unexplained = min(unexplained, 1)
    beside_the_path = length / math.pi * unexplained ** ((len(x) - 4) / 2)
    at_its_ends = betainc((len(x) - 3) / 2, 0.5, unexplained)
    return min(1.0, float(beside_the_path + at_its_ends))
