"""A mission profile in place of one use condition."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from engine.cycling import cycle_rate
from handlers.demonstration import segments as profiles
from handlers.demonstration.prediction import Prediction
from handlers.demonstration.segments import KEY
from handlers.grammar.quantities import Duration, Share
from handlers.models.keys import Advanced
from handlers.models.laws import FREQUENCY
from handlers.models.profiled import ProfiledModel
from handlers.models.spec import ModelSpec
from handlers.reply.errors import Problem
from handlers.requests.rules import Given, Rule, Rules, excludes


def _problems(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    if KEY in given and not spec.laws:
        yield Problem("Segments need a model, such as arrhenius, to sum their damage.", KEY)
    elif KEY in given:
        yield from profiles.unused_stresses(given, spec)
    elif "per" in given:
        yield Problem("per repeats a profile's segments. Give some, or drop it.", "per")


def _excluded(given: Given, spec: ModelSpec) -> set[str]:
    if KEY in given:
        return profiles.in_every_segment(given, spec)
    has_use = spec.stresses[0].use_key in given if spec.laws else "af" in given
    return {"per", KEY} if has_use else {"per"}


class OverProfile(Prediction):
    """Takes a profile's segments, so that a change of model or test sums their damage again."""

    rules: ClassVar[Rules] = (
        Rule(_problems, _excluded),
        profiles.PER_NEEDS_MISSION,
        excludes(KEY, "duty", otherwise="is in the segments already. Shorten those, and drop it."),
    )

    mission: Duration | None = Field(None, title="Field life to cover")
    duty: Annotated[Share, Advanced] = Field(
        1.0, title="Duty", description="Share of calendar time under the use stress."
    )
    segments: Annotated[tuple[str, ...], replace(profiles.SEGMENTS, must_hold="@"), Advanced] = (
        Field(
            (), title="Mission profile", description="In place of the use stress: 90%@25 10%@105."
        )
    )
    per: Annotated[Duration | None, Advanced] = Field(
        None, title="The profile repeats every", description="1y if it is one year's worth."
    )

    def derived(self) -> Self:
        if not self.segments:
            return super().derived()
        profile, model = profiles.read_profile(self), self.model
        values = dict(model.values)
        if model.spec.counts_cycles and (hours := profile.hours or self.mission):
            values[FREQUENCY.use_key] = cycle_rate(cycles=profile.length, hours=hours)
        own: dict[str, Any] = {f.name: getattr(model, f.name) for f in fields(model)}
        own["values"] = values
        profiled = ProfiledModel(
            **own,
            lengths=tuple(segment.length for segment in profile.segments),
            segments=tuple(segment.model for segment in profile.segments),
        )
        update = {"model": profiled, "duty": profile.filled(self.mission)}
        return super(OverProfile, self.model_copy(update=update)).derived()

    @property
    def assumed_duty(self) -> tuple[str, ...]:
        """The key to list as assumed: a profile leaves nothing to assume."""
        return () if self.segments else ("duty",)
