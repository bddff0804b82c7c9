"""Decides which readings are of one unit, where names may start again at each level."""

from bisect import bisect
from dataclasses import replace
from functools import reduce

import numpy as np

from engine.life.arrays import Flags, Floats, Indices
from engine.life.sample import distinct_rows
from handlers.data.readings.columns import Roles
from handlers.data.readings.data import ReadingData
from handlers.data.table.log import listed, quoted
from handlers.grammar.statement import Token
from handlers.reply.answer import Caution
from handlers.reply.errors import Choice, Problem, UserError, excerpt


def with_units(data: ReadingData, roles: Roles, kept: Flags, *, is_told: bool) -> ReadingData:
    """`data` has a unit for each reading. `kept` are its rows among those of the columns."""
    if not roles.unit:
        return data
    columns = [replace(column, cells=column.cells[kept]) for column in roles.unit]
    names = reduce(lambda joined, cells: joined + " " + cells, (c.cells for c in columns))
    name = np.unique(names, return_inverse=True)[1]
    table = np.column_stack([name, *(stress.values for stress in data.stresses)])
    table = table[_own_aged_row(table, data.time > 0)]
    unit = distinct_rows(table)[1]
    stresses = (replace(s, values=table[:, n]) for n, s in enumerate(data.stresses, 1))
    data = replace(data, unit=unit, names=names, stresses=tuple(stresses))
    if data.units > name.max() + 1:
        _refuse_changing_stress(data, name)
        data = data.noting(
            "Names start again at each level, so I took each level's as other units."
        )
    if is_told or _count(unit, data.time) >= 0.9 * len(unit):
        return data
    _ask_about_repeats(data, roles, kept)
    text = (
        "Some units have several readings at one time, and I took them as repeats. If they are "
        "of different units, give each its own name."
    )
    return replace(data, warnings=(*data.warnings, Caution("repeated-readings", text)))


def _count(*columns: Floats | Indices) -> int:
    return len(distinct_rows(np.column_stack(columns).astype(float))[0])


def _own_aged_row(table: Floats, aged: Flags) -> Indices:
    """A reading at time 0 may give any stress, so it takes that of its unit's next reading."""
    source, key = np.arange(len(table)), distinct_rows(table)[1]
    by_name: dict[float, list[int]] = {}
    for row in np.flatnonzero(aged).tolist():
        by_name.setdefault(table[row, 0], []).append(row)
    for row in np.flatnonzero(~np.isin(key, key[aged])).tolist():
        if rows := by_name.get(table[row, 0]):
            source[row] = rows[min(bisect(rows, row), len(rows) - 1)]
    return source


def _refuse_changing_stress(data: ReadingData, name: Indices) -> None:
    """A name that started again would have some time twice, such as its time 0."""
    is_one_unit = _count(name, data.time) == len(name)
    if is_one_unit and ((data.time == 0).any() or 2 * data.units > len(name)):
        spread = np.bincount(name[np.unique(data.unit, return_index=True)[1]])
        raise UserError(
            f"Unit {quoted(data.names[name == spread.argmax()][0])} is at more than one stress. "
            "Each unit must stay at one: give the set point, and not the measured stress. "
            "If each row is another specimen, add unitcol=none.",
            choices=[Choice("Each row is a specimen", "unitcol=none")],
        )


def _ask_about_repeats(data: ReadingData, roles: Roles, kept: Flags) -> None:
    """Where another column tells them apart, they may be other units or other measurements."""
    for column in roles.rest:
        values, which = np.unique(column.cells[kept], return_inverse=True)
        if len(values) <= data.units and _count(data.unit, data.time, which) >= 0.95 * len(which):
            own = roles.unit[0].number
            choices = [
                Choice("Different units", f"unitcol={column.number}+{own}"),
                Choice(
                    f"Keep only {excerpt(values[0])}",
                    str(Token("only", f"{column.number}:{values[0]}")),
                ),
                Choice("Repeated readings", f"unitcol={own}"),
            ]
            ways = listed([f"{each.keys} ({each.label.lower()})" for each in choices], "or")
            text = f"Units have several readings at one time, which differ in {column}. Add {ways}."
            raise UserError(Problem(text, "unitcol"), choices=choices)
