"""Newton's method for a batch of concave functions."""

from collections.abc import Callable
from functools import cache

import numpy as np

from engine.life.arrays import Flags, Floats
from engine.life.likelihood import Surface

# Twice the log-likelihood still to gain. It is also the squared distance to the maximum, in
# standard errors. The last step, which is taken on trust, squares that distance again.
_TOLERANCE = 1e-9
_MAX_EVALUATIONS = 400
# Steps for first and for second differences, on parameters that are scaled to about 1.
_FINE, _COARSE = 1e-5, 2e-4


def maximise(
    function: Callable[[Floats], Surface], theta: Floats, free: int, *, skip: Flags
) -> tuple[Floats, Surface, Flags]:
    """Moves the first `free` parameters to each maximum, and says which points reached theirs.

    It does not wait for the points that `skip` marks.
    """
    here, step, length = function(theta), np.zeros(theta.shape), np.ones(len(theta))
    careful = False
    for _ in range(_MAX_EVALUATIONS):
        information, gradient = here.information[:, :free, :free], here.gradient[:, :free, None]
        step[:, :free] = solve(information, gradient)[..., 0]
        remaining = np.abs(np.vecdot(step, here.gradient))
        converged = remaining < _TOLERANCE
        if (converged | skip).all():
            break
        if careful:
            # Where the function is almost flat, a full step would leave for the far distance.
            reach = (10 + np.abs(theta).max(axis=1)) / np.abs(step).max(axis=1)
            step *= (length * np.minimum(reach, 1))[:, None]
        trial = theta + step
        there = function(trial)
        better = there.value + (1e-12 * np.abs(here.value) + 1e-9) >= here.value
        if better.all() and not careful:
            theta, here = trial, there
        else:
            theta, here = np.where(better[:, None], trial, theta), _choose(better, there, here)
            careful, length = True, np.where(better, np.minimum(4 * length, 1), length / 4)
    peak = Surface(here.value + remaining / 2, here.gradient, here.information)
    return theta + step, peak, converged & np.isfinite(peak.value)


def by_differences(values: Callable[[Floats], Floats], point: Floats) -> Surface:
    """The surface at a batch of one point, for a function that has no analytic derivatives.

    Where it is not concave its curvature is turned downward, so that a step still climbs.
    """
    size = point.shape[1]
    axes = np.eye(size)
    sums, gaps = ((axes[:, None] + sign * axes).reshape(-1, size) for sign in (1, -1))
    moves = [0 * axes[:1], _FINE * axes, -_FINE * axes]
    moves += [_COARSE * move for move in (sums, -sums, gaps, -gaps)]
    found = values(point + np.vstack(moves))
    if not np.isfinite(found).all():
        return Surface(np.array([-np.inf]), np.zeros((1, size)), axes[None])
    ahead, behind = found[1 : 1 + 2 * size].reshape(2, size)
    corners = found[1 + 2 * size :].reshape(4, size, size)
    second = (corners[:2].sum(axis=0) - corners[2:].sum(axis=0)) / (4 * _COARSE**2)
    curvatures, directions = np.linalg.eigh(second)
    information = (directions * np.abs(curvatures)) @ directions.T
    return Surface(found[:1], (ahead - behind)[None] / (2 * _FINE), information[None])


def solve(information: Floats, right: Floats) -> Floats:
    """Solves a batch of systems. A trace of ridge keeps a singular one from stopping the rest."""
    relative, absolute = _ridge(right.shape[1])
    return np.asarray(np.linalg.solve(information * relative + absolute, right), np.float64)


@cache
def _ridge(size: int) -> tuple[Floats, Floats]:
    return 1 + 1e-14 * np.eye(size), 1e-100 * np.eye(size)


def _choose(first: Flags, one: Surface, other: Surface) -> Surface:
    return Surface(
        np.where(first, one.value, other.value),
        np.where(first[:, None], one.gradient, other.gradient),
        np.where(first[:, None, None], one.information, other.information),
    )
