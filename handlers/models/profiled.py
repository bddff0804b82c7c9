"""A model whose use conditions are a mission profile."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from engine.damage import overall_af
from handlers.models.definitions import Stress
from handlers.models.model import Model, Side
from handlers.reply.figures import six_digits


@dataclass(frozen=True)
class ProfiledModel(Model):
    """Its AF is summed over the segments afresh for any constants and any test."""

    lengths: tuple[float, ...] = ()
    segments: tuple[Model, ...] = ()
    """The model at each segment's stresses."""

    def at(self, **values: float) -> Self:
        segments = tuple(segment.at(**values) for segment in self.segments)
        return replace(self, values={**self.values, **values}, segments=segments)

    @cached_property
    def af(self) -> float:
        return overall_af(self.lengths, [segment.af for segment in self.segments])

    @property
    def factors(self) -> dict[str, float]:
        """Summed over segments, the AF of several stresses is no product of theirs."""
        names = list(self.segments[0].factors)
        return {names[0]: self.af} if len(names) == 1 else {}

    def use(self, stress: Stress) -> float:
        """That of the longest segment."""
        return self.segments[self.lengths.index(max(self.lengths))].use(stress)

    def solved(self, stress: Stress, af: float) -> Self:
        """The test stress multiplies every segment's AF alike, so one segment will do."""
        trial = self.at(**{stress.test_key: self.use(stress)})
        first = self.segments[0].solved(stress, af * trial.segments[0].af / trial.af)
        return self.at(**{stress.test_key: first.values[stress.test_key]})

    def conditions(self, side: Side) -> str:
        return "under this profile" if side == "use" else super().conditions(side)

    def working(self) -> list[str]:
        pairs = list(zip(self.lengths, self.segments, strict=True))
        parts = [f"{six_digits(length)} / {six_digits(each.af)}" for length, each in pairs[:4]]
        summed = " + ".join(parts + ["…"] * (len(pairs) > len(parts)))
        return [
            f"For each segment, {self.segments[0].working()[0]}",
            f"AF = {six_digits(sum(self.lengths))} / ({summed}) = {six_digits(self.af)}",
        ]
