"""Whether the likelihood has a maximum, decided from the data before any search.

The log-likelihood is concave in theta, so it lacks a single maximum just when some direction
never lowers it: one that lowers z (or leaves it) at every time that a unit outlived, and raises z
(or leaves it) at every time by which a unit had failed. That is a question of linear inequalities.
"""

from enum import Enum, auto

import numpy as np

from engine.life.arrays import Floats
from engine.life.likelihood import NARROW, Likelihood, Scaling, outer_sum
from engine.life.sample import Sample, distinct_rows

# Log times and scaled terms that differ by less than this are the same.
_TIE = 1e-7


class Obstacle(Enum):
    """Why there is no fit."""

    NO_FAILURES = auto()
    ALL_FAILED_EARLY = auto()
    """Every unit had failed when it was first looked at."""
    COLLINEAR = auto()
    """A stress does not vary, or varies only in step with the others."""
    ONE_FAILING_LEVEL = auto()
    """Only one level has failures, and the others all lie to one side of it."""
    SEPARATED = auto()
    """The constants can run off without limit, as levels had no failures or no known survival."""
    NO_SCATTER = auto()
    """One life for each level explains every row, so sigma could be as small as you like."""
    NO_TIME_TREND = auto()
    """Units were each inspected once, and no more had failed later: sigma grows without limit."""
    PLATEAU = auto()
    """A maximum exists, but so flat that rounding error would choose the constants."""
    NOT_CONVERGED = auto()
    """A maximum exists, but floating point could not reach it."""
    CONFOUNDED = auto()
    """Under a changing stress, the shape can make up for almost any value of the constant."""
    TOO_FEW_FOR_POSTERIOR = auto()
    """With no prior on the shape, there are fewer failures than parameters."""


def surely_bounded(likelihood: Likelihood, free: int) -> bool:
    """The quick and usual case: the exact failures alone pin down every parameter."""
    count, columns = likelihood.exact
    moments = outer_sum(np.minimum(count, 1), columns[:, :free])
    eigenvalues = np.linalg.eigvalsh(moments)
    return bool((eigenvalues[:, 0] > 1e-9 * eigenvalues[:, -1]).all())


def obstacles(batch: Sample, scaling: Scaling, *, shape_is_free: bool) -> list[Obstacle | None]:
    """What stands in the way of each run, if anything."""
    levels, level = distinct_rows(batch.terms)
    x = scaling.x(levels).T
    order = np.argsort(level, kind="stable")
    firsts = np.searchsorted(level[order], np.arange(len(levels)))

    def by_level(extreme: np.ufunc, time: Floats, unused: float) -> Floats:
        log_time = np.log(time) - batch.offset - scaling.log_time
        known = np.where((batch.count > 0) & np.isfinite(log_time), log_time, unused)
        return np.asarray(extreme.reduceat(known[:, order], firsts, axis=1))

    start = np.where(batch.end - batch.start <= NARROW * batch.start, batch.end, batch.start)
    last_alive = by_level(np.maximum, start, -np.inf)
    first_dead = by_level(np.minimum, batch.end, np.inf)

    # Runs differ in their times, but seldom in which levels saw life and which saw failure.
    patterns, pattern = distinct_rows(np.isfinite(last_alive) + 2.0 * np.isfinite(first_dead))
    verdicts = [_constants_obstacle(x[p % 2 == 1], x[p >= 2]) for p in patterns]
    found = [verdicts[p] for p in pattern]
    if not shape_is_free:
        return found

    overlap = (last_alive > first_dead + _TIE).any(axis=1)
    for run in np.flatnonzero(~overlap):
        if found[run] is None and _line_fits_between(x, last_alive[run], first_dead[run]):
            found[run] = Obstacle.NO_SCATTER
    return found


def _constants_obstacle(alive: Floats, dead: Floats) -> Obstacle | None:
    """Takes the levels where some unit is known to have lived, and those where one failed."""
    if not len(dead):
        return Obstacle.NO_FAILURES
    if not len(alive):
        return Obstacle.ALL_FAILED_EARLY
    sides = np.vstack([alive, -dead])
    if np.linalg.matrix_rank(sides, tol=_TIE) < sides.shape[1]:
        return Obstacle.COLLINEAR
    both, which = distinct_rows(np.vstack([alive, dead]))
    if np.linalg.matrix_rank(both[np.bincount(which) == 2], tol=_TIE) == sides.shape[1]:
        return None
    # Is there a direction with sides · direction >= 0, and not 0 throughout?
    if not _feasible(np.vstack([-sides, -sides.sum(axis=0)]), np.append(np.zeros(len(sides)), -1)):
        return None
    return Obstacle.ONE_FAILING_LEVEL if len(dead) == 1 else Obstacle.SEPARATED


def _line_fits_between(x: Floats, low: Floats, high: Floats) -> bool:
    floor, ceiling = np.isfinite(low), np.isfinite(high)
    return _feasible(
        np.vstack([-x[floor], x[ceiling]]), np.append(-low[floor], high[ceiling]) + _TIE
    )


def _feasible(matrix: Floats, limits: Floats) -> bool:
    """Whether some vector has matrix · vector <= limits."""
    # Imported here because it is slow to load and most fits never get this far.
    from scipy.optimize import linprog

    nothing = np.zeros(matrix.shape[1])
    return linprog(nothing, A_ub=matrix, b_ub=limits, bounds=(None, None)).status == 0
