"""Gives each stress of a model its column, and puts the column and the use value in one unit."""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.life.arrays import Floats
from handlers.data.table.log import listed, quoted
from handlers.data.table.stress_values import StressColumn
from handlers.grammar import quantities as kinds
from handlers.grammar.units import Measured, read_measured
from handlers.models import laws
from handlers.models.definitions import Stress
from handlers.models.model import Model
from handlers.reply.errors import Problem, UserError


@dataclass(frozen=True)
class Matched:
    """Each stress of a model with its column."""

    model: Model
    """With its use values in the units of `values`."""
    columns: dict[Stress, StressColumn]
    values: dict[Stress, Floats]
    notes: tuple[str, ...]
    ignored: tuple[str, ...]
    """Headers of the columns that vary, but have no law in the model."""

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.columns[stress].header for stress in self.model.spec.stresses)

    def table(self, rows: int) -> Floats:
        """(rows, stresses)"""
        return np.reshape(list(self.values.values()), (len(self.values), rows)).T


def match(model: Model, available: tuple[StressColumn, ...]) -> Matched:
    columns: dict[Stress, StressColumn] = {}
    # Those with the fewest choices go first, so that a power law on any stress takes what is left.
    for stress in sorted(model.spec.stresses, key=lambda s: (len(s.columns), not s.header)):
        taken = [id(column) for column in columns.values()]
        columns[stress] = _column(stress, [c for c in available if id(c) not in taken], model)
    values: dict[Stress, Floats] = {}
    notes: list[str] = []
    for stress in model.spec.stresses:
        model, values[stress] = _in_one_unit(model, stress, columns[stress], notes)
        if values[stress].min() <= stress.lowest:
            raise UserError(
                f"{quoted(columns[stress].header)} holds {values[stress].min():g}, and this law "
                f"needs a {stress.name} above {stress.lowest:g}. Leave that level out with "
                f"omit={columns[stress].values.min():g}, or name another model."
            )
    used = [id(column) for column in columns.values()]
    ignored = tuple(c.header for c in available if id(c) not in used and varies(c))
    return Matched(model, columns, values, tuple(notes), ignored)


def _column(stress: Stress, free: list[StressColumn], model: Model) -> StressColumn:
    fitting = [column for column in free if column.kind in stress.columns]
    fitting = [c for c in fitting if re.search(stress.header, c.header, re.IGNORECASE)]
    if stress is not laws.ANY_STRESS:
        fitting = [column for column in fitting if column.kind != "other"] or fitting
    fitting = list(filter(varies, fitting)) or fitting
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        text = (
            f"{listed([quoted(column.header) for column in fitting])} could each be the "
            f"{stress.name} of {model.spec.name}. Keep one, with stresscol=."
        )
        raise UserError(Problem(text, "stresscol"))
    key = {laws.TEMPERATURE: "tempcol", laws.HUMIDITY: "rhcol"}.get(stress, "stresscol")
    text = (
        f"{model.spec.name} needs a column of test {stress.name}, and I found none. Add one, "
        f"name it with {key}=, or fit one population with the model none."
    )
    if stress is laws.ANY_STRESS and any(column.kind == "temperature" for column in free):
        text = "A power of a temperature depends on where its scale starts. Use arrhenius and tuse."
    raise UserError(Problem(text, key))


def _in_one_unit(
    model: Model, stress: Stress, column: StressColumn, notes: list[str]
) -> tuple[Model, Floats]:
    if stress.kind is kinds.ANY_STRESS:
        return _in_the_columns_unit(model, stress, column, notes)
    if column.kind not in ("voltage", "other"):
        return model, column.values
    if not column.unit:
        notes.append(f"{quoted(column.header)} names no unit, so I read it in {stress.unit}.")
        return model, column.values
    try:
        size = stress.kind.read(f"1{column.unit}")
    except ValueError:
        raise UserError(
            f"{quoted(column.header)} is in {quoted(column.unit)}, and {model.spec.name} works "
            f"in {stress.unit}. Convert the column, or use the model power, which takes any unit."
        ) from None
    return model, column.values * size


def _in_the_columns_unit(
    model: Model, stress: Stress, column: StressColumn, notes: list[str]
) -> tuple[Model, Floats]:
    key, own = stress.use_key, model.unit(stress)
    unit, values = column.unit, column.values
    if column.kind == "humidity":
        unit, values = "%", (100 * values).round(9)
    if key in model.values:
        typed = next(given.typed for given in model.inputs if given.key == key)
        try:
            if column.kind == "humidity":
                model = model.at(**{key: round(100 * kinds.HUMIDITY.read(typed), 9)})
            elif column.kind == "swing":
                model = model.at(**{key: kinds.SWING.read(typed)})
            elif own and unit:
                model = model.at(**{key: Measured(model.values[key], own).to(unit)})
            elif own:
                notes.append(f"{quoted(column.header)} names no unit, so I read it in {own}.")
        except ValueError as error:
            raise UserError(Problem(f"{key}={typed} {error}", key)) from None
    return replace(model, units={**model.units, stress.name: unit or own}), values


def written(model: Model, stress: Stress, value: float) -> str:
    """A stress for a command text, without the column's unit if a command could not read it."""
    if stress.kind is not kinds.ANY_STRESS:
        return model.write(stress, value)
    bare = kinds.NUMBER.write(value)
    try:
        same = read_measured(bare + model.unit(stress)) == Measured(float(bare), model.unit(stress))
    except ValueError:
        same = False
    return bare + model.unit(stress) * same


def varies(column: StressColumn) -> bool:
    return bool(column.values.min() < column.values.max())
