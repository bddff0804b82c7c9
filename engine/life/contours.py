"""The contour of a log-likelihood as a grid of points, and the extreme of a quantity on it."""

import numpy as np

from engine.life.arrays import Floats
from engine.life.likelihood import Likelihood

_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_MAX_ROUNDS = 40


def ring(likelihood: Likelihood, peak: Floats, drop: float, *, shape_is_free: bool) -> Floats:
    """Points around the peak of one population's likelihood, where it has fallen by `drop`."""
    top = likelihood(peak[None])
    if shape_is_free:
        to_errors = np.linalg.cholesky(np.linalg.inv(top.information[0]))
        rays = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) @ to_errors.T
    else:
        rays = np.array([[1.0, 0], [-1, 0]]) / np.sqrt(top.information[0, 0, 0])
    zero_slope = np.where(rays[:, 1] < 0, -peak[1] / rays[:, 1], np.inf)
    radius = np.minimum(np.sqrt(2 * max(drop, 0)), zero_slope / 2)
    for _ in range(_MAX_ROUNDS if drop > 1e-6 else 0):
        there = likelihood(peak + radius[:, None] * rays)
        fall = top.value - there.value
        # Newton's method in the logs of the radius and the fall, which are nearly in proportion.
        change = np.log(drop / fall) * fall / (radius * -np.vecdot(there.gradient, rays))
        change = np.clip(np.nan_to_num(change, nan=-1), -1, 1)
        radius = np.minimum(radius * np.exp(change), (radius + zero_slope) / 2)
        if np.abs(change).max() < 1e-4:
            break
    return np.asarray(peak + radius[:, None] * rays)


def highest(values: Floats) -> float:
    """The maximum of a smooth function, from its values on a stack of rings.

    >>> around = np.cos(_ANGLES - 0.1) - (np.arange(5)[:, None] - 2.3) ** 2
    >>> round(highest(around), 4)
    1.0
    """
    return float(_vertex(_vertex(values, closed=True), closed=False))


def _vertex(values: Floats, *, closed: bool) -> Floats:
    """Along the last axis, the top of the parabola through the highest three."""
    size, most = values.shape[-1], values.max(axis=-1)
    if size < 3:
        return np.asarray(most)
    best = values.argmax(axis=-1, keepdims=True)
    best = best if closed else np.clip(best, 1, size - 2)
    left, middle, right = (
        np.take_along_axis(values, (best + move) % size, axis=-1)[..., 0] for move in (-1, 0, 1)
    )
    bend = left - 2 * middle + right
    shift = np.clip((left - right) / (2 * np.where(bend < 0, bend, -np.inf)), -1, 1)
    return np.asarray(np.fmax(most, middle + shift * (right - left + shift * bend) / 2))
