"""Finds the table of stress profiles that ALTA and JMP keep beside the life data.

It may have a sheet or a file of its own, or lie under or beside the data.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from engine.life.arrays import Floats
from handlers.data.table.cells import is_value, numbers
from handlers.data.table.decimal_mark import decimal_mark
from handlers.data.table.grid import NO_CELL, Grid
from handlers.data.table.headings import heading, stress_unit_in, time_unit_in, words_of
from handlers.data.table.limits import HEAD_ROWS
from handlers.data.table.log import Log
from handlers.data.table.table import Column
from handlers.data.table.times import read_times
from handlers.grammar.numbers import unit_of
from handlers.grammar.steps import KEY, MOST_SEGMENTS, Segment, StepProfile, checked
from handlers.reply.errors import Problem, UserError

_TELLING = ("segment", "pattern", "profile", "step", "duration")
_ROLES = {
    "name": re.compile(r"(?:stress |step )?(?:profile|pattern)(?: id| name)?"),
    "number": re.compile(r"(?:step|segment)(?: no| nr| number| id)?"),
    "length": re.compile(
        r"(?:segment |step )?(?:duration|length|hold)\b.*|(?:segment|step) time.*"
    ),
    "start": re.compile(r"(?:segment |step )?(?:start|from|begin)\b.*"),
    "end": re.compile(r"(?:segment |step )?(?:end|to|until)\b.*"),
    "remark": re.compile(r"notes?|comments?|remarks?|description"),
}
_RAMP_END = re.compile(r"\b(?:end|to)\b")


def take_profiles(grids: list[Grid]) -> tuple[list[Grid], tuple[StepProfile, ...]]:
    """The grids without their tables of profiles, and those profiles."""
    rest, tables = [], []
    for whole in grids:
        grid = whole
        while place := next(_places(grid), None):
            rows, across = place
            columns = [
                Column(i + 1, grid.columns[i][rows.start], grid.columns[i][rows][1:])
                for i in across
            ]
            tables.append((grid, grid.rows[rows][1:], columns))
            grid = _without(grid, rows, across)
        if len(grid.rows):
            rest.append(grid)
    # A lone table is life data, whatever its headers.
    if not (tables and any(map(_has_times, rest))):
        return grids, ()
    found = [
        profile
        for grid, rows, columns in tables
        for profile in _profiles(columns, Log(rows), grid, is_only=len(tables) == 1)
    ]
    return rest, checked(found)


def _has_times(grid: Grid) -> bool:
    """Whether a header of times stands over a number, as none does in the notes above a table."""
    pairs = (pair for column in grid.columns for pair in pairwise(column[:HEAD_ROWS]))
    return any(is_value(below) and heading(top).role in ("time", "start") for top, below in pairs)


def _role(header: str) -> str:
    if heading(header).role == "stress" or words_of(header) == "level":
        return "stress"
    words = words_of(header)
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(words)), "")


def _places(grid: Grid) -> Iterator[tuple[slice, range]]:
    """The rows, from the header on, and the columns of each table of profiles."""
    size = len(grid.rows)
    near_an_end = np.union1d(np.arange(size)[:HEAD_ROWS], np.arange(size)[-2 * MOST_SEGMENTS :])
    for index, column in enumerate(grid.columns):
        cells = np.strings.lower(column[near_an_end])
        telling = np.any([np.strings.find(cells, word) >= 0 for word in _TELLING], axis=0)
        for top in near_an_end[telling & (np.strings.str_len(cells) < 40)].tolist():
            if not _role(column[top]):
                continue
            gaps = [i for i, cell in enumerate([*grid.row(top), ""]) if cell in ("", NO_CELL)]
            left = max((i + 1 for i in gaps if i < index), default=0)
            across = range(left, min(i for i in gaps if i > index))
            roles = [_role(grid.columns[i][top]) for i in across]
            if all(roles) and "stress" in roles and {"length", "end"} & set(roles):
                timed = grid.columns[across[roles.index("end" if "end" in roles else "length")]]
                beyond = next((r for r in range(top + 1, size) if not is_value(timed[r])), size)
                if beyond > top + 1 and _is_no_life_data(grid, top, beyond, across):
                    yield slice(top, beyond), across


def _is_no_life_data(grid: Grid, top: int, beyond: int, across: range) -> bool:
    """Life data can have the same headers, but goes on past a survivor's empty end."""
    goes_on = beyond < len(grid.rows) and any(is_value(grid.columns[i][beyond]) for i in across)
    # A sheet of durations and stresses alone is as likely another lot's failures.
    names = " ".join([grid.sheet, *(grid.columns[i][top] for i in across)]).lower()
    return not goes_on and (not grid.sheet or any(word in names for word in _TELLING[:-1]))


def _without(grid: Grid, rows: slice, across: range) -> Grid:
    columns = [column.copy() for column in grid.columns]
    for index in across:
        columns[index][rows] = ""
    kept = np.any([(column != "") & (column != NO_CELL) for column in columns], axis=0)
    columns = [column[kept] for column in columns]
    while columns and np.isin(columns[-1].tolist(), ["", NO_CELL]).all():
        columns.pop()
    return replace(grid, rows=grid.rows[kept], columns=columns)


def _profiles(columns: list[Column], log: Log, grid: Grid, *, is_only: bool) -> list[StepProfile]:
    by_role = {_role(column.header): column for column in columns}
    timed = [by_role[role] for role in ("length", "end", "start") if role in by_role]
    stresses = [column for column in columns if _role(column.header) == "stress"]
    decimal = decimal_mark([*timed, *stresses], grid.separator, log)
    unit = time_unit_in(timed[0].header) or None
    times = {_role(c.header): read_times(c, decimal, unit) for c in timed}

    cells = by_role["name"].cells.tolist() if "name" in by_role else [""] * len(log.rows)
    # A name is often written once, at its first segment.
    first_name = "" if is_only else grid.sheet
    _, *names = accumulate(cells, lambda above, cell: cell or above, initial=first_name)
    firsts = [c for c in stresses if not _RAMP_END.search(words_of(c.header))] or stresses
    texts = [_stress_texts(first, stresses, decimal, log) for first in firsts]
    lengths = np.empty(len(names))
    for name in set(names):
        rows = np.array(names) == name
        lengths[rows] = _lengths({role: found.values[rows] for role, found in times.items()})
    log.reject(~(lengths > 0), "the segment has no length, or starts where the last did not end")
    if log.faults:
        raise UserError(Problem(f"In the table of profiles, {' '.join(log.faults)}", KEY))
    own = next(iter(times.values())).unit or ""
    segments = [
        Segment.of(f"{length:.12g}{own}", list(row))
        for length, *row in zip(lengths, *texts, strict=True)
    ]
    return [
        StepProfile(
            name,
            tuple(s for s, its in zip(segments, names, strict=True) if its == name),
            tuple(column.heading.kind for column in firsts),
        )
        for name in dict.fromkeys(names)
    ]


def _lengths(times: dict[str, Floats]) -> Floats:
    """NaN for a segment that leaves a gap, or overlaps the one before."""
    if "end" not in times:
        return times["length"]
    starts = np.append(0, times["end"][:-1])
    return np.where(np.isclose(times.get("start", starts), starts), times["end"] - starts, np.nan)


def _stress_texts(first: Column, stresses: list[Column], decimal: str, log: Log) -> list[str]:
    """As they would be typed. A later column of the same stress has the ends of ramps."""
    ends = [
        column
        for column in stresses
        if column.heading.kind == first.heading.kind and _RAMP_END.search(words_of(column.header))
    ]
    stated = stress_unit_in(first.header)
    unit = stated.name if stated else first.heading.unit
    sides = []
    for side, column in enumerate((first, *ends, first)[:2]):
        cells = column.cells.copy()
        cells[:] = [
            (cell or own).split("..")[-side] for cell, own in zip(cells, first.cells, strict=True)
        ]
        values = numbers(cells, decimal).values
        log.reject(np.isnan(values), f"{column} is not a number", column.cells)
        sides.append([f"{v:.12g}{unit_of(c) or unit}" for v, c in zip(values, cells, strict=True)])
    return [f"{start}..{end}" for start, end in zip(*sides, strict=True)]
