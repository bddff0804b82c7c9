"""Reads a column for each unit, beside a column of times."""

import re
from dataclasses import replace

import numpy as np

from handlers.data.readings.blocks import labelled_level, level_in
from handlers.data.readings.headers import filled, filled_down, is_unit_header, value_unit_in
from handlers.data.readings.hints import ReadingHints
from handlers.data.table.cells import is_value
from handlers.data.table.grid import NO_CELL, Grid, texts
from handlers.data.table.headings import heading
from handlers.data.table.labels import LEVEL, levels_in
from handlers.data.table.limits import HEAD_ROWS, check_rows
from handlers.data.table.log import listed
from handlers.data.table.table import Column, Table, without_asides
from handlers.reply.errors import UserError

_NEAR = 3  # rows above and below the header, in which to look for the units' levels


def by_unit_columns(grid: Grid, hints: ReadingHints) -> Table | None:
    """As a row for each reading: Time, Value and Unit, then the other columns."""
    top = next((i for i in range(min(len(grid.rows), HEAD_ROWS)) if _time_places(grid, i)), None)
    if top is None or hints.valuecol:
        return None
    timed = _time_places(grid, top)
    body = top + 1
    while body < len(grid.rows) and not is_value(grid.columns[timed[0]][body]):
        body += 1
    columns = [
        Column(place + 1, cells[top], cells[body:]) for place, cells in enumerate(grid.columns)
    ]
    table = without_asides(Table(grid.rows[body:], columns, grid.separator))
    rest = [c for c in table.columns if c.number - 1 not in timed and c.sample]
    units = [c for c in rest if c.is_numeric and _may_be_a_unit(c)]
    if not units or not (hints.layout == "wide" or _are_alike(units)):
        return None
    check_rows(len(table.rows) * len(units))

    near = [*range(max(top - _NEAR, 0), top), *range(top + 1, min(body, top + _NEAR))]
    levels = _levels(grid, near, units, timed)
    times = [
        table.columns[max((p for p in timed if p < c.number), default=timed[0])] for c in units
    ]
    if len({column.heading.unit for column in times}) > 1:
        raise UserError("The columns of times are in different units. Put them all in one.")
    headers = [column.header for column in units]
    names = [
        c.header if headers.count(c.header) == 1 else f"{c.header}, column {c.number}"
        for c in units
    ]
    unit = next(filter(None, map(value_unit_in, headers)), "")
    stacked = [
        Column(0, times[0].header, np.concatenate([column.cells for column in times])),
        Column(0, f"Value ({unit})" if unit else "Value", np.concatenate([c.cells for c in units])),
        Column(0, "Unit", np.repeat(texts(names), len(table.rows))),
        *(
            replace(c, cells=np.tile(filled_down(c).cells, len(units)))
            for c in rest
            if c not in units
        ),
    ]
    if any(levels):
        stacked.append(Column(0, LEVEL, np.repeat(texts(levels), len(table.rows))))
    note = f"Read each of {listed([str(column) for column in units])} as one unit."
    return Table(np.tile(table.rows, len(units)), stacked, grid.separator, (*table.notes, note))


def _time_places(grid: Grid, index: int) -> list[int]:
    row = grid.row(index)
    if sum(cell not in ("", NO_CELL) for cell in row) < 2:
        return []
    return [
        place
        for place, cell in enumerate(row)
        if not is_value(cell)
        and heading(cell).role == "time"
        and Column(0, cell, grid.columns[place][index + 1 :]).is_numeric
    ]


def _may_be_a_unit(column: Column) -> bool:
    """Not a stress or a label down the side, nor a summary of the other columns."""
    is_side = column.heading.role in ("stress", "label", "count") or is_unit_header(column.header)
    is_named = bool(re.search(r"\d|\s[A-Z]$", column.header))
    is_summary = re.match(r"(?i)(?:mean|av[ge]|median|min|max|st\w*d|sd|limit|spec)", column.header)
    return (is_named or not is_side) and not is_summary


def _are_alike(units: list[Column]) -> bool:
    """As U1, U2 or A, B are, and unlike the names of several measurements."""
    stems = {re.sub(r"\S*\d\S*|\b[A-Z]\b", "", column.header[:200]).strip() for column in units}
    return len(units) > 1 and len(stems) == 1


def _levels(grid: Grid, near: list[int], units: list[Column], timed: list[int]) -> list[str]:
    """From each unit's header, and from rows in which a level may be written once over several."""
    levels = ["" if re.fullmatch(r"\d+[AFKV]", c.header) else level_in(c.header) for c in units]
    for row in map(grid.row, near):
        label = next((cell for cell in row[: timed[0] + 1] if cell and not levels_in(cell)), "")
        found = [labelled_level(label, cell) for cell in row]
        reached = filled(texts(found))
        if len(set(found) - {""}) > 1 or not any(levels):
            levels = [
                f"{old} {reached[c.number - 1]}".strip()
                for old, c in zip(levels, units, strict=True)
            ]
    return levels
