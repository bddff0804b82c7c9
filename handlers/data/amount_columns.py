"""Which column of a profile holds the amount, and which the stresses."""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from engine.life.arrays import Floats
from handlers.data.table.cells import numbers, parts
from handlers.data.table.headings import heading, stress_unit_in, time_unit_in, words_of
from handlers.data.table.table import Column, Table
from handlers.grammar.units import PERIODS, degree_scale, is_unit, stress_unit, time_unit
from handlers.reply import figures
from handlers.reply.errors import UserError, excerpt

_TOO_HOT_FOR_A_MISSION = 500
_PERIOD = re.compile(r"(?:/|\bper\b|\beach\b)\s*([a-z]+)", re.IGNORECASE)
_SHARE = re.compile(r"%|\b(?:share|percent|percentage|fraction|proportion)\b", re.IGNORECASE)
_LABELS = {"", "no", "nr", "row", "step", "segment", "phase", "label"}


class Role(IntEnum):
    """The amounts by preference, then the stresses in the order that the models take them."""

    TIME = 1
    SHARE = 2
    SWING = 3
    TEMPERATURE = 4
    HUMIDITY = 5
    OTHER_STRESS = 6
    CYCLE_RATE = 7
    LABEL = 8
    UNKNOWN = 9
    SURPLUS = 10


_OF_KIND = {"swing": Role.SWING, "temperature": Role.TEMPERATURE, "humidity": Role.HUMIDITY}


@dataclass(frozen=True)
class TypedColumn:
    """A column with its role."""

    column: Column
    role: Role
    unit: str = ""
    """For the cells that have none of their own."""
    period: str = ""
    """Such as `/year`, where the amounts repeat."""


def type_columns(table: Table) -> list[TypedColumn]:
    """Raises UserError where the amount cannot be told from the stresses."""
    if not table.has_header:
        return _without_headers(table.columns)
    typed = list(map(_by_header, table.columns))
    for each in (each for each in typed if each.role is Role.UNKNOWN):
        raise UserError(
            f"I can't tell what the column {excerpt(each.column.header)} holds. Leave it out, or "
            "head it with a quantity, such as Hours, Share (%), Temperature (°C) or Stress (V)."
        )
    amounts = sorted((each for each in typed if each.role <= Role.SHARE), key=lambda t: t.role)
    if not amounts:
        raise UserError("No column holds a time or a share. Head one Hours, Cycles or Share (%).")
    rivals = [excerpt(each.column.header) for each in amounts if each.role is amounts[0].role]
    if len(rivals) > 1:
        raise UserError(f"{figures.listed(rivals)} could each be the time. Keep one column.")
    for each in amounts[1:]:
        shares, times = (v / (v.sum() or 1) for v in map(_values, (each.column, amounts[0].column)))
        if np.abs(shares - times).max() >= 0.02:
            raise UserError(
                f"The column {excerpt(each.column.header)} is not each row's share of the time. "
                "Leave it out, or head it with a stress, such as Humidity (%)."
            )
    return typed


def _by_header(column: Column) -> TypedColumn:
    per = _PERIOD.search(column.header)
    period = f"/{per[1].lower()}" if per and per[1].lower() in PERIODS else ""
    header = _PERIOD.sub("", column.header) if period else column.header
    words, says = words_of(header).split(), heading(header)
    if not any(map(parts, column.sample)):
        return TypedColumn(column, Role.LABEL)
    if not header:
        return TypedColumn(column, Role.SURPLUS)
    if says.kind == "humidity" or (_SHARE.search(header) and says.kind == "other"):
        in_percent = re.search("%|(?i:percent)", header) or _values(column).max() > 1
        role = Role.HUMIDITY if says.kind == "humidity" else Role.SHARE
        return TypedColumn(column, role, "%" if in_percent else "fraction")
    if says.kind in _OF_KIND or words in (["t"], ["c"], ["f"], ["k"]):
        scale = stress_unit_in(header)
        return TypedColumn(
            column, _OF_KIND.get(says.kind, Role.TEMPERATURE), scale.name if scale else ""
        )
    if {"dwell", "frequency", "rate"} & set(words):
        return TypedColumn(column, Role.CYCLE_RATE, time_unit_in(header) * ("dwell" in words))
    if says.role == "stress":
        return TypedColumn(column, Role.OTHER_STRESS, says.unit if is_unit(says.unit) else "")
    if says.role == "time" or "annual" in words:
        # A unit that is not known is passed on, to be refused with the word that it is in.
        bracketed = re.search(r"[(\[]([^)\]\s]+)[)\]]", header)
        unit = says.unit or (bracketed[1] if bracketed else "")
        return TypedColumn(column, Role.TIME, unit, period or "/y" * ("annual" in words))
    is_label = says.role == "label" or " ".join(words) in _LABELS
    return TypedColumn(column, Role.LABEL if is_label else _by_cells(column))


def _without_headers(columns: list[Column]) -> list[TypedColumn]:
    """Bare numbers are never told apart by their order alone."""
    roles = {column: _by_cells(column) for column in columns}
    numeric = [column for column in columns if roles[column] is not Role.LABEL]
    times, shares, bare = (
        [column for column in numeric if roles[column] is role]
        for role in (Role.TIME, Role.SHARE, Role.UNKNOWN)
    )
    large = [column for column in bare if _values(column).max() > _TOO_HOT_FOR_A_MISSION]
    units = {}
    if times:
        amount = times[0]
    elif shares and (shares[0] is numeric[0] or len(numeric) == 2 or not bare):
        amount = shares[0]
    elif len(bare) == 1 and len(numeric) > 1:
        amount = bare[0]
    elif len(large) == 1 and (large[0] is numeric[0] or len(numeric) == 2):
        amount = large[0]
        # Time came second on the belief that the first is a temperature: other laws must refuse.
        units = {numeric[0]: "C"} if amount is not numeric[0] else {}
    else:
        raise UserError(
            "I can't tell which column is the time. Add a header row, such as hours, °C, "
            "or give the cells their units."
        )
    for column in numeric:
        if column is amount:
            roles[column] = Role.SHARE if column in shares else Role.TIME
        elif bare or column in times:
            roles[column] = Role.OTHER_STRESS
        elif column in shares:
            roles[column] = Role.HUMIDITY
    return [TypedColumn(column, role, units.get(column, "")) for column, role in roles.items()]


def _by_cells(column: Column) -> Role:
    found = [cell for cell in map(parts, column.sample) if cell]
    if not found:
        return Role.LABEL
    unit = next((cell.after for cell in found if cell.after), "")
    if unit in ("", "k"):
        return Role.UNKNOWN
    if unit == "%":
        return Role.SHARE
    if time_unit(unit.partition("/")[0]) and not stress_unit(unit):
        return Role.TIME
    if degree_scale(unit) is not None:
        return Role.TEMPERATURE
    return Role.HUMIDITY if "rh" in unit.lower() else Role.OTHER_STRESS


def _values(column: Column) -> Floats:
    return np.nan_to_num(numbers(column.cells, ".").values)
