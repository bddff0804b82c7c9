"""Turns levels that are written as labels, such as `85°C/60%RH`, into stress columns."""

from dataclasses import replace

import numpy as np

from handlers.data.table.grid import texts
from handlers.data.table.labels import LEVEL, levels_in
from handlers.data.table.table import Column, Table


def with_levels_split(table: Table) -> Table:
    """Gives each stress in a column of labels a column of its own."""
    return replace(table, columns=[part for column in table.columns for part in _split(column)])


def _split(column: Column) -> list[Column]:
    if column.heading.role not in ("stress", "unknown") or not column.sample:
        return [column]
    found = [levels_in(cell) for cell in column.sample]
    kinds = [unit.kind for _, unit in max(found, key=len)]
    is_label = len(kinds) > 1 or not column.is_numeric
    is_remarks = column.header != LEVEL and len(set(column.sample)) > 50
    if not kinds or not is_label or not all(found) or is_remarks:
        return [column]
    labels, which = np.unique(column.cells, return_inverse=True)
    levels = [levels_in(label) for label in labels]
    parts = []
    for place, kind in enumerate(kinds):
        cells = [
            f"{level[place][0]} {level[place][1].name}" if len(level) == len(kinds) else label
            for level, label in zip(levels, labels, strict=True)
        ]
        header = "Stress" if kind == "other" else kind.capitalize()
        parts.append(Column(column.number, header, texts(cells)[which]))
    return parts


def with_sheet_level(table: Table, sheet: str) -> Table:
    """A sheet named for a level, such as `85°C`, needs no stress column."""
    if not levels_in(sheet) or any(column.heading.role == "stress" for column in table.columns):
        return table
    level = Column(table.columns[-1].number + 1, LEVEL, np.repeat(texts([sheet]), len(table.rows)))
    note = "Took the stress from the sheet's name."
    return replace(table, columns=[*table.columns, level], notes=(*table.notes, note))
