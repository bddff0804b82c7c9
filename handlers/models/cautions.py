"""The warnings about a model that many commands share."""

from collections.abc import Iterator, Mapping

from engine.laws import ZERO_CELSIUS_IN_KELVIN
from handlers.grammar.numbers import unit_of
from handlers.models.laws import EA, SWING, TEMPERATURE
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.answer import Caution
from handlers.reply.errors import Problem, UserError

HIGH_AF = 100
USUAL_EA_EV = (0.3, 1.5)
LIKELY_KELVIN = 250
COLDEST_CYCLE, WIDEST_CYCLE = -65, 250  # The widest standard test runs from −65 to 150 °C.
# Wald bounds need more failures than likelihood-ratio ones: see docs/fitting.md.
ENOUGH_FOR_WALD = 15


def af_cautions(af: float) -> Iterator[Caution]:
    if af < 1 - 1e-12:
        text = "The test is gentler than the field. Check that use and test are not swapped."
        yield Caution("af-below-one", text)
    if af > HIGH_AF * (1 + 1e-12):
        text = f"Above {HIGH_AF}×, confirm that the test and the field share a failure mechanism."
        yield Caution("af-high", text)


def ea_cautions(ea: float) -> Iterator[Caution]:
    low, high = USUAL_EA_EV
    if not low <= ea <= high:
        shown = figures.figure(ea, "down" if ea < low else "up")
        text = (
            f"Ea of {shown} eV is outside the usual {low} to {high} eV. Check its source and unit."
        )
        yield Caution("ea-unusual", text)


def kelvin_cautions(key: str, typed: str, celsius: float) -> Iterator[Caution]:
    if celsius >= LIKELY_KELVIN and not unit_of(typed):
        text = f"{key}={typed} was read as °C. If you meant kelvin, write {key}={typed}K."
        yield Caution("kelvin-suspected", text)


def input_cautions(model: Model) -> Iterator[Caution]:
    """About the values that were given, whatever is computed from them."""
    for given in model.inputs:
        if given.key == EA.key and given.key not in model.built_in:
            yield from ea_cautions(given.value)
        if given.key == TEMPERATURE.use_key:
            yield from kelvin_cautions(given.key, given.typed, given.value)


def limit_cautions(temperature: float, limits: Mapping[str, float]) -> Iterator[Caution]:
    passed = [
        f"{name} ({figures.celsius(limit)})"
        for name, limit in limits.items()
        if temperature > limit + 1e-9
    ]
    if passed:
        text = (
            f"{figures.celsius(temperature)} is above {figures.listed(passed)}, so parts may fail "
            "in ways that they would not in the field."
        )
        yield Caution("over-limit", text)


def swing_cautions(model: Model) -> Iterator[Caution]:
    """About a cycle's cold end. Raises UserError for one that lies below absolute zero."""
    swing, peak = (model.values.get(stress.test_key) for stress in (SWING, TEMPERATURE))
    if swing is None:
        return
    shown = f"A swing of {figures.celsius(swing)}"
    if peak is not None and peak - swing <= -ZERO_CELSIUS_IN_KELVIN:
        text = f"{shown} under a peak of {figures.celsius(peak)} would pass absolute zero."
        fix = "Give a smaller dtstress, or in a plan allow more cycles or units."
        raise UserError(Problem(f"{text} {fix}", SWING.test_key))
    if peak is not None and peak - swing < COLDEST_CYCLE:
        low = (
            f"under a peak of {figures.celsius(peak)} goes down to {figures.celsius(peak - swing)}"
        )
        yield Caution("swing-extreme", f"{shown} {low}, colder than the standard cycling tests.")
    elif peak is None and swing > WIDEST_CYCLE:
        text = f"{shown} is far wider than the standard cycling tests. Check that parts survive it."
        yield Caution("swing-extreme", text)
