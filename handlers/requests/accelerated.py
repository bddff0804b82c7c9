"""The keys and warnings of every calculation that takes an acceleration model."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

from pydantic import Field

from engine.laws import ZERO_CELSIUS_IN_KELVIN
from handlers.grammar.quantities import Kind, Temperature
from handlers.models.cautions import af_cautions, input_cautions, limit_cautions, swing_cautions
from handlers.models.keys import Advanced, Only
from handlers.models.laws import TEMPERATURE
from handlers.models.model import Model
from handlers.models.references import look_up, misfit_test, misfits
from handlers.reply.answer import Caution
from handlers.requests.request import Calculation
from handlers.requests.rules import Rule, Rules

SHARE_OF_MELTING_POINT = 0.8

WITH_TEMPERATURE = Only(
    lambda spec: spec.has_temperature, "is a temperature limit, and this model has none."
)
IN_HOURS = Only(
    lambda spec: not spec.counts_cycles, "does not fit a cycling model. Give cycles= instead."
)
IN_CYCLES = Only(
    lambda spec: spec.counts_cycles, "is only for the cycling models. Give hours= instead."
)


def _reference(key: str, hint: str) -> Kind:
    return Kind(f"a {key}", hint, lambda name: look_up(key, name).name, str, str)


Limit = Annotated[Temperature | None, Advanced, WITH_TEMPERATURE]


class WithLimits(Calculation):
    """A calculation that warns when the test passes the part's temperature limits."""

    tmax: Limit = Field(
        None, title="Highest rated temperature", description="In °C. A hotter test gets a warning."
    )
    tg: Limit = Field(
        None,
        title="Glass transition temperature",
        description="In °C. A hotter test gets a warning.",
    )
    tmelt: Limit = Field(
        None, title="Melting point", description="The limit is 0.8 of it, in kelvin."
    )

    @property
    def limits(self) -> dict[str, float]:
        """The part's temperature limits in °C, by name."""
        limits = {"tmax": self.tmax, "tg": self.tg}
        if self.tmelt is not None:
            in_kelvin = SHARE_OF_MELTING_POINT * (self.tmelt + ZERO_CELSIUS_IN_KELVIN)
            limits[f"{SHARE_OF_MELTING_POINT} of tmelt"] = in_kelvin - ZERO_CELSIUS_IN_KELVIN
        return {name: limit for name, limit in limits.items() if limit is not None}


class Accelerated(WithLimits):
    """A calculation whose model's keys a reference entry can fill."""

    rules: ClassVar[Rules] = (Rule(misfits), Rule(misfit_test))

    mechanism: Annotated[str, _reference("mechanism", "mobile-ions"), Advanced] = Field(
        "", title="Failure mechanism", description="Fills the constants."
    )
    test: Annotated[str, _reference("test", "thb"), Advanced] = Field(
        "", title="Standard test", description="Fills the test's conditions."
    )

    def cautions(self, model: Model) -> Iterator[Caution]:
        """The warnings that follow from a model with all of its values known."""
        yield from input_cautions(model)
        yield from af_cautions(model.af)
        yield from swing_cautions(model)
        if TEMPERATURE.test_key in model.values:
            yield from limit_cautions(model.values[TEMPERATURE.test_key], self.limits)
