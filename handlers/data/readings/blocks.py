"""Splits a sheet that has a block of rows for each level, as under a title of `85 °C`."""

import re
from collections.abc import Container
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from handlers.data.readings.time_headers import time_in
from handlers.data.table.cells import is_value
from handlers.data.table.grid import NO_CELL, Grid
from handlers.data.table.headings import heading
from handlers.data.table.labels import levels_in
from handlers.data.table.limits import HEAD_ROWS

_NOT_THE_TEST = re.compile(r"(?i)\b(?:use|field|max\w*|rated|measured|read|ambient|limit)\b")
_MOST_BLOCKS = 200


class Block(NamedTuple):
    """Rows with their header, and the text that names their level, if any does."""

    grid: Grid
    level: str


def blocks_of(grid: Grid) -> list[Block]:
    """A block starts at a title, or where the header's first words come again."""
    filled = np.sum([(cells != "") & (cells != NO_CELL) for cells in grid.columns], axis=0)
    short = np.flatnonzero(filled <= (3 if grid.separator == " " else 2)).tolist()
    worded = (row for row in short if not grid.columns[0][row].isdecimal())
    titles = {row: level for row in worded if (level := _title(grid.row(row)))}
    grid, corners = _without_corner_levels(grid, titles)
    starts = sorted({0, *titles, *corners, *_repeated_headers(grid, titles)})
    if len(starts) > _MOST_BLOCKS:
        starts, titles, corners = [0], {}, {}
    blocks, level, header = [], grid.sheet * bool(levels_in(grid.sheet)), list[int]()
    for first, beyond in pairwise([*starts, len(grid.rows)]):
        level = (titles | corners).get(first, level)
        rows = list(range(first + (first in titles), beyond))
        if rows and _is_header(grid.row(rows[0])):
            header = [rows[0]] if filled[rows[0]] > 1 else header
        else:
            rows = header + rows
        if any(any(map(is_value, grid.row(row))) for row in rows[1:HEAD_ROWS]):
            columns = [cells[rows] for cells in grid.columns]
            blocks.append(Block(replace(grid, rows=grid.rows[rows], columns=columns), level))
    return blocks or [Block(grid, "")]


def level_in(text: str) -> str:
    """The one level that a title or a header names, such as `85 °C 60 %`, or nothing."""
    levels = [] if _NOT_THE_TEST.search(text) else levels_in(text)
    is_one = len({unit.kind for _, unit in levels}) == len(levels)
    return " ".join(f"{number} {unit.name}" for number, unit in levels) if is_one else ""


def labelled_level(label: str, value: str) -> str:
    """A bare number after a label such as `Temp (°C)` is in that label's unit."""
    found = heading(label)
    if found.role != "stress" or levels_in(value) or not is_value(value):
        return level_in(value)
    usual = {"temperature": "C", "humidity": "%RH", "voltage": "V"}.get(found.kind, "")
    return level_in(f"{value} {found.unit or usual}")


def _title(row: list[str]) -> str:
    cells = [cell for cell in row if cell not in ("", NO_CELL)]
    if len(cells) == 2 and heading(cells[0]).role == "stress" and not levels_in(cells[0]):
        return labelled_level(*cells)
    is_data = len(cells) > 1 and is_value(cells[-1]) and not levels_in(cells[0])
    has_columns = any(heading(cell).role == "time" for cell in cells) and len(cells) > 1
    is_unit = re.fullmatch(r"\d+[A-Za-z]", cells[0]) and not cells[0].endswith("C") if cells else 0
    if is_data or has_columns or is_unit or (len(cells) > 1 and all(map(is_value, cells))):
        return ""
    text = " ".join(cells)
    return level_in(text) or labelled_level(*re.split(r"\s*[:=]\s*", text + ":", maxsplit=2)[:2])


def _without_corner_levels(grid: Grid, titles: Container[int]) -> tuple[Grid, dict[int, str]]:
    """A level may stand in a header's first cell, over the names of units or over times."""
    first, corners = grid.columns[0].copy(), {}
    top = next((i for i in range(len(first)) if all(grid.row(i)[:2])), len(first))
    if (
        top + 1 < len(first)
        and len(grid.columns) > 2
        and top not in titles
        and level_in(first[top])
    ):
        levels = {cell: level_in(cell) for cell in np.unique(first).tolist()}
        for row in np.flatnonzero(np.isin(first[:-1], [c for c in levels if levels[c]])).tolist():
            if not first[row + 1] or levels[first[row + 1]] or level_in(grid.columns[1][row]):
                return grid, {}  # A column or a row of levels.
            corners[row] = levels[first[row]]
            first[row] = "Unit" if time_in(grid.columns[2][row]) else "Time"
    return replace(grid, columns=[first, *grid.columns[1:]]), corners


def _is_header(row: list[str]) -> bool:
    """Or a line above one. It has a word that is no unit's name, or times with their unit."""
    words = [cell for cell in row if cell not in ("", NO_CELL) and not is_value(cell)]
    named = any(heading(word).role != "unknown" and not re.search(r"\d", word) for word in words)
    times = sum(time_in(cell) is not None and not cell.replace(".", "").isdecimal() for cell in row)
    return named or times > 1 or not any(map(is_value, row))


def _repeated_headers(grid: Grid, titles: Container[int]) -> list[int]:
    first = grid.columns[0]
    for row in range(min(len(first), HEAD_ROWS)):
        if (
            row not in titles
            and heading(first[row]).role != "unknown"
            and _is_header(grid.row(row))
        ):
            same = np.flatnonzero(first == first[row])[1 : _MOST_BLOCKS + 2].tolist()
            return [each for each in same if each - 1 not in titles]
    return []
