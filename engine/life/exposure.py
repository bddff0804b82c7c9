"""Cumulative exposure: how much a unit has aged under a stress that changes with time.

Its age is the integral of exp(−terms · constants − offset), and the age at failure has the life
distribution of terms and offset 0.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.life.arrays import Flags, Floats, Indices
from engine.life.sample import Sample

Design = Callable[[Floats], tuple[Floats, Floats]]
"""The terms and the offset at rows of stresses. They may be infinite at zero stress."""

CONSTANT = -1
"""In place of a profile's number, for a row that ran at its own constant stress."""

# The tanh-sinh rule on (0, 1). Unlike Gauss's, it stays exact for a power of a ramp from zero.
_STEPS = np.linspace(-3.15, 3.15, 43)
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.cosh(_STEPS) * _NODES * _NODES[::-1]
_WEIGHTS /= _WEIGHTS.sum()
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Profile:
    """Segments in order. Stresses are (segments, stresses), and differ at the ends of a ramp."""

    lengths: Floats
    first: Floats
    last: Floats

    @property
    def ends(self) -> Floats:
        return np.cumsum(self.lengths)

    def covers(self, times: Floats) -> Flags:
        return np.asarray(times * (1 - _ROUNDING) <= self.ends[-1])

    def segment_at(self, times: Floats) -> Indices:
        """A time on a boundary belongs to the segment that ends there."""
        return np.searchsorted(self.ends, times * (1 - _ROUNDING))

    def elapsed(self, times: Floats) -> Floats:
        """How far into its segment each time is."""
        return np.asarray(times - np.append(0, self.ends)[self.segment_at(times)])

    def stresses_at(self, times: Floats) -> Floats:
        """
        >>> ramp = Profile(np.array([10.0, 10]), np.array([[2.0], [4]]), np.array([[2.0], [8]]))
        >>> ramp.stresses_at(np.array([10.0, 15])).ravel()
        array([2., 6.])
        """
        index = self.segment_at(times)
        share = np.minimum(self.elapsed(times) / self.lengths[index], 1)
        return np.asarray(self.first[index] + share[:, None] * (self.last - self.first)[index])


@dataclass(frozen=True)
class Stepped:
    """Life data whose rows follow profiles. Build one with `stepped`.

    A piece is a whole segment, or the part of one up to a row's time. Its age is a sum over its
    nodes, of which a hold has one.
    """

    sample: Sample
    """The real times. A row's terms are those of the stress at which it was last seen."""
    nodes: Sample
    """Of which only the terms and the offset count. The offset includes the node's weight."""
    first_nodes: Indices
    """Of each piece. Piece 0 is empty."""
    whole: Indices
    """(profiles, segments): the piece of each segment, after one that is empty."""
    before: Indices
    """(2, rows): for a start and an end, the last whole segment, in the flattened `whole`."""
    partial: Indices
    """(2, rows): the piece from there to the time."""
    reach: Floats
    """The terms at both ends of every segment, where those are finite."""
    has_ramp_from_zero: bool

    def holding(self, constants: Mapping[int, float]) -> Self:
        """With the constants of some columns of the terms known."""
        return replace(
            self,
            sample=self.sample.holding(constants),
            nodes=self.nodes.holding(constants),
            reach=np.delete(self.reach, list(constants), axis=1),
        )

    def log_ages(self, constants: Floats) -> tuple[Floats, Floats]:
        """At the start and at the end of each row, for each row of `constants`."""
        at_nodes = -constants @ self.nodes.terms.T - self.nodes.offset
        pieces = np.logaddexp.reduceat(at_nodes, self.first_nodes, axis=1)
        sums = np.logaddexp.accumulate(pieces[:, self.whole], axis=2).reshape(len(pieces), -1)
        ages = np.logaddexp(sums[:, self.before], pieces[:, self.partial])
        return ages[:, 0], np.where(self.sample.failed, ages[:, 1], np.inf)

    def at_constant_stress(self, constants: Floats) -> Sample:
        """The times that would age each unit as much, all at the stress where it was last seen."""
        own = self.sample.terms @ constants + self.sample.offset
        start, end = (
            np.exp(np.minimum(age[0] + own, 600)) for age in self.log_ages(constants[None])
        )
        return replace(self.sample, start=start, end=np.where(self.sample.failed, end, np.inf))


def stepped(
    sample: Sample, follows: Indices, profiles: Sequence[Profile], design: Design
) -> Stepped:
    """`follows` has the number of each row's profile, which must cover its times, or `CONSTANT`."""
    pieces = _Pieces(sample.terms.shape[1], design)
    whole = np.zeros((len(profiles), 1 + max(len(p.lengths) for p in profiles)), np.intp)
    before, partial = np.zeros((2, 2, len(follows)), np.intp)
    for number, profile in enumerate(profiles):
        whole[number, 1 : 1 + len(profile.lengths)] = pieces.add(
            profile.lengths, profile.first, profile.last
        )
    exact = sample.start == sample.end
    for side, times in enumerate((sample.start, sample.end)):
        timed = (times > 0) & np.isfinite(times) & ~(exact & bool(side))
        rows = timed & (follows == CONSTANT)
        partial[side, rows] = pieces.holds(times[rows], sample.terms[rows], sample.offset[rows])
        for number, profile in enumerate(profiles):
            at = times[rows := timed & (follows == number)]
            index = profile.segment_at(at)
            before[side, rows] = number * whole.shape[1] + index
            partial[side, rows] = pieces.add(
                profile.elapsed(at), profile.first[index], profile.stresses_at(at)
            )
    before[1, exact], partial[1, exact] = before[0, exact], partial[0, exact]

    first, last = (np.vstack([getattr(p, end) for p in profiles]) for end in ("first", "last"))
    reach, offset = pieces.design(np.vstack([first, last]))
    is_zero = np.isinf(offset)
    from_zero = bool((is_zero[: len(first)] != is_zero[len(first) :]).any())
    return Stepped(sample, *pieces.done(), whole, before, partial, reach[~is_zero], from_zero)


class _Pieces:
    def __init__(self, terms: int, design: Design) -> None:
        self._design = design
        self._terms, self._offsets = [np.zeros((1, terms))], [np.array([np.inf])]
        self._sizes = [1]

    def design(self, stresses: Floats) -> tuple[Floats, Floats]:
        """Zero stress under a power law adds no age, whatever the exponent."""
        with np.errstate(all="ignore"):
            terms, offset = self._design(stresses)
            idle = ~np.isfinite(terms.sum(axis=1) + offset)
        return np.where(idle[:, None], 0, terms), np.where(idle, np.inf, offset)

    def holds(self, lengths: Floats, terms: Floats, offset: Floats) -> Indices:
        return self._store(terms, offset - np.log(lengths), len(lengths), 1)

    def add(self, lengths: Floats, first: Floats, last: Floats) -> Indices:
        numbers, ramps = np.empty(len(lengths), np.intp), (first != last).any(axis=1)
        numbers[~ramps] = self.holds(lengths[~ramps], *self.design(first[~ramps]))
        along = first[ramps, None] * _NODES[::-1, None] + last[ramps, None] * _NODES[:, None]
        terms, offset = self.design(along.reshape(-1, first.shape[1]))
        weights = np.outer(lengths[ramps], _WEIGHTS).ravel()
        numbers[ramps] = self._store(terms, offset - np.log(weights), len(along), len(_NODES))
        return numbers

    def _store(self, terms: Floats, offset: Floats, count: int, size: int) -> Indices:
        self._terms.append(terms)
        self._offsets.append(offset)
        self._sizes += [size] * count
        return np.arange(len(self._sizes) - count, len(self._sizes))

    def done(self) -> tuple[Sample, Indices]:
        none = np.empty(0)
        nodes = Sample(none, none, none, np.vstack(self._terms), np.concatenate(self._offsets))
        return nodes, np.cumsum([0, *self._sizes[:-1]])
