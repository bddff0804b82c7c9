"""Decides which columns hold the times, the values and the units' names."""

from collections.abc import Sequence
from typing import NamedTuple

from handlers.data.readings.headers import is_unit_header
from handlers.data.readings.hints import ReadingHints
from handlers.data.table.cells import is_value
from handlers.data.table.labels import LEVEL
from handlers.data.table.log import listed
from handlers.data.table.naming import named_column, named_columns, which_column
from handlers.data.table.table import Column, Table
from handlers.reply.errors import Choice, Problem, UserError

NEEDED = (
    "I need the time on test, the value and the stress of each reading, under a header such as "
    "Unit, Hours, Temp (°C), Value."
)

_MOST_LEVELS = 8
_NO_VALUES = ("label", "count", "tally", "start")


class Roles(NamedTuple):
    """The columns of readings. `rest` may hold stresses."""

    time: Column
    value: Column
    unit: tuple[Column, ...]
    """Empty where each reading is of another specimen."""
    rest: list[Column]


def assign(table: Table, hints: ReadingHints, *, was_wide: bool) -> Roles:
    """A table that was wide starts with its time, its value, and its unit or row."""
    columns = table.columns
    if was_wide:
        time, value, own, *rest = columns
        named = _unit(rest, time, hints) if own.header == "Row" or hints.unitcol else ()
        unit = named or (() if _is_none(hints.unitcol) else (own,))
        return Roles(time, value, unit, [column for column in rest if column not in unit])
    given = {
        key: named_column(columns, key, name)
        for key in ("timecol", "valuecol", "tempcol", "rhcol")
        if (name := getattr(hints, key)) and not _is_none(name)
    }
    if len(set(given.values())) < len(given):
        raise UserError(f"Two of {listed(list(given))} name the same column. Give each its own.")
    taken = [*given.values(), *named_columns(columns, "stresscol", hints.stresscol or "none")]
    free = [column for column in columns if column not in taken]
    time = given.get("timecol") or _time(free)
    free = [column for column in free if column is not time]
    unit = _unit([c for c in columns if c in free or c in taken[len(given) :]], time, hints)
    if unit and not hints.unitcol and "valuecol" not in given and _measured(free) == [unit[0]]:
        unit = ()  # Whole numbers that happen to repeat.
    value = given.get("valuecol") or _value([column for column in free if column not in unit])
    return Roles(time, value, unit, [c for c in columns if c not in (time, value, *unit)])


def _is_none(hint: str | None) -> bool:
    return (hint or "").lower() == "none"


def _time(free: list[Column]) -> Column:
    numeric = [column for column in free if column.is_numeric]
    found = [column for column in numeric if column.heading.role == "time"]
    if len(found) == 1:
        return found[0]
    if len(numeric) < 2:
        raise UserError(f"I found no times with values beside them. {NEEDED}")
    raise which_column("Which column holds the time on test?", "timecol", found or numeric)


def _measured(free: list[Column]) -> list[Column]:
    """A stress is set to a few levels, and a measurement takes many values."""
    numeric = [c for c in free if c.is_numeric and c.heading.role not in _NO_VALUES]
    varied = [c for c in numeric if len(set(c.sample)) > 1 and not is_unit_header(c.header)]
    varied = [c for c in varied if not c.numbers_rows and c.header != LEVEL]
    varied = [c for c in varied if c.heading.kind not in ("temperature", "humidity")]
    many = [column for column in varied if len(set(column.sample)) > _MOST_LEVELS]
    return many or [column for column in varied if column.heading.role != "stress"] or varied


def _value(free: list[Column]) -> Column:
    found = _measured(free)
    if len(found) == 1:
        return found[0]
    if not found:
        text = f"I found no column of values that change. {NEEDED} For failure times, use fit."
        raise UserError(Problem(text, "valuecol"))
    question = which_column("Which column is the measurement that has a limit?", "valuecol", found)
    raise UserError(
        *question.problems,
        "If each column is one unit, add layout=wide.",
        choices=[*question.choices, Choice("Each is a unit", "layout=wide")],
    )


def _unit(free: list[Column], time: Column, hints: ReadingHints) -> tuple[Column, ...]:
    """By its header, or else a column whose values each come once at most of the times."""
    if hints.unitcol:
        return tuple(named_columns(free, "unitcol", hints.unitcol))
    varied = [column for column in free if len(set(column.sample)) > 1]
    if headed := [column for column in varied if is_unit_header(column.header)]:
        return (max(headed, key=lambda column: len(set(column.sample))),)
    stresses = [c for c in varied if c.heading.role == "stress" or c.header == LEVEL]
    stresses = [column for column in stresses if len(set(column.sample)) <= _MOST_LEVELS]
    for column in varied:
        is_whole = all(cell.isdecimal() or not is_value(cell) for cell in column.sample)
        if column.heading.role in ("unknown", "label") and column not in stresses and is_whole:
            units, rows = distinct([column, *stresses]), len(column.cells)
            each_once = distinct([column, time, *stresses]) >= 0.95 * rows
            if each_once and rows >= 1.8 * units and distinct([column]) > 2:
                return (column,)
    return ()


def distinct(columns: Sequence[Column]) -> int:
    """How many different rows these columns have."""
    return len(set(zip(*(column.cells.tolist() for column in columns), strict=True)))
