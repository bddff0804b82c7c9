"""Life data as arrays: one data set, or a batch of them that share their stresses."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from engine.life.arrays import Flags, Floats, Indices


@dataclass(frozen=True)
class Sample:
    """In each row, `count` units failed between `start` and `end`.

    Equal times are an exact failure, a `start` of 0 a failure before the first readout, and an
    infinite `end` a survivor. These three have the shape (rows,), or (runs, rows) for a batch,
    where a count of 0 marks a row that a run does not use. Build one with `sample_of`.
    """

    start: Floats
    end: Floats
    count: Floats
    terms: Floats
    """(rows, terms): a column for each constant to estimate, and none for the intercept."""
    offset: Floats
    """(rows,): the part of log life that known constants give."""

    @property
    def failed(self) -> Flags:
        return np.isfinite(self.end)

    @property
    def units(self) -> float:
        return float(self.count.sum())

    @property
    def failures(self) -> float:
        return float(self.count[self.failed].sum())

    def rows(self, which: Flags | Indices) -> "Sample":
        times = (column[..., which] for column in (self.start, self.end, self.count))
        start, end, count = times
        return Sample(start, end, count, self.terms[which], self.offset[which])

    def holding(self, constants: Mapping[int, float]) -> "Sample":
        """With the constants of some columns of `terms` known."""
        held = list(constants)
        offset = self.offset + self.terms[:, held] @ list(constants.values())
        return replace(self, terms=np.delete(self.terms, held, axis=1), offset=offset)

    def runs(self, which: slice | Indices | None) -> "Sample":
        """Some runs of a batch. With None, a single data set becomes a batch of one."""
        return Sample(
            self.start[which], self.end[which], self.count[which], self.terms, self.offset
        )


def sample_of(
    start: ArrayLike,
    end: ArrayLike,
    *,
    count: ArrayLike = 1,
    terms: ArrayLike | None = None,
    offset: ArrayLike = 0,
) -> Sample:
    """A checked sample. A single term may be given as a flat list.

    >>> sample_of([100, 500], [100, np.inf], count=[1, 9]).failures
    1.0
    """
    start = np.asarray(start, float)
    end, count = np.full(start.shape, end, float), np.full(start.shape, count, float)
    rows = start.shape[-1]
    columns = np.empty((rows, 0)) if terms is None else np.asarray(terms, float)
    columns = columns[:, None] if columns.ndim == 1 else columns
    shift = np.full(rows, offset, float)
    if not ((start >= 0) & (start <= end) & (end > 0) & (count >= 0)).all():
        raise ValueError("rows must have 0 <= start <= end, end > 0 and count >= 0")
    if len(columns) != rows or not math.isfinite((start + count + shift).sum() + columns.sum()):
        raise ValueError("each row needs a finite start, count, offset and terms")
    return Sample(start, end, count, columns, shift)


def stopped_at(stop: float, *, lives: ArrayLike, terms: ArrayLike) -> Sample:
    """What a test that ends at `stop` sees of these `lives`: (units,), or (runs, units).

    `terms` has a row for each unit. The survivors of a level become one row, which is quicker.

    >>> seen = stopped_at(100, lives=[40, 300, 900], terms=[1, 1, 1])
    >>> seen.start[seen.count > 0], seen.count[seen.count > 0]
    (array([ 40., 100.]), array([1., 2.]))
    """
    lives = np.asarray(lives, float)
    columns = np.asarray(terms, float).reshape(lives.shape[-1], -1)
    levels, level = distinct_rows(columns)
    survivors = (lives > stop) @ np.eye(len(levels))[level]
    seen = np.minimum(lives, stop)
    return sample_of(
        np.concatenate([seen, np.full_like(survivors, stop)], axis=-1),
        np.concatenate([seen, np.full_like(survivors, np.inf)], axis=-1),
        count=np.concatenate([lives <= stop, survivors], axis=-1),
        terms=np.vstack([columns, levels]),
    )


def distinct_rows(table: Floats) -> tuple[Floats, Indices]:
    """The distinct rows in rising order, and which of them each row is.

    It is `np.unique(table, axis=0)` at many times the speed.
    """
    if not table.size:
        return table[:1], np.zeros(len(table), np.intp)
    order = np.lexsort(table.T[::-1])
    ranked = table[order]
    is_new = np.append(True, (ranked[1:] != ranked[:-1]).any(axis=1))
    which = np.empty(len(table), np.intp)
    which[order] = np.cumsum(is_new) - 1
    return ranked[is_new], which
