"""Reads a table that has a column of times for each level."""

import numpy as np

from handlers.data.life.hints import Hints
from handlers.data.table.cells import is_value
from handlers.data.table.grid import texts
from handlers.data.table.headings import time_unit_in
from handlers.data.table.labels import LEVEL, level_headers, levels_in
from handlers.data.table.limits import check_rows
from handlers.data.table.log import listed, named
from handlers.data.table.table import Column, Table
from handlers.reply.errors import Choice, Problem, UserError


def stacked(table: Table, hints: Hints) -> Table:
    """A table with a column of times for each level, as one with a row for each unit."""
    places = level_headers([column.header for column in table.columns])
    levels = [table.columns[place] for place in places]
    if hints.layout == "wide" and not levels:
        levels = [c for c in table.columns if is_value(c.header) or levels_in(c.header)]
    if hints.layout == "long" or not levels:
        _ask_if_levels_are_bare(table, hints)
        return table
    filled = [column.cells != "" for column in levels]
    sizes = [int(which.sum()) for which in filled]
    check_rows(sum(sizes))
    pairs = list(zip(levels, filled, strict=True))
    units = {time_unit_in(column.header) for column in levels} - {""}
    if len(units) > 1:
        raise UserError("The columns of times are in different units. Put them all in one.")
    times = np.concatenate([column.cells[which] for column, which in pairs])
    labels = np.repeat(texts([column.header for column in levels]), sizes)
    columns = [Column(1, f"Time ({units.pop()})" if units else "Time", times)]
    columns.append(Column(2, LEVEL, labels))
    notes = [f"Read {listed([str(column) for column in levels])} as the times at each level."]
    for column, which in pairs:
        if not which.any():
            notes.append(f"{column} has no times.")
        elif (gaps := ~which & (table.rows < table.rows[which].max())).any():
            notes.append(f"{column} is empty in {named(table.rows[gaps])}.")
    if others := [column for column in table.columns if column not in levels]:
        if any(column.heading.role in ("time", "start") and column.is_numeric for column in others):
            raise UserError(
                "The table has times down its side and levels across its top, so its cells are "
                "counts or measurements. Write it as Start, End, Count and the stress, with End "
                "empty for the survivors."
            )
        if any(column.heading.role in ("status", "count", "tally") for column in others):
            raise UserError(
                "The table has a column of times for each level, so I can't tell which times its "
                "status or count column belongs to. Delete it, and write a survivor as 1000+."
            )
        notes.append(f"Not used: {listed([str(column) for column in others])}.")
    rows = np.concatenate([table.rows[which] for which in filled])
    return Table(rows, columns, table.separator, (*table.notes, *notes))


def _ask_if_levels_are_bare(table: Table, hints: Hints) -> None:
    """A first row such as `85, 105, 125`, over columns that all look like times."""
    if table.has_header or hints.layout or hints.timecol or len(table.rows) < 3:
        return
    firsts = [column.cells[0] for column in table.columns]
    varied = [
        2 * len(set(c.sample)) > len(c.sample) or "+" in c.sample[-1]
        for c in table.columns
        if c.sample
    ]
    if len(firsts) > 1 and all(map(is_value, firsts)) and all(varied):
        raise UserError(
            Problem(
                f"Is the first row ({listed(firsts)}) the stress levels, each over its column of "
                "times? Add layout=wide if so, or layout=long if each row is one unit.",
                "layout",
            ),
            choices=[
                Choice("A column for each level", "layout=wide"),
                Choice("A row for each unit", "layout=long"),
            ],
        )
