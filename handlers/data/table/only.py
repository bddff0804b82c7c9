"""Keeps the rows that `only` names."""

import re
from dataclasses import replace

import numpy as np

from engine.life.arrays import Flags
from handlers.data.table.cells import numbers
from handlers.data.table.grid import Texts
from handlers.data.table.log import listed, quoted
from handlers.data.table.naming import named_column
from handlers.data.table.table import Table
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError


def with_only(table: Table, only: str) -> Table:
    """`Lot:A+B; Test:2` keeps the rows of lot A or B in test 2."""
    for condition in filter(str.strip, only.split(";")):
        name, colon, wanted = (part.strip() for part in condition.partition(":"))
        if not (colon and wanted):
            raise UserError(Problem("only needs a column and a value, as in only=Lot:A.", "only"))
        column = named_column(table.columns, "only", name)
        kept = _equal(column.cells, wanted)
        for value in () if kept.any() else wanted.split("+"):
            if not (rows := _equal(column.cells, value.strip())).any():
                has = listed([quoted(cell) for cell in dict.fromkeys(column.sample)])
                raise UserError(
                    Problem(f"No row of {column} is {quoted(value)}. It has {has}.", "only")
                )
            kept |= rows
        note = (
            f"Kept only the {figures.counted(int(kept.sum()), 'row')} of {len(kept):,} where "
            f"{column} is {quoted(wanted)}."
        )
        columns = [replace(each, cells=each.cells[kept]) for each in table.columns]
        table = Table(table.rows[kept], columns, table.separator, (*table.notes, note))
    return table


def _equal(cells: Texts, value: str) -> Flags:
    same = np.asarray(np.strings.lower(cells) == value.lower())
    if not same.any() and re.fullmatch(r"-?\d+(?:\.\d+)?", value):
        return np.asarray(numbers(cells, ".").values == float(value))
    return same
