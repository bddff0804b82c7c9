"""The keys of a fit."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from handlers.commands.fit.inference import model_for
from handlers.data.life.hints import Hints
from handlers.grammar.fitted import Shape
from handlers.grammar.numbers import is_zero
from handlers.grammar.quantities import (
    DURATION,
    Amount,
    Kind,
    Percentage,
    Positive,
    Probability,
    Share,
    Text,
)
from handlers.models.laws import LAWS
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.errors import Problem
from handlers.reply.records import DataFile
from handlers.requests.accelerated import Accelerated
from handlers.requests.rules import Given, Rule, at_most_one, excludes

_SHAPE_OF = {"beta": "weibull", "sigma": "lognormal"}
_CONSTANTS = {t.constant.key for law in LAWS.values() for group in law.terms for t in group}
_SHAPES = (0.01, 100)


def _mission(text: str) -> float:
    return 0.0 if is_zero(text) else float(DURATION.parse(text))


MISSION = Kind(DURATION.noun, DURATION.hint, _mission, DURATION.show)


def _lacks_use_stresses(given: Given, spec: ModelSpec) -> Iterator[Problem]:
    uses = [stress.use_key for stress in spec.stresses]
    if given.keys() & {*uses, "mission", "age", "quantile"}:
        text = f"is missing: life at use needs {figures.listed(uses)}."
        yield from (Problem(f"{key} {text}", key) for key in uses if key not in given)


class FitRequest(Accelerated, Hints):
    """Fit failure data: the model's constants, and life at use, with bounds and plots.

    Attach a file, or paste rows under the command. The model is found from the columns if you
    name none. A constant or a shape that you give is held, and the rest are estimated.
    """

    rules = (
        at_most_one("beta", "sigma"),
        at_most_one("mission", "age"),
        *(excludes(key, "dist") for key in _SHAPE_OF),
        *(
            excludes(
                "dist",
                key,
                unless=dist,
                otherwise=f"is the {dist} shape. Drop it, or use dist={dist}.",
            )
            for key, dist in _SHAPE_OF.items()
        ),
        excludes("age", "duty"),
        Rule(_lacks_use_stresses),
    )
    # A channel's usual Ea is a guess, and must not quietly take the place of the measurement.
    never_carried_in = frozenset({*_CONSTANTS, *_SHAPE_OF, "mechanism", "solder"})
    main_keys = ("dist", "mission")

    model: Annotated[
        Model,
        ModelKeys(
            constants="optional",
            use="optional",
            test="unused",
            af="unused",
            optional=True,
            infer=model_for,
        ),
    ]
    data: DataFile
    dist: Literal["weibull", "lognormal", "exponential", "auto"] = Field(
        "weibull", title="Life distribution", description="auto ranks the three by AIC."
    )
    mission: Annotated[float | None, MISSION] = Field(None, title="Field life, for the reliability")
    quantile: Percentage | None = Field(
        None, title="A further life quantile", description="1% gives B1 life."
    )
    omit: Text = Field(
        "", title="Levels to leave out", description="Such as 150, 150+175, or 85/35 for a pair."
    )
    cl: Probability = Field(0.9, title="Confidence", description="Such as 90% or 95%.")
    sides: Literal[1, 2] = Field(2, title="Sides of the bounds")
    bounds: Literal["profile", "wald"] = Field(
        "profile", title="Kind of bounds", description="profile is likelihood-ratio."
    )
    beta: Shape | None = Field(
        None, title="Known Weibull shape", description="Held, and not fitted. Such as 2."
    )
    sigma: Positive | None = Field(
        None, title="Known lognormal sigma", description="Held, and not fitted. Such as 0.6."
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

    @field_validator("beta", "sigma")
    @classmethod
    def _possible_shape(cls, shape: float) -> float:
        if not _SHAPES[0] <= shape <= _SHAPES[1]:
            raise ValueError("is not a plausible shape. Give one from {} to {}.".format(*_SHAPES))
        return shape

    @property
    def hints(self) -> Hints:
        return Hints(**{name: getattr(self, name) for name in Hints.model_fields})

    @property
    def known_sigma(self) -> float | None:
        return 1 / self.beta if self.beta else self.sigma

    @property
    def confidence_words(self) -> str:
        return f"{figures.percent(self.cl)}, {'one' if self.sides == 1 else 'two'}-sided"
