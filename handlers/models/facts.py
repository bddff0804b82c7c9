"""What replies say about a model."""

import math
from collections.abc import Iterator

from handlers.models.laws import TEMPERATURE
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.answer import Fact

_LIKELY_SAMPLE_SIZE = 20


def kelvin_facts(model: Model) -> Iterator[Fact]:
    keys = (TEMPERATURE.use_key, TEMPERATURE.test_key)
    if shown := [figures.kelvin(model.values[key]) for key in keys if key in model.values]:
        only = "Use temperature" if TEMPERATURE.use_key in model.values else "Test temperature"
        yield Fact("Temperatures" if len(shown) > 1 else only, " → ".join(shown))


def share_facts(model: Model) -> Iterator[Fact]:
    """Each stress's factor and, where all of them accelerate, its share of the log of the AF."""
    factors = model.factors
    if len(factors) < 2:
        return
    has_shares = min(factors.values()) >= 1 and model.af > 1
    parts = [
        f"{name} {figures.factor(factor)}"
        + (f" ({math.log(factor) / math.log(model.af):.0%})" if has_shares else "")
        for name, factor in factors.items()
    ]
    yield Fact("Factors (share of log AF)" if has_shares else "Factors", " · ".join(parts))


def range_facts(model: Model) -> Iterator[Fact]:
    """The AF at both ends of the ranges that were typed, or that a reference gives."""
    if model.ranges and (spread := model.sensitivity()):
        yield Fact(
            spread.label, f"AF {figures.factor(spread.low)} to {figures.factor(spread.high)}"
        )


def model_notes(model: Model) -> Iterator[str]:
    n = model.values.get("n", 0.0)
    if n >= _LIKELY_SAMPLE_SIZE and float(n).is_integer():
        yield f"n={n:.0f} was read as the model's exponent. The sample size is units."
