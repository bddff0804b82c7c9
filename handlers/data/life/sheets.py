"""Chooses among a workbook's sheets, or joins them."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from handlers.data.life.data import LifeData
from handlers.data.table.grid import Grid, texts
from handlers.data.table.labels import LEVEL, level_headers, levels_in
from handlers.data.table.limits import check_rows
from handlers.data.table.log import listed, quoted
from handlers.data.table.table import Column, Table, find_table
from handlers.grammar.statement import Token
from handlers.reply.errors import Choice, Problem, UserError, excerpt


def choose_sheets(grids: list[Grid], hint: str | None) -> list[Grid]:
    if not grids:
        raise UserError("The workbook is empty.")
    if hint:
        named = [grid for grid in grids if grid.sheet.lower().split() == hint.lower().split()]
        if named := named or [grid for number, grid in enumerate(grids, 1) if str(number) == hint]:
            return named[:1]
        if hint.lower() != "all":
            raise _question(f"No visible sheet with cells is named {quoted(hint)}.", grids)
    tables = {}
    for place, grid in enumerate(grids):
        with suppress(UserError):
            tables[place] = find_table(grid)
    places = [place for place, table in tables.items() if _has_times(table)] or list(tables) or [0]
    found = [grids[place] for place in places]
    if len(found) > 1 and not hint:
        raise _question("Several sheets hold data.", found)
    return found


def _has_times(table: Table) -> bool:
    timed = any(c.heading.role == "time" and c.is_numeric for c in table.columns)
    return timed or bool(level_headers([column.header for column in table.columns]))


def _question(cause: str, found: list[Grid]) -> UserError:
    choices = [Choice(excerpt(grid.sheet), str(Token("sheet", grid.sheet))) for grid in found[:8]]
    text = f"{cause} Add {listed([*(c.keys for c in choices), 'sheet=all to join them'], 'or')}."
    return UserError(Problem(text, "sheet"), choices=[*choices, Choice("All of them", "sheet=all")])


def with_sheet_level(table: Table, sheet: str) -> Table:
    """A sheet named for a level, such as `85°C`, needs no stress column."""
    if not levels_in(sheet) or any(column.heading.role == "stress" for column in table.columns):
        return table
    level = Column(table.columns[-1].number + 1, LEVEL, np.repeat(texts([sheet]), len(table.rows)))
    note = "Took the stress from the sheet's name."
    return replace(table, columns=[*table.columns, level], notes=(*table.notes, note))


def joined(sheets: dict[str, LifeData]) -> LifeData:
    first, *_ = parts = list(sheets.values())
    if len({(p.time_unit, *((s.kind, s.unit) for s in p.stresses)) for p in parts}) > 1:
        text = "I can't join sheets that differ in their stresses or units. Name one with sheet=."
        raise UserError(Problem(text, "sheet"))
    check_rows(sum(len(part.count) for part in parts))
    shared = [note for note in first.notes if all(note in part.notes for part in parts)]
    own = [
        f"Sheet {quoted(name)}: {note}"
        for name, part in sheets.items()
        for note in part.notes
        if note not in shared
    ]
    return LifeData(
        start=np.concatenate([part.start for part in parts]),
        end=np.concatenate([part.end for part in parts]),
        count=np.concatenate([part.count for part in parts]),
        stresses=tuple(
            replace(stress, values=np.concatenate([part.stresses[i].values for part in parts]))
            for i, stress in enumerate(first.stresses)
        ),
        time_unit=first.time_unit,
        notes=(f"Joined the sheets {listed([quoted(name) for name in sheets])}.", *shared, *own),
        warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
        labels={
            key: replace(column, cells=np.concatenate([part.labels[key].cells for part in parts]))
            for key, column in first.labels.items()
            if all(key in part.labels for part in parts)
        },
    )
