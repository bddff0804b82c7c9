"""Other plans near the solved one: units against test length and allowed failures."""

import math
from typing import Any

from engine.demonstration import ReliabilityTarget, Target, units_needed
from handlers.commands.plan.request import PlanRequest
from handlers.commands.plan.solving import Plan
from handlers.reply import figures
from handlers.reply.answer import Table

_USUAL_RELIABILITIES = (0.9, 0.95, 0.99)
_IMPOSSIBLE = "–"

Option = dict[str, Any]


def trade_off(request: PlanRequest, plan: Plan) -> tuple[tuple[Table, ...], list[Option]]:
    """The table, and its cells as the `options` of the results."""
    length, units, target = plan.length, plan.units, request.target
    if length is None or not (target or request.mission):
        return (), []
    grid = _Grid(request, plan)
    if target is None:
        title, first = "Units needed to demonstrate a reliability", "Reliability"
        for r in _USUAL_RELIABILITIES:
            usual = ReliabilityTarget(r, (request.mission or 0) * request.duty, request.beta)
            grid.add_units(figures.percent(r), usual, length, r=r)
    elif "units" in plan.solved or units is None:
        title, first = "Units needed", "Test"
        for other in (length / 2, length, length * 2):
            grid.add_units(plan.conversion.given(other), target, other)
    else:
        title, first = "Test length needed", "Units"
        for count in sorted({math.ceil(units / 2), units, units * 2}):
            grid.add_lengths(target, count)
    columns = (first, *(figures.counted(failures, "failure") for failures in grid.allowed))
    is_aside = request.is_aging_study and target is None
    return (Table(title, columns, tuple(grid.rows), detail=is_aside),), grid.options


class _Grid:
    def __init__(self, request: PlanRequest, plan: Plan) -> None:
        self.conversion = plan.conversion
        self.length_key = plan.model.spec.length_key
        self.confidence = request.tail_confidence
        self.allowed = sorted({0, 1, 2, request.failures})
        self.rows: list[tuple[str, ...]] = []
        self.options: list[Option] = []

    def add_units(self, label: str, target: Target, length: float, **shows: float) -> None:
        cells, aging = [label], self.conversion.aging(length)
        for failures in self.allowed:
            units = units_needed(target, aging=aging, failures=failures, confidence=self.confidence)
            cells.append(f"{units:,}" if units else _IMPOSSIBLE)
            if units:
                self.options.append(
                    {"units": units, self.length_key: length, "failures": failures} | shows
                )
        self.rows.append(tuple(cells))

    def add_lengths(self, target: Target, units: int) -> None:
        cells = [f"{units:,}"]
        for failures in self.allowed:
            if failures >= units:
                cells.append(_IMPOSSIBLE)
                continue
            aging = target.aging_needed(units=units, failures=failures, confidence=self.confidence)
            length = self.conversion.length_for(aging)
            cells.append(self.conversion.required(length))
            self.options.append({"units": units, self.length_key: length, "failures": failures})
        self.rows.append(tuple(cells))
