"""The charts of af and plan."""

from collections.abc import Mapping

import numpy as np

from engine.demonstration import Target, units_needed
from handlers.demonstration.time_conversion import TimeConversion
from handlers.models.axes import stress_axis
from handlers.models.definitions import Stress
from handlers.models.laws import TEMPERATURE
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.chart import Axis, Band, Chart, Mark, Series

_POINTS = 60


def af_charts(model: Model, limits: Mapping[str, float]) -> list[Chart]:
    """AF against each test stress that differs from use, the others held at their test values."""
    moved = [
        stress
        for stress in model.spec.stresses
        if model.use(stress) != model.values[stress.test_key]
    ]
    return [_af_chart(model, stress, limits) for stress in moved or model.spec.stresses[:1]]


def _af_chart(model: Model, stress: Stress, limits: Mapping[str, float]) -> Chart:
    use, test = model.use(stress), model.values[stress.test_key]
    beyond = test + ((test - use) or abs(test) or 10) / 4
    beyond = min(max(beyond, (test + stress.lowest) / 2), stress.highest)
    along = np.linspace(use, beyond, _POINTS).tolist()
    models = [model.at(**{stress.test_key: value}) for value in along]
    bands = [band for each in models if (band := each.sensitivity())]
    chosen = f"{figures.factor(model.af)} at {model.show(stress, test)}"
    spread = model.sensitivity()
    assert spread is not None
    return Chart(
        f"af-{stress.name.replace(' ', '-')}",
        f"Acceleration factor against test {stress.name}",
        f"The acceleration factor is {chosen}. {spread.label}, it is "
        f"{figures.factor(spread.low)} to {figures.factor(spread.high)}.",
        stress_axis(model, stress, "Test"),
        Axis("Acceleration factor (×)", "log"),
        [
            Series(model.title, along, [each.af for each in models]),
            Series(chosen, [test], [model.af], "chosen"),
        ],
        [Band(spread.label, along, [b.low for b in bands], [b.high for b in bands])],
        [Mark(name, limit) for name, limit in limits.items() if stress is TEMPERATURE],
    )


def trade_off_chart(
    target: Target,
    goal: str,
    conversion: TimeConversion,
    *,
    length: float,
    units: int,
    failures: int,
    confidence: float,
) -> Chart:
    def needed(at: float, allowed: int) -> float:
        aging = conversion.aging(at)
        return units_needed(target, aging=aging, failures=allowed, confidence=confidence) or np.nan

    along = np.geomspace(length / 4, length * 4, _POINTS).tolist()
    curves = [
        Series(
            figures.counted(allowed, "failure"), along, [needed(x, allowed) for x in along], group=i
        )
        for i, allowed in enumerate(sorted({0, 1, 2, failures}))
    ]
    chosen = f"{figures.counted(units, 'unit')}, {conversion.required(length)}"
    return Chart(
        "plan",
        "Units against test length",
        f"Each curve shows {goal}. This plan is {chosen}, with "
        f"{figures.counted(failures, 'failure')} allowed; a longer test needs fewer units.",
        Axis(f"Test length of each unit ({conversion.test_unit})", "log"),
        Axis("Units", "log"),
        [*curves, Series(chosen, [length], [units], "chosen")],
    )
