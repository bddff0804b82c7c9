"""A mission profile: its segments, and the test that does the same damage."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Protocol, Self

from engine.cycling import cycles_in
from engine.damage import equivalent_stress, lengths_in_test
from handlers.data.amounts import words_from_rows
from handlers.grammar.at_words import AtWord, at_word, part, read_each, separated
from handlers.grammar.numbers import is_zero, unit_of
from handlers.grammar.quantities import AMOUNT, DURATION, SHARE
from handlers.grammar.units import PERIODS, is_unit
from handlers.models.definitions import Stress
from handlers.models.keys import Words
from handlers.models.laws import FREQUENCY
from handlers.models.model import Model
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError
from handlers.requests.rules import Given, needs

KEY = "segments"
MOST_SEGMENTS = 200
SEGMENTS = Words(read=partial(words_from_rows, most=MOST_SEGMENTS, key=KEY), takes_rows=True)
SLACK = 1e-9
"""What the rounding of floats can add to a sum of shares."""


@dataclass(frozen=True)
class Segment:
    """One part of a mission. `length`, in hours or cycles, and `hours` are over all of it."""

    word: AtWord
    length: float
    hours: float | None
    model: Model


@dataclass(frozen=True)
class Profile:
    """The segments of a mission, each with the model at its stresses."""

    segments: tuple[Segment, ...]

    @cached_property
    def damages(self) -> list[float]:
        """For each segment, the length of test that does its damage."""
        segments = self.segments
        return lengths_in_test([s.length for s in segments], [s.model.af for s in segments])

    @cached_property
    def required(self) -> float:
        return sum(self.damages)

    @cached_property
    def length(self) -> float:
        return sum(segment.length for segment in self.segments)

    @cached_property
    def hours(self) -> float | None:
        """None where a segment is a count of cycles."""
        known = [segment.hours for segment in self.segments if segment.hours is not None]
        return sum(known) if len(known) == len(self.segments) else None

    @property
    def af(self) -> float:
        return self.length / self.required

    def filled(self, mission: float | None) -> float:
        """The share of the mission that the segments fill, or 1 where that is not known."""
        known = self.hours / mission if mission and self.hours else 1
        return known if known < 1 - SLACK else 1

    def levels(self, stress: Stress) -> list[float]:
        return [segment.model.values[stress.use_key] for segment in self.segments]

    def equivalent(self, stress: Stress) -> float | None:
        terms = self.segments[0].model.terms(stress)
        return equivalent_stress(terms, levels=self.levels(stress), damages=self.damages)

    def at(self, **constants: float) -> Self:
        segments = (
            Segment(s.word, s.length, s.hours, s.model.at(**constants)) for s in self.segments
        )
        return replace(self, segments=tuple(segments))


class HasSegments(Protocol):
    """The keys that a profile is read from."""

    @property
    def model(self) -> Model: ...
    @property
    def segments(self) -> tuple[str, ...]: ...
    @property
    def mission(self) -> float | None: ...
    @property
    def per(self) -> float | None: ...


def in_every_segment(given: Given, spec: ModelSpec) -> set[str]:
    """The use keys that no segment falls back on."""
    segments = map(at_word, separated(given.get(KEY, "").split()))
    fewest = min((len(segment.stresses) for segment in segments if segment.stresses), default=1)
    return {stress.use_key for stress in spec.stresses[:fewest]}


def unused_stresses(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    for key in sorted(in_every_segment(given, spec) & given.keys()):
        yield Problem(f"A profile does not use {key}: each segment has its own. Remove it.", key)


PER_NEEDS_MISSION = needs("per", "mission", because="per repeats the segments over it.")


def read_profile(request: HasSegments) -> Profile:
    """Raises UserError for segments that cannot be read, or that pass the mission."""
    words = list(separated(request.segments))
    if len(words) > MOST_SEGMENTS:
        text = f"There are {len(words)} segments, and the limit is {MOST_SEGMENTS}."
        raise UserError(Problem(f"{text} Merge those at nearly the same stress.", KEY))
    segments = read_each(words, lambda word: _segment(request, word), KEY, "1000h@85 or 60%@45")
    profile = Profile(tuple(segments))
    if not profile.length:
        raise UserError(Problem("Every segment is empty. Give at least one some time.", KEY))
    if request.mission:
        _check_total(request, profile, request.mission)
    return profile


def _segment(request: HasSegments, word: AtWord) -> Segment:
    model = request.model.at(**_stresses(request.model, word))
    amount, repeats = _repeats(request, word.amount)
    counts_cycles, cycles_a_day = model.spec.counts_cycles, model.values.get(FREQUENCY.use_key)
    unit = unit_of(amount).lower()
    if is_zero(amount) and (not unit or is_unit(unit)):
        return Segment(word, 0, 0, model)
    if counts_cycles and unit in ("", "k", "cycle", "cycles"):
        # Cycles of different swings ride on one another, so a count takes up none of the mission.
        return Segment(word, part(AMOUNT.read, amount) * repeats, None, model)
    if unit == "%":
        hours = part(SHARE.read, amount) * _mission(request)
    else:
        hours = part(DURATION.read, amount) * repeats
    if not counts_cycles:
        return Segment(word, hours, hours, model)
    if not cycles_a_day:
        text = f"fuse is missing: {amount} is a time, so give the cycles a day in use."
        raise UserError(Problem(text, FREQUENCY.use_key))
    return Segment(word, cycles_in(hours, cycles_a_day=cycles_a_day), hours, model)


def _stresses(model: Model, word: AtWord) -> dict[str, float]:
    stresses, texts = model.spec.stresses, word.stresses
    if len(texts) > len(stresses):
        names = figures.listed([stress.name for stress in stresses])
        raise ValueError(f"It has {len(texts)} stresses, but {model.spec.name} takes {names}.")
    for stress in stresses[len(texts) :]:
        if stress.use_key not in model.values:
            raise ValueError(
                f"It has no {stress.name}. Add it after a /, or give {stress.use_key}."
            )
    return {
        stress.use_key: part(partial(model.read, stress), text)
        for stress, text in zip(stresses, texts, strict=False)
    }


def _repeats(request: HasSegments, amount: str) -> tuple[str, float]:
    """The amount without its own period, and how often it comes in the mission."""
    each, _, period = amount.rpartition("/")
    if period.lower() in PERIODS:
        return each, _mission(request) / PERIODS[period.lower()]
    return amount, _mission(request) / request.per if request.per else 1


def _mission(request: HasSegments) -> float:
    if request.mission is None:
        text = "mission is missing: shares and repeating segments are part of it."
        raise UserError(Problem(f"{text} Give one, such as mission=10y.", "mission"))
    return request.mission


def _check_total(request: HasSegments, profile: Profile, mission: float) -> None:
    share = sum(segment.hours or 0 for segment in profile.segments) / mission
    if share > 1 + SLACK:
        whole = f"per={figures.duration(request.per)}" if request.per else "the mission"
        total = figures.figure(share * (request.per or mission), "up", digits=6)
        text = (
            f"The segments add up to {figures.figure(share * 100, 'up', digits=5)}% of {whole} "
            f"({total} h), which passes 100%. Shorten one, or check for one that is there twice."
        )
        raise UserError(Problem(text, KEY))
