"""The log-likelihood and its derivatives, in the parameters that make it concave.

With y for log time and x for (1, terms), both centred, z = slope · y − x · a, and slope is
1 / sigma. The parameters are theta = (a, slope), so z = theta · (−x, y): each time in the data is
one column (−x, y), and a matrix product gives every z of every run.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from engine.life.arrays import Floats
from engine.life.distributions import Curve, Distribution
from engine.life.sample import Sample

# An interval narrower than this share of its time is a density times a width. Taking the
# difference of two probabilities there would lose more digits than this does.
NARROW = 1e-6

# Rows are taken this many at a time, so that the work stays in the processor's cache.
_BLOCK = 8192

_TIMED_BY_END = np.array([True, False, True, False, True])  # for each kind of row


class Surface(NamedTuple):
    """The log-likelihood around each of a batch of points."""

    value: Floats
    gradient: Floats
    information: Floats
    """Minus the matrix of second derivatives."""


@dataclass(frozen=True)
class Scaling:
    """How terms and log times were brought near 0 and 1, for the sake of the linear algebra."""

    centre: Floats
    spread: Floats
    log_time: float

    @classmethod
    def of(cls, sample: Sample) -> "Scaling":
        terms = np.ascontiguousarray(sample.terms.T)
        low, high = terms.min(axis=1), terms.max(axis=1)
        # A spread that is only rounding error stays small, so that it is seen as no spread.
        spread = np.where(high - low > 1e-12 * np.abs(high), (high - low) / 2, 1 + np.abs(high))
        log_time = math.log(sample.start.max() or 1.0) - float(sample.offset[0])
        return cls((low + high) / 2, spread, log_time)

    def x(self, terms: Floats) -> Floats:
        """(1, scaled terms), as a column for each row of `terms`."""
        x = np.ones((len(self.centre) + 1, len(terms)))
        x[1:] = (terms.T - self.centre[:, None]) / self.spread[:, None]
        return x

    def coefficients(self, theta: Floats) -> Floats:
        """The intercept and the constants, in the units of the data."""
        scaled = theta[..., :-1] / theta[..., -1:]
        scaled[..., 1:] /= self.spread
        scaled[..., 0] += self.log_time - scaled[..., 1:] @ self.centre
        return scaled


class Rows(NamedTuple):
    """Columns are (runs, parameters, rows) and counts are (runs, rows)."""

    counts: Floats
    columns: Floats

    def part(self, first: int, beyond: int) -> "Rows":
        return Rows(self.counts[:, first:beyond], self.columns[:, :, first:beyond])


class _Block(NamedTuple):
    rows: Rows
    curves: list[tuple[slice, Callable[[Floats], Curve]]]
    """What each stretch of the rows adds to the log-likelihood, as a function of z."""


class LogLikelihood(Protocol):
    """What a fit needs of its likelihood, whether the stress was constant or not."""

    dist: Distribution
    scaling: Scaling

    def __call__(self, theta: Floats) -> Surface: ...

    def values(self, theta: Floats) -> Floats:
        """At any number of points, without derivatives."""


class Likelihood:
    """Of a batch of data sets, at a point for each; or of a batch of one, at many points.

    A small fit spends its time on calls to numpy and not on arithmetic, so all kinds of row lie
    side by side in one array: exact, right-censored, left-censored, and then both ends of each
    interval. Rows that only other runs of a batch have are there with a count and a z of 0.
    """

    def __init__(self, sample: Sample, dist: Distribution, scaling: Scaling) -> None:
        self.dist, self.scaling = dist, scaling
        start, end, used = sample.start, sample.end, sample.count > 0
        failed, aged = sample.failed & used, start > 0
        exact = failed & (end - start <= NARROW * start)
        between = failed & aged & ~exact
        kinds = np.array([exact, used & aged & ~failed, failed & ~aged, between, between])
        kind, index = np.nonzero(kinds.any(axis=1))
        edges = kind.searchsorted(range(6)).tolist()

        chosen = kinds[kind, :, index].T
        times = np.where(_TIMED_BY_END[kind], end.take(index, axis=1), start.take(index, axis=1))
        columns = np.empty((len(start), len(scaling.centre) + 2, len(index)))
        columns[:, :-1] = -scaling.x(sample.terms.take(index, axis=0))
        columns[:, -1] = np.log(times) - sample.offset[index] - scaling.log_time
        if len(start) > 1:
            columns = np.where(chosen[:, None], columns, 0)
        self.rows = Rows(sample.count.take(index, axis=1) * chosen, columns)
        self.exact, self.right = self.rows.part(*edges[:2]), self.rows.part(*edges[1:3])
        self.opened, self._closed = self.rows.part(*edges[3:5]), self.rows.part(*edges[4:])
        self._blocks = _blocks(self.rows, edges[:4], dist)

        # A density in time is one in z, times the slope, over the time.
        self.exact_failures = self.exact.counts.sum(axis=1)
        span = np.where(end > start, end - start, 1.0)
        self._constant = np.vecdot(sample.count, np.log(np.where(exact, span / end, 1)))
        self._lacks_exact = self.exact_failures == 0

    def __call__(self, theta: Floats) -> Surface:
        """An impossible theta gives a value of NaN or −inf, which the caller must expect."""
        slope = np.where(self._lacks_exact, 1.0, theta[:, -1])
        total = Surface(
            self._constant + self.exact_failures * np.log(slope),
            np.zeros(theta.shape),
            np.zeros((*theta.shape, theta.shape[1])),
        )
        total.gradient[:, -1] = pull = self.exact_failures / slope
        total.information[:, -1, -1] = pull / slope
        for rows, curves in self._blocks:
            z = z_of(theta, rows)
            found = np.empty((3, *z.shape))
            for stretch, curve in curves:
                found[0, :, stretch], found[1, :, stretch], found[2, :, stretch] = curve(
                    z[:, stretch]
                )
            _add(total, rows, found)
        for first in range(0, self.opened.counts.shape[1], _BLOCK):
            ends = (rows.part(first, first + _BLOCK) for rows in (self.opened, self._closed))
            _add_intervals(total, theta, self.dist, *ends)
        return total

    def values(self, theta: Floats) -> Floats:
        """Of a batch of one, at any number of points."""
        return in_chunks(lambda some: self(some).value, theta, self.rows.counts.shape[1])


def in_chunks(function: Callable[[Floats], Floats], points: Floats, rows: int) -> Floats:
    """A function of many points, taken so few at a time that their rows stay in the cache."""
    size = max(1, 8 * _BLOCK // max(rows, 1))
    return np.concatenate([function(points[i : i + size]) for i in range(0, len(points), size)])


def z_of(theta: Floats, rows: Rows) -> Floats:
    return (theta[:, None] @ rows.columns)[:, 0]


def outer_sum(weight: Floats, columns: Floats) -> Floats:
    """The sum over rows of weight · column · columnᵀ."""
    return (columns * weight[:, None]) @ columns.mT


def _blocks(rows: Rows, edges: list[int], dist: Distribution) -> list[_Block]:
    curves = (dist.log_density, dist.log_survival, dist.log_failed)
    blocks = []
    for first in range(0, edges[-1], _BLOCK):
        beyond = min(first + _BLOCK, edges[-1])
        cuts = [min(max(edge, first), beyond) - first for edge in edges]
        stretches = zip(pairwise(cuts), curves, strict=True)
        present = [(slice(low, high), curve) for (low, high), curve in stretches if low < high]
        blocks.append(_Block(rows.part(first, beyond), present))
    return blocks


def _add(total: Surface, rows: Rows, found: Floats) -> None:
    """`found` stacks each row's value, and its first and second derivatives in z."""
    value, gradient, information = total
    found *= rows.counts
    value += np.add.reduce(found[0], axis=1)
    gradient += np.vecdot(rows.columns, found[1, :, None])
    information -= outer_sum(found[2], rows.columns)


def _add_intervals(
    total: Surface, theta: Floats, dist: Distribution, opened: Rows, closed: Rows
) -> None:
    """ln(P₁ − P₂), where the two are tail areas on the side where they are small."""
    low, high = z_of(theta, opened), z_of(theta, closed)
    high = np.where(closed.counts > 0, high, 1.0)
    upper_tail = low + high > 0
    at_low, at_high = (
        np.where(upper_tail, dist.log_survival(z), dist.log_failed(z)) for z in (low, high)
    )
    gap = np.where(upper_tail, at_low[0] - at_high[0], at_high[0] - at_low[0])
    odds = 1 / np.expm1(gap)
    gap_gradient = opened.columns * at_low[1][:, None] - closed.columns * at_high[1][:, None]
    total.information[:] += outer_sum(opened.counts * odds * (1 + odds), gap_gradient)

    at_low[0], at_high[0] = np.maximum(at_low[0], at_high[0]), np.log(-np.expm1(-gap))
    at_low[1:] *= np.where(upper_tail, 1 + odds, -odds)
    at_high[1:] *= np.where(upper_tail, -odds, 1 + odds)
    _add(total, opened, at_low)
    _add(total, closed, at_high)
