"""A calculation that rests on a model's constants, and takes fitted ones on their safe side."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Annotated, Literal, Self

from pydantic import Field, SkipValidation

from engine.estimates import rescaled_bound
from handlers.grammar.fitted import CONFIDENCE, SHAPE, Fitted
from handlers.models.definitions import Constant
from handlers.models.keys import Advanced
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.answer import Input
from handlers.reply.errors import Choice, Problem, UserError
from handlers.requests.accelerated import Accelerated

_BETA = Constant("beta", "Weibull shape", SHAPE, None, math.log, math.exp)
Ends = Mapping[str, tuple[float, ...]]


class Prediction(Accelerated):
    """After `derived`, its model and its shape hold the values that the answer uses."""

    model: SkipValidation[Model] = Field(default_factory=Model)
    carry: Annotated[Literal["bound", "estimate"], Advanced] = Field(
        "bound",
        title="Value to take for fitted constants",
        description="bound is the safe side. estimate claims no confidence in them.",
    )
    estimates: SkipValidation[Mapping[str, float]] = Field(default_factory=dict)
    """By key, the estimate of each constant that came from a fit."""

    @property
    def tail_confidence(self) -> float:
        """The one-sided confidence of each bound."""
        return CONFIDENCE

    def severity(self) -> float:
        """How unfavourable the answer is. Of several possible, the most severe is given."""
        return -self.model.af

    def derived(self) -> Self:
        values = {**self.model.values, "beta": getattr(self, "beta", 1.0)}
        constants = (*self.model.spec.constants, _BETA)
        fitted = {c: v for c in constants if isinstance(v := values.get(c.key), Fitted)}
        if not fitted:
            return self
        marked = self.model_copy(update={"estimates": {c.key: float(v) for c, v in fitted.items()}})
        if self.carry == "estimate":
            return marked
        try:
            return marked._worst({c.key: tuple(self._bounds(c, v)) for c, v in fitted.items()})
        except UserError as error:
            marked.severity()  # What the estimates are refused for is no fault of their bounds.
            text = (
                f"That is with the fitted {figures.listed(list(marked.estimates))} on the safe "
                "side. More data would narrow the bounds, and carry=estimate ignores them."
            )
            choice = Choice("Use the estimates", "carry=estimate")
            raise UserError(*error.problems, Problem(text, "carry"), choices=[choice]) from None

    def stated(self, inputs: tuple[Input, ...]) -> tuple[Input, ...]:
        """A fitted constant is reported at the value that was used."""
        used = self.fitted_as_used()
        return tuple(
            replace(given, value=used[given.key][0], shown=used[given.key][1])
            if given.key in used
            else given
            for given in inputs
        )

    def parts(self) -> list[tuple[str, "Prediction"]]:
        """The requests that the answer rests on, each with its mechanism's letter if it has one."""
        return [("", self)]

    def fitted_as_used(self) -> dict[str, tuple[float, str]]:
        """By key, each fitted constant's value here, and that in words."""
        values, used = {**self.model.values, "beta": getattr(self, "beta", 1.0)}, {}
        for constant in (c for c in (*self.model.spec.constants, _BETA) if c.key in self.estimates):
            value, estimate = float(values[constant.key]), self.estimates[constant.key]
            end = "lower" if value < estimate else "upper"
            side = f"{end} bound; estimate {figures.figure(estimate)}"
            shown = f"{figures.figure(value)} {constant.unit}".strip()
            used[constant.key] = value, f"{shown} ({'estimate' if value == estimate else side})"
        return used

    def at_estimates(self) -> Self:
        """The same request with each fitted constant at its estimate."""
        return self._at(self.estimates)

    def at_bad_end(self) -> Self | None:
        """The same at the worst ends of the constants' ranges, if any has one."""
        return self._worst(self.model.ranges) if self.model.ranges else None

    def _bounds(self, constant: Constant, value: Fitted) -> Iterator[float]:
        estimate, to = constant.to_coefficient(value), self.tail_confidence
        for end in map(constant.to_coefficient, (value.low, value.high)):
            bound = rescaled_bound(estimate=estimate, bound=end, confidence=CONFIDENCE, to=to)
            # A bound past zero leaves no acceleration: no stress is taken to lengthen life.
            crosses = constant is not _BETA and bound * estimate < 0
            yield constant.from_coefficient(0 if crosses else bound)

    def _worst(self, ends: Ends) -> Self:
        corners = (dict(zip(ends, corner, strict=True)) for corner in product(*ends.values()))
        return max(map(self._at, corners), key=lambda request: request.severity())

    def _at(self, values: Mapping[str, float]) -> Self:
        constants = {key: value for key, value in values.items() if key != "beta"}
        shape = {"beta": values["beta"]} if "beta" in values else {}
        return self.model_copy(update={"model": self.model.at(**constants), **shape})
