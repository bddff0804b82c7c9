"""The keys of a fit."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SkipValidation, field_validator

from engine.life.posterior import Prior
from handlers.commands.fit.inference import model_for
from handlers.commands.fit.known import SHAPES, Known, prior_ends, take_known
from handlers.data.life.hints import Hints
from handlers.data.life.selection import Selection
from handlers.estimation.request import Estimation
from handlers.grammar.fitted import Shape
from handlers.grammar.quantities import (
    POSITIVE,
    TEXT,
    Positive,
    Text,
)
from handlers.grammar.statement import Statement
from handlers.models.laws import CONSTANT_KEYS
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.reply.answer import Input
from handlers.reply.errors import Problem, UserError
from handlers.requests.rules import at_most_one, excludes, needs

_SHAPE_OF = {"beta": "weibull", "sigma": "lognormal"}
_SHAPES = (0.01, 100)
_LONGEST_STEPS = 2500  # so that a form's field holds it


def _steps(text: str) -> str:
    if len(text) > _LONGEST_STEPS:
        raise ValueError(f"is over {_LONGEST_STEPS:,} characters. Put the profiles in a table.")
    return text


STEPS = replace(TEXT, parse=_steps)


class FitRequest(Estimation, Hints):
    """Fit failure data: the model's constants, and life at use, with bounds and plots.

    Attach a file, or paste rows under the command. The model is found from the columns if you
    name none. A constant or a shape that you give is held, and the rest are estimated.
    A range, as in ea=0.6..0.8, is a prior. steps, modes and groups fit a test with a changing
    stress, with several failure modes, or of several suppliers or designs.
    """

    rules = (
        at_most_one("beta", "sigma"),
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
        needs("without", "modes", because="without names failure modes, so name their column."),
        needs("baseline", "groups", because="baseline names a group, so name their column."),
    )
    # A channel's usual Ea is a guess, and must not quietly take the place of the measurement.
    never_carried_in = frozenset({*CONSTANT_KEYS, *_SHAPE_OF, "mechanism", "solder"})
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
    dist: Literal["weibull", "lognormal", "exponential", "auto"] = Field(
        "weibull", title="Life distribution", description="auto ranks the three by AIC."
    )
    steps: Annotated[str, STEPS] = Field(
        "",
        title="Stress profile",
        description="Each segment's length and stress, as in 250@85 100@105. 600@105..150 is a "
        "ramp. Name several as the file does: up: 600@105 300@125; down: 200@150 900@105.",
    )
    modes: Text = Field("", title="Column of failure modes", description="Fits each by itself.")
    without: Text = Field(
        "", title="Failure modes to design out", description="Join several with +."
    )
    groups: Text = Field(
        "", title="Column of groups to compare", description="Such as suppliers or designs."
    )
    baseline: Text = Field("", title="Group to compare with", description="The first, if empty.")
    beta: Shape | None = Field(
        None, title="Known Weibull shape", description="2 is held, and 1.5..3 is a prior."
    )
    sigma: Positive | None = Field(
        None, title="Known lognormal sigma", description="0.6 is held, and 0.4..0.8 is a prior."
    )

    known: SkipValidation[Known] = Known()

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        rest, known = take_known(statement)
        return rest, {"known": known}

    def derived(self) -> Self:
        """What has a prior, or a value for some modes only, is not held."""
        keys = self.known.typed
        of_modes = [str(keys[key]) for key in self.known.by_mode]
        of_modes += ["without"] * (self.without.lower() not in ("", "none"))
        if of_modes and not self.selection.modes:
            text = f"{of_modes[0]} names a failure mode. Add modes= with their column, or drop it."
            raise UserError(Problem(text, "modes"))
        if self.known.ranges and self.bounds == "wald":
            text = "A range is a prior, which gives credible bounds. Drop bounds=wald."
            raise UserError(Problem(text, "bounds"))
        values = {key: value for key, value in self.model.values.items() if key not in keys}
        dist = next((_SHAPE_OF[key] for key in SHAPES if key in keys), self.dist)
        model = replace(self.model, values=values)
        return self.model_copy(update={"model": model, "dist": dist}) if keys else self

    def stated(self, inputs: tuple[Input, ...]) -> tuple[Input, ...]:
        def as_typed(given: Input) -> Input:
            text = self.known.typed[given.key].value
            if span := self.known.ranges.get(given.key):
                title = given.title.removeprefix("Known ")
                shown = f"{span.start} to {span.end} (prior)"
                return replace(given, title=title, value=text, typed=text, shown=shown)
            return replace(given, value=text, typed=text, shown=text)

        return tuple(as_typed(each) if each.key in self.known.typed else each for each in inputs)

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
    def selection(self) -> Selection:
        return Selection.of(
            {key: getattr(self, key) for key in ("modes", "groups", "only", "steps")}
        )

    @cached_property
    def priors(self) -> dict[str, Prior]:
        """By key, for a constant's coefficient, or for the shape as it is quoted."""
        constants, priors = {c.key: c for c in self.model.spec.constants}, {}
        for key, span in self.known.ranges.items():
            constant = constants.get(key)
            ends = prior_ends(span, (constant.kind if constant else POSITIVE).read)
            low, high = sorted(map(constant.to_coefficient if constant else float, ends))
            if low <= 0:
                text = f"{span.token} is a lognormal prior, so it must not reach no acceleration."
                raise UserError(Problem(f"{text} Narrow it.", key))
            priors[key] = Prior(low, high)
        return priors

    @property
    def has_prior(self) -> bool:
        """For any constant or shape, of any mode."""
        return any(".." in token.value for token in self.known.typed.values())

    @property
    def sigma_prior(self) -> Prior | None:
        beta = self.priors.get("beta")
        return Prior(1 / beta.high, 1 / beta.low) if beta else self.priors.get("sigma")

    @property
    def known_sigma(self) -> float | None:
        return 1 / self.beta if self.beta and self.known_shape else self.known_shape

    @property
    def known_shape(self) -> float | None:
        """The beta or the sigma that is held."""
        return None if self.known.typed.keys() & SHAPES else self.beta or self.sigma
