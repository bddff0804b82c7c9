"""The keys of profile."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

from pydantic import Field

from handlers.data.amounts import words_from_rows
from handlers.demonstration.request import Cycles, Hours
from handlers.grammar.at_words import at_word, separated
from handlers.grammar.quantities import Duration
from handlers.models.keys import Words
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply.errors import Problem
from handlers.requests.accelerated import Accelerated
from handlers.requests.rules import Given, Rule, needs

MOST_SEGMENTS = 200
KEY = "segments"
_ROWS = Words(read=partial(words_from_rows, most=MOST_SEGMENTS, key=KEY), takes_rows=True)


def _in_every_segment(given: Given, spec: ModelSpec) -> set[str]:
    """The use keys that no segment falls back on."""
    segments = map(at_word, separated(given.get(KEY, "").split()))
    fewest = min((len(segment.stresses) for segment in segments if segment.stresses), default=1)
    return {stress.use_key for stress in spec.stresses[:fewest]}


def _unused_stresses(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    for key in sorted(_in_every_segment(given, spec) & given.keys()):
        yield Problem(f"profile does not use {key}: each segment has its own. Remove it.", key)


class ProfileRequest(Accelerated):
    """Find the test that covers a mission profile, and which segments do the damage.

    A segment is 1000h@85, 60%@45 of the mission, or 8h/day@60. Further stresses follow in the
    model's order, as in @40/80%, or come from their use keys. For a cycling model a bare number
    counts cycles. A name may lead, as in idle:60%@45. Time that the segments leave out does not
    age the part. The limit is 200 segments.
    """

    rules = (
        Rule(_unused_stresses, _in_every_segment),
        needs("per", "mission", because="per repeats the segments over it."),
    )

    model: Annotated[Model, ModelKeys(use="optional", af="unused")]
    segments: Annotated[tuple[str, ...], _ROWS] = Field(
        title="Segments",
        description="Such as 1000h@85 or 60%@45. In a form, rows from a spreadsheet work too.",
    )
    mission: Duration | None = Field(
        None, title="Field life to cover", description="Needed with shares or per. Such as 10y."
    )
    per: Duration | None = Field(
        None, title="The segments repeat every", description="1y if they are one year's worth."
    )
    hours: Hours = Field(None, title="Test time to check")
    cycles: Cycles = Field(None, title="Test cycles to check")
