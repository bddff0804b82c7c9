"""The keys of profile."""

from typing import Annotated

from pydantic import Field

from handlers.demonstration.prediction import Prediction
from handlers.demonstration.request import Cycles, Hours
from handlers.demonstration.segments import (
    PER_NEEDS_MISSION,
    SEGMENTS,
    in_every_segment,
    read_profile,
    unused_stresses,
)
from handlers.grammar.quantities import Duration
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.requests.rules import Rule


class ProfileRequest(Prediction):
    """Find the test that covers a mission profile, and which segments do the damage.

    A segment is 1000h@85, 60%@45 of the mission, or 8h/day@60. Further stresses follow in the
    model's order, as in @40/80%, or come from their use keys. For a cycling model a bare number
    counts cycles. A name may lead, as in idle:60%@45. Time that the segments leave out does not
    age the part. The limit is 200 segments.
    """

    rules = (Rule(unused_stresses, in_every_segment), PER_NEEDS_MISSION)

    main_keys = ("segments", "test", "mission", "hours", "cycles")

    model: Annotated[Model, ModelKeys(use="optional", af="unused")]
    segments: Annotated[tuple[str, ...], SEGMENTS] = Field(
        title="Segments",
        description="Such as 1000h@85 or 60%@45. In a form, rows from a spreadsheet work too.",
    )
    mission: Duration | None = Field(
        None, title="Field life to cover", description="Needed with shares or per. Such as 10y."
    )
    per: Duration | None = Field(
        None, title="The segments repeat every", description="1y if they are one year's worth."
    )
    hours: Hours = Field(
        None, title="Test time to check", description="In hours, or with a unit: 1000, 42d, 6w."
    )
    cycles: Cycles = Field(None, title="Test cycles to check", description="Such as 500.")

    def severity(self) -> float:
        return read_profile(self).required
