"""Reads a stress column's values, in the units that `StressColumn` promises."""

from dataclasses import dataclass

import numpy as np

from engine.laws import ZERO_CELSIUS_IN_KELVIN
from engine.life.arrays import Floats
from handlers.data.table.cells import numbers
from handlers.data.table.headings import stress_unit_in
from handlers.data.table.log import Log, quoted
from handlers.data.table.table import Column
from handlers.grammar.units import (
    FAHRENHEIT_PER_KELVIN,
    Measured,
    StressKind,
    stress_unit,
    to_celsius,
)
from handlers.models.cautions import LIKELY_KELVIN
from handlers.reply.answer import Caution
from handlers.reply.errors import Problem, UserError

_DIGITS = 9
"""Converted values are rounded, so that 358.15 K is the same level as 85 °C."""

RowsIn = dict[str, list[int]]


@dataclass(frozen=True)
class StressColumn:
    """A stress column, with a value for each row. It may hold one level only.

    A temperature or a swing is in °C, and a humidity is a fraction. Any other stress is in the
    file's own `unit`, such as `kV`, which is empty where the file names none.
    """

    header: str
    kind: StressKind
    unit: str
    values: Floats


def read_stress(
    column: Column, kind: StressKind, decimal: str, tempunit: str | None, log: Log
) -> StressColumn:
    """Rows that cannot be read are rejected in the log."""
    found = numbers(column.cells, decimal)
    values, unit_kind = found.values, "temperature" if kind == "swing" else kind
    rows_in: RowsIn = {}
    for (before, after), rows in found.affixes.items():
        unit = stress_unit(after)
        if before or (kind != "other" and after != "°" and not (unit and unit.kind == unit_kind)):
            values[rows] = np.nan
        elif after != "°":
            rows_in.setdefault(unit.name if unit else after, []).extend(rows)
    log.reject(column.cells == "", f"{column} is empty")
    log.reject(np.isnan(values), f"{column} is not a number in its unit", column.cells)
    if unit_kind == "temperature":
        values, name = _celsius(column, kind, values, rows_in, tempunit, log), "°C"
    elif kind == "humidity":
        values, name = _fraction(column, values, rows_in, log), ""
    else:
        name = column.heading.unit or next(iter(rows_in), "")
        for other, rows in rows_in.items():
            values[rows] = np.round(values[rows] * unit_ratio(other, name), _DIGITS)
        log.reject(np.isnan(values), f"{column} is not in {name}", column.cells)
    return StressColumn(column.header or f"Column {column.number}", kind, name, values)


def _celsius(
    column: Column, kind: StressKind, values: Floats, rows_in: RowsIn, hint: str | None, log: Log
) -> Floats:
    told = stress_unit(hint) if hint else None
    if hint and not (told and told.kind == "temperature"):
        raise UserError(Problem(f"tempunit is {quoted(hint)}, but must be C, F or K.", "tempunit"))
    stated = told or stress_unit_in(column.header)
    unit = stated.name if stated and stated.kind == "temperature" else ""
    unit = unit or (next(iter(rows_in)) if len(rows_in) == 1 else "")
    units = np.full(len(values), unit or "C")
    for name, rows in rows_in.items():
        units[rows] = name
    if kind == "swing":
        return (values / np.where(units == "F", FAHRENHEIT_PER_KELVIN, 1.0)).round(_DIGITS)
    celsius: Floats = np.select([units == s for s in "CFK"], [to_celsius(values, s) for s in "CFK"])
    log.reject(
        celsius <= -ZERO_CELSIUS_IN_KELVIN, f"{column} is not above absolute zero", column.cells
    )
    if not unit and not rows_in:
        log.note(f"{str(column)[0].upper()}{str(column)[1:]} names no unit, so I read it as °C.")
    if not hint and log.kept.any():
        _check_scale(column, values[log.kept], set(np.unique(units)), log)
    return np.round(celsius, _DIGITS)


def _check_scale(column: Column, values: Floats, units: set[str], log: Log) -> None:
    if units == {"C"} and values.min() >= LIKELY_KELVIN:
        doubt = (
            f"is {LIKELY_KELVIN} or more. I read them as °C: if they are kelvin, add tempunit=K."
        )
    elif units == {"K"} and values.max() < 200:
        doubt = "is under 200. I read them as kelvin: if they are °C, add tempunit=C."
    else:
        return
    log.warnings.append(Caution("kelvin-suspected", f"Every temperature in {column} {doubt}"))


def _fraction(column: Column, values: Floats, rows_in: RowsIn, log: Log) -> Floats:
    percent = np.zeros(len(values), dtype=bool)
    percent[rows_in.get("%", [])] = True
    bare = ~percent & log.kept
    if (values[bare] > 1).any():
        if "%" not in column.header:
            mixed = bare & (values > 0) & (values < 1)
            log.reject(mixed, f"{column} is a fraction among percentages", column.cells)
        percent |= bare
    elif bare.any():
        log.note(f"Read {column} as fractions, so that 0.85 is 85% RH.")
    fraction: Floats = np.where(percent, values / 100, values).round(_DIGITS)
    log.reject((fraction < 0) | (fraction > 1), f"{column} is not from 0 to 100%", column.cells)
    return fraction


def unit_ratio(unit: str, to: str) -> float:
    try:
        return Measured(1, unit).to(to)
    except ValueError:
        return np.nan
