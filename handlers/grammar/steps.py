"""Stress profiles as typed: `steps="up: 600@105 300@125..150; down: 200@150 900@105"`."""

import re
from dataclasses import dataclass

from handlers.grammar.at_words import AtWord, read_each, separated
from handlers.grammar.numbers import unit_of
from handlers.grammar.units import StressKind
from handlers.reply.errors import Problem, UserError, excerpt

KEY = "steps"
MOST_PROFILES = 50
MOST_SEGMENTS = 1000
_LIKE = "250@85, or for a ramp 600@85..150"
_SPACES_WITHIN = re.compile(r"\s*(@|\.\.)\s*|(?<=\d) (?=[^\W\d]|[°%])")


@dataclass(frozen=True)
class Segment:
    """A length, and each stress at its start and at its end. None of them has been read yet."""

    length: str
    first: tuple[str, ...]
    last: tuple[str, ...]

    @classmethod
    def of(cls, length: str, stresses: list[str]) -> "Segment":
        """A stress that is a range is a straight ramp. An end with no unit has the other's."""
        ranges = [re.split(r"\.{2,3}", stress) for stress in stresses]
        if not all(len(ends) <= 2 and all(ends) for ends in ranges):
            raise ValueError("a ramp needs two ends, as in 600@85..150.")
        units = [unit_of(ends[0]) or unit_of(ends[-1]) for ends in ranges]
        first, last = (
            tuple(e[side] + u * (not unit_of(e[side])) for e, u in zip(ranges, units, strict=True))
            for side in (0, -1)
        )
        return cls(length, first, last)


@dataclass(frozen=True)
class StepProfile:
    """`kinds` has the kind of each stress where a table's headers tell it."""

    name: str
    segments: tuple[Segment, ...]
    kinds: tuple[StressKind, ...] = ()


def read_steps(text: str) -> tuple[StepProfile, ...]:
    """
    >>> read_steps("up: 250 h @ 2V, 600@4..7V")[0].segments[1]
    Segment(length='600', first=('4V',), last=('7V',))
    """
    profiles = []
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        name, _, rest = part.partition(":") if ":" in part else ("", "", part)
        words = (word.strip(",") for word in _SPACES_WITHIN.sub(r"\1", rest).split())
        segments = read_each(separated(filter(None, words)), _segment, KEY, _LIKE)
        profiles.append(StepProfile(name.strip(), tuple(segments)))
    return checked(profiles)


def _segment(word: AtWord) -> Segment:
    if word.label:
        raise ValueError("put a semicolon before the name of each further profile.")
    return Segment.of(word.amount, list(word.stresses))


def checked(profiles: list[StepProfile]) -> tuple[StepProfile, ...]:
    """Refuses too many, and those that could not be told apart."""
    names = [profile.name.casefold() for profile in profiles]
    segments = [len(profile.segments) for profile in profiles]
    if len(profiles) > MOST_PROFILES or sum(segments) > MOST_SEGMENTS:
        fault = (
            f"There are {sum(segments):,} segments in {len(profiles):,} profiles, and the limits "
            f"are {MOST_SEGMENTS:,} and {MOST_PROFILES}. Write a run of small steps as one ramp."
        )
    elif not segments or 0 in segments:
        fault = f"A profile has no segments. Give each a length and a stress, as in {_LIKE}."
    elif len(names) > 1 and "" in names:
        fault = 'Name each profile as the file does, as in steps="up: 600@105; down: 200@150".'
    elif twice := [p.name for p in profiles if names.count(p.name.casefold()) > 1]:
        fault = f"Two profiles are named {excerpt(twice[0])}. Give each a name of its own."
    else:
        return tuple(profiles)
    raise UserError(Problem(fault, KEY))
