"""The peak of a log-likelihood that has no analytic derivatives, and bounds on one parameter."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from engine.degradation.bounds import Reach
from engine.life.arrays import Flags, Floats
from engine.life.newton import by_differences, maximise, solve

LogLikelihood = Callable[[Floats], Floats]
"""Of rows of parameters, of which the last is the one to bound."""

_TOLERANCE = 1e-4  # on the signed root
_MAX_ROUNDS = 25
_PATIENCE = 40  # From a near start, a search that takes longer is following a ridge.
_OFF_ZERO = 0.05
_LONGEST_STEP = 1.0


def climb(
    loglik: LogLikelihood, points: Floats, free: int, *, skip: Flags, evaluations: int = 400
) -> tuple[Floats, Floats, Flags]:
    """For each start: the peak in the first `free` parameters, its height, and if it is reached."""
    surface = partial(by_differences, loglik, free=free, longest=_LONGEST_STEP)
    best, peak, converged = maximise(surface, points, free, skip=skip, evaluations=evaluations)
    return best, np.where(np.isfinite(peak.value), peak.value, -np.inf), converged


def standard_error(loglik: LogLikelihood, peak: Floats) -> float:
    information = by_differences(loglik, peak[None]).information
    last = np.eye(len(peak))[None, :, -1:]
    return math.sqrt(abs(solve(information, last)[0, -1, 0]))


def ratio_bounds(loglik: LogLikelihood, peak: Floats, reach: Reach, farthest: float) -> Floats:
    """Where the signed root of the likelihood ratio is `reach`, or ±∞ if not within `farthest`.

    A bound that the search cannot settle is also ±∞, as a guess could be too narrow.
    """
    top, free = loglik(peak[None])[0], len(peak) - 1
    wanted, sides = np.array(reach), np.array([-1.0, 1.0])
    inside, outside = np.zeros(2), np.full(2, np.inf)
    last, last_root, miss = np.zeros((3, 2))
    error = standard_error(loglik, peak)
    distance = np.minimum(wanted * (error if error > 0 else 1), 1)
    points, done = np.tile(peak, (2, 1)), np.zeros(2, bool)
    for _ in range(_MAX_ROUNDS):
        points[:, -1] = peak[-1] + sides * distance
        # A variance at 0 has no slope, so a search that began there would never leave it.
        others = points[:, :free]
        others[np.abs(others) < _OFF_ZERO] = _OFF_ZERO
        best, found, _ = climb(loglik, points, free, skip=done, evaluations=_PATIENCE)
        root = np.sqrt(2 * np.maximum(top - found, 0))
        is_inside = root < wanted
        is_near = root < wanted + 1  # From farther out, the next search could lose its way.
        points[is_near] = best[is_near]
        inside, outside = np.where(is_inside, [distance, outside], [inside, distance])
        miss = np.where(done, miss, np.abs(root - wanted))
        done |= (miss < _TOLERANCE) | (outside - inside < 1e-5 * inside) | (inside >= farthest)
        if done.all():
            break
        secant = distance + (wanted - root) * (distance - last) / (root - last_root)
        most = np.minimum(np.minimum(outside, 4 * distance), farthest)
        otherwise = np.where(np.isfinite(outside), (inside + outside) / 2, most)
        last, last_root = distance, root
        following = np.where((inside < secant) & (secant < most), secant, otherwise)
        distance = np.where(done, distance, following)
    return np.asarray(peak[-1] + sides * np.where(miss < 0.02, distance, np.inf))
