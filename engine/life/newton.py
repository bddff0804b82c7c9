"""Newton's method for a batch of concave functions."""

from collections.abc import Callable
from functools import cache

import numpy as np

from engine.life.arrays import Flags, Floats
from engine.life.likelihood import Surface

# Twice the log-likelihood still to gain. It is also the squared distance to the maximum, in
# standard errors. The last step, which is taken on trust, squares that distance again.
_TOLERANCE = 1e-9
# Steps for first and for second differences, on parameters that are scaled to about 1.
_FINE, _COARSE = 1e-5, 2e-4


def maximise(
    function: Callable[[Floats], Surface],
    theta: Floats,
    free: int,
    *,
    skip: Flags,
    evaluations: int = 400,
) -> tuple[Floats, Surface, Flags]:
    """Moves the first `free` parameters to each maximum, and says which points reached theirs.

    It does not wait for the points that `skip` marks.
    """
    here, step, length = function(theta), np.zeros(theta.shape), np.ones(len(theta))
    careful = False
    for _ in range(evaluations):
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


def by_differences(
    values: Callable[[Floats], Floats],
    points: Floats,
    free: int | None = None,
    longest: float = np.inf,
) -> Surface:
    """The surface in the first `free` parameters, for a function with no analytic derivatives.

    Where it is not concave its curvature is turned downward, so that a step still climbs. Where
    it is almost flat the curvature is raised, so that no step is much over `longest`.
    """
    count, width = points.shape
    size = width if free is None else free
    moves, differences = _stencil(size, width)
    found = values((points[:, None] + moves).reshape(count * len(moves), width))
    found = found.reshape(count, len(moves))
    possible = np.asarray(np.isfinite(found).all(axis=1))
    derivatives = np.where(possible[:, None], found - found[:, :1], 0) @ differences
    curvatures, directions = np.linalg.eigh(derivatives[:, size:].reshape(count, size, size))
    slopes = np.abs(derivatives[:, None, :size] @ directions)[:, 0]
    curvatures = np.where(possible[:, None], np.maximum(np.abs(curvatures), slopes / longest), 1)
    gradient, information = np.zeros((count, width)), np.zeros((count, width, width))
    gradient[:, :size] = derivatives[:, :size]
    information[:, :size, :size] = (directions * curvatures[:, None]) @ directions.mT
    return Surface(np.where(possible, found[:, 0], -np.inf), gradient, information)


@cache
def _stencil(size: int, width: int) -> tuple[Floats, Floats]:
    """The moves from a point, and the matrix that turns the gains there into derivatives."""
    axes, (rows, columns) = np.eye(size, width), np.triu_indices(size, 1)
    pairs = size + size + np.arange(len(rows))
    ahead = np.vstack([_FINE * axes, _COARSE * axes, _COARSE * (axes[rows] + axes[columns])])
    each = np.eye(len(ahead))
    first, own = each[:, :size] / (2 * _FINE), each[:, size : 2 * size] / _COARSE**2
    second = np.zeros((len(ahead), size, size))
    second[:, range(size), range(size)] = own
    crossed = (each[:, pairs] / _COARSE**2 - own[:, rows] - own[:, columns]) / 2
    second[:, rows, columns] = second[:, columns, rows] = crossed
    bends = second.reshape(len(ahead), size * size)
    differences = np.block([[np.zeros((1, size + size * size))], [first, bends], [-first, bends]])
    return np.vstack([np.zeros(width), ahead, -ahead]), differences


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
