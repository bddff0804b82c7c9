"""Reads a column of times: the numbers, their unit, and the marks that tell the outcome."""

import re
from dataclasses import dataclass

import numpy as np

from engine.life.arrays import Flags, Floats
from handlers.data.table.cells import MISSING, among, clock_hours, ends, numbers, parts
from handlers.data.table.headings import time_unit_in, unread_time_unit
from handlers.data.table.log import listed, quoted
from handlers.data.table.table import Column
from handlers.grammar.statement import Token
from handlers.grammar.units import HOURS_PER, TIME_UNITS, life_ratio, time_unit
from handlers.reply.errors import Choice, Problem, UserError

_ENDLESS = ["inf", "+inf", "infinity", "∞"]
_MARK = re.compile(r"\+|\*|\(?\b(?:S|C|F|(?i:susp\w*|cens\w*|surviv\w*|fail\w*))\b\)?")


@dataclass(frozen=True)
class Times:
    """A column of times, NaN where there is none. `since` is for `<168` and `168-500` alone."""

    values: Floats
    since: Floats
    survived: Flags
    failed: Flags
    empty: Flags
    unit: str | None


def common_unit(columns: list[Column], hint: str | None) -> str | None:
    """The unit of a bare number in the columns, if the user or a header gives one."""
    units = [unit for column in columns if (unit := _header_unit(column))]
    unread = next(filter(None, (unread_time_unit(column.header) for column in columns)), "")
    if hint is None:
        if unread and not units and not all(map(_cells_have_units, columns)):
            raise _which_unit(columns[0], unread)
        return units[0] if units else None
    if (told := time_unit(hint) or (unread if hint.lower() == unread.lower() else "")) == "":
        known = listed(list(dict.fromkeys(TIME_UNITS.values())), "or")
        raise UserError(Problem(f"timeunit is {quoted(hint)}, but must be {known}.", "timeunit"))
    if units and units[0] != told:
        text = f"The header gives the times in {units[0]}, not {told}. Leave timeunit out."
        raise UserError(Problem(text, "timeunit"))
    return told


def _cells_have_units(column: Column) -> bool:
    found = (parts(cell) for cell in column.sample)
    return all(cell and time_unit(_MARK.sub("", cell.after)) for cell in found)


def _which_unit(column: Column, word: str) -> UserError:
    own = str(Token("timeunit", word))
    text = (
        f"I don't know the unit {quoted(word)} of {column}. Add {own} to keep the lives in it, "
        "or say what they are in, such as timeunit=h or timeunit=cycles."
    )
    choices = [
        Choice(f"In {word}", own),
        *(Choice(f"In {u}", f"timeunit={u}") for u in ("h", "cycles")),
    ]
    return UserError(Problem(text, "timeunit"), choices=choices)


def _header_unit(column: Column) -> str:
    known = column.heading.role in ("time", "start")
    return column.heading.unit if known else time_unit_in(column.header)


def read_times(column: Column, decimal: str, unit: str | None) -> Times:
    """In `unit`, or else in the one that the header or the cells give."""
    cells, since = column.cells, np.full(len(column.cells), np.nan)
    found = numbers(cells, decimal)
    values, affixes = found.values, found.affixes
    odd = np.flatnonzero(np.isnan(values) & (cells != ""))
    if ranges := {row: pair for row in odd.tolist() if (pair := ends(cells[row]))}:
        rows, lows, cells = list(ranges), cells.copy(), cells.copy()
        lows[rows], cells[rows] = zip(*ranges.values(), strict=True)
        since[rows] = numbers(lows[rows], decimal).values
        found = numbers(cells, decimal)
        values, affixes = found.values, found.affixes
        values[rows] = np.where(np.isnan(since[rows]), np.nan, values[rows])
    rows_in: dict[str, list[int]] = {}
    for row in odd.tolist():
        if (hours := clock_hours(cells[row])) is not None:
            values[row] = hours
            rows_in.setdefault("h", []).append(row)
    survived, failed = np.zeros((2, len(cells)), dtype=bool)
    for (before, after), rows in affixes.items():
        marks = "".join(_MARK.findall(after)).lower()
        failed[rows] = "f" in marks
        survived[rows] = before in (">", "≥") or bool(marks and "f" not in marks)
        if before in ("<", "≤"):
            since[rows] = 0
        if name := _MARK.sub("", after).strip():
            rows_in.setdefault(time_unit(name) or "?", []).extend(rows)
    values[rows_in.pop("?", [])] = np.nan
    own = _header_unit(column) or unit or _unit_of_cells(column, values, rows_in)
    factors = np.full(len(cells), _factor(own, unit or own))
    for name, rows in rows_in.items():
        factors[rows] = _factor(name, unit or own)
    values[among(cells, _ENDLESS)] = np.inf
    return Times(
        values * factors, since * factors, survived, failed, among(cells, MISSING), unit or own
    )


def _factor(unit: str | None, to: str | None) -> float:
    """NaN between units that do not convert, which makes the row unreadable."""
    return life_ratio(unit, to) or np.nan


def _unit_of_cells(column: Column, values: Floats, rows_in: dict[str, list[int]]) -> str | None:
    if not rows_in:
        return None
    if sum(map(len, rows_in.values())) < (values > 0).sum():
        example = column.cells[next(iter(rows_in.values()))[0]]
        units = list(dict.fromkeys([*rows_in, "h"]))
        raise UserError(
            Problem(
                f"Some times in {column} have a unit ({quoted(example)}) and some have none. "
                f"Say what those are in: {listed([f'timeunit={unit}' for unit in units], 'or')}.",
                "timeunit",
            ),
            choices=[Choice(f"In {unit}", f"timeunit={unit}") for unit in units],
        )
    return "h" if len(rows_in) > 1 and rows_in.keys() <= HOURS_PER.keys() else next(iter(rows_in))
