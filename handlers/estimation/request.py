"""The keys of every calculation that measures a model's constants from a file."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field, SkipValidation, ValidationInfo, field_validator

from handlers.grammar.numbers import is_zero
from handlers.grammar.quantities import DURATION, Amount, Kind, Percentage, Probability, Share, Text
from handlers.models.model import Model
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.errors import Problem
from handlers.reply.records import DataFile
from handlers.requests.accelerated import Accelerated
from handlers.requests.rules import Given, Rule, Rules, at_most_one, excludes


def _mission(text: str) -> float:
    return 0.0 if is_zero(text) else float(DURATION.parse(text))


MISSION = Kind(DURATION.noun, DURATION.hint, _mission, DURATION.show)


def _lacks_use_stresses(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    uses = [stress.use_key for stress in spec.stresses]
    if given.keys() & {*uses, "mission", "age", "quantile"}:
        text = f"is missing: life at use needs {figures.listed(uses)}."
        yield from (Problem(f"{key} {text}", key) for key in uses if key not in given)


class Estimation(Accelerated):
    """A subclass declares `model` again, with the keys that it takes."""

    rules: ClassVar[Rules] = (
        at_most_one("mission", "age"),
        excludes("age", "duty"),
        Rule(_lacks_use_stresses),
    )

    model: SkipValidation[Model]
    data: DataFile
    mission: Annotated[float | None, MISSION] = Field(None, title="Field life, for the reliability")
    quantile: Percentage | None = Field(
        None, title="A further life quantile", description="1% gives B1 life."
    )
    omit: Text = Field(
        "", title="Levels to leave out", description="Such as 150, 150+175, or 85/35 for a pair."
    )
    only: Text = Field("", title="Rows to keep", description="A column and a value, as in Lot:A.")
    cl: Probability = Field(0.9, title="Confidence", description="Such as 90% or 95%.")
    sides: Literal[1, 2] = Field(2, title="Sides of the bounds")
    bounds: Literal["profile", "wald"] = Field(
        "profile", title="Kind of bounds", description="profile is likelihood-ratio."
    )
    duty: Share = Field(1.0, title="Duty", description="Share of the mission under the use stress.")
    age: Amount | None = Field(
        None,
        title="Age, for the reliability",
        description="In the file's own unit, such as cycles or km, in place of a mission.",
    )

    @field_validator("sides")
    @classmethod
    def _bounds_one_side(cls, sides: int, info: ValidationInfo) -> int:
        if sides == 1 and info.data.get("cl", 1) <= 0.5:
            raise ValueError("needs a cl above 50%: at or below that, it passes the estimate.")
        return sides

    @property
    def confidence_words(self) -> str:
        return f"{figures.percent(self.cl)}, {'one' if self.sides == 1 else 'two'}-sided"

    @property
    def has_prior(self) -> bool:
        return False
