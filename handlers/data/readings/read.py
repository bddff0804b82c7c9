"""The reader's steps, in order: sheets, blocks, a row for each reading, and the columns' roles."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from engine.life.arrays import Floats
from handlers.data.readings.blocks import Block, blocks_of, level_in
from handlers.data.readings.columns import NEEDED, assign
from handlers.data.readings.data import ReadingData
from handlers.data.readings.headers import filled, filled_down, value_unit_in
from handlers.data.readings.hints import ReadingHints
from handlers.data.readings.time_headers import by_time_headers
from handlers.data.readings.unit_columns import by_unit_columns
from handlers.data.readings.units import with_units
from handlers.data.table.cells import MISSING, among, is_value, numbers
from handlers.data.table.decimal_mark import MARKS, decimal_mark
from handlers.data.table.grid import Grid, texts
from handlers.data.table.headings import words_of
from handlers.data.table.labels import LEVEL, levels_in
from handlers.data.table.level_columns import with_levels_split
from handlers.data.table.limits import check_bytes
from handlers.data.table.log import Log, listed, named, quoted
from handlers.data.table.only import with_only
from handlers.data.table.sheets import choose_sheets, grids_of
from handlers.data.table.stress_values import read_stress, unit_ratio
from handlers.data.table.stresses import find_stresses
from handlers.data.table.table import (
    Column,
    NoNumbersError,
    Table,
    find_table,
    reject_misaligned,
    without_asides,
)
from handlers.data.table.times import common_unit, read_times
from handlers.data.two_files import unpacked
from handlers.grammar.units import StressKind
from handlers.reply import figures
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile

MOST_READINGS = 200_000


def read_readings(
    file: DataFile, hints: ReadingHints, expected: Sequence[StressKind] = (), only: str = ""
) -> ReadingData:
    """Raises a UserError, with choices where a hint would settle the matter.

    `expected` are the kinds of stress that the command names.
    """
    check_bytes(len(file.content))
    if len(unpacked(file.content)) > 1:
        raise UserError("There are 2 files. Send one, with all of the readings in it.")
    table, was_wide = _table(grids_of(file.content), hints)
    if not 0 < len(table.rows) <= MOST_READINGS:
        raise UserError(
            f"There are {len(table.rows):,} readings, and I take 1 to {MOST_READINGS:,}."
        )
    table = with_only(table, only)
    log = Log(table.rows, list(table.notes))
    reject_misaligned(table, log)
    roles = assign(with_levels_split(table), hints, was_wide=was_wide)
    kinds = find_stresses(roles.rest, hints, expected, log)
    decimal = MARKS.get(hints.decimal or "") or decimal_mark(
        [roles.time, roles.value, *kinds], table.separator, log
    )
    value, value_unit = _values(roles.value, decimal, log)
    time = read_times(roles.time, decimal, common_unit([roles.time], hints.timeunit))
    is_time = np.isfinite(time.values) & np.isnan(time.since) & ~time.survived
    log.reject(~is_time, f"{roles.time} is not a time", roles.time.cells)
    log.reject(time.values < 0, "a time is negative")
    for column in roles.unit:
        log.reject(column.cells == "", f"{column} is empty")
    stresses = [
        read_stress(_unaged_filled(column, time.values), kind, decimal, hints.tempunit, log)
        for column, kind in kinds.items()
    ]
    log.settle(skip=hints.badrows == "skip")
    if not was_wide:
        of_units = f", and {listed([str(c) for c in roles.unit])} as the unit" * bool(roles.unit)
        log.note(f"Read {roles.value} as the measurement{of_units}.")
    data = ReadingData(
        rows=table.rows,
        unit=np.arange(len(value)),
        names=np.zeros_like(roles.value.cells),
        time=time.values,
        value=value,
        stresses=tuple(stresses),
        time_unit=time.unit,
        value_header=roles.value.header,
        value_unit=value_unit,
        notes=tuple(log.notes),
        warnings=tuple(log.warnings),
    )
    return with_units(data.where(log.kept), roles, log.kept, is_told=bool(hints.unitcol))


def _table(grids: list[Grid], hints: ReadingHints) -> tuple[Table, bool]:
    """All blocks of the chosen sheets as one, and whether they were wide."""
    is_by_level = len(grids) > 1 and sum(bool(level_in(grid.sheet)) for grid in grids) > 1
    if is_by_level and not hints.sheet:
        chosen = [grid for grid in grids if level_in(grid.sheet)]
    else:
        chosen = choose_sheets(grids, hints.sheet if len(grids) > 1 else "1")
    if not all(grid.columns for grid in chosen):
        raise UserError(f"The file is empty. {NEEDED}")
    parts = [_of_block(block, hints) for grid in chosen for block in blocks_of(grid)]
    (first, was_wide), tables = parts[0], [table for table, _ in parts]
    if len({tuple(words_of(column.header) for column in each.columns) for each in tables}) > 1:
        raise UserError(
            "The blocks or sheets differ in their columns, or only some have a stress in their "
            "title. Give all the same headers, or put all rows under one with a column of stress."
        )
    columns = [
        replace(column, cells=np.concatenate([each.columns[place].cells for each in tables]))
        for place, column in enumerate(first.columns)
    ]
    notes = [note for each in tables for note in each.notes]
    if len(grids) > 1:
        notes.insert(0, f"Of the sheets, I read {listed([quoted(grid.sheet) for grid in chosen])}.")
    rows = np.concatenate([each.rows for each in tables])
    return Table(rows, columns, first.separator, tuple(dict.fromkeys(notes))), was_wide


def _of_block(block: Block, hints: ReadingHints) -> tuple[Table, bool]:
    wide = None
    if hints.layout != "long":
        wide = by_time_headers(block.grid, hints) or by_unit_columns(block.grid, hints)
    try:
        table = wide or without_asides(find_table(block.grid))
    except NoNumbersError as error:
        raise UserError(f"{error} {NEEDED}") from None
    # The columns that the reader makes are numbered after the file's own.
    spare = count(len(block.grid.columns) + 1)
    columns = [c if c.number else replace(c, number=next(spare)) for c in table.columns]
    table = replace(table, columns=columns if wide else list(map(filled_down, columns)))
    own = {
        c.heading.kind
        for c in with_levels_split(table).columns[2 * bool(wide) :]
        if c.heading.role == "stress"
    }
    added = [f"{n} {unit.name}" for n, unit in levels_in(block.level) if unit.kind not in own]
    if added:
        level = np.repeat(texts([" ".join(added)]), len(table.rows))
        columns = [*table.columns, Column(next(spare), LEVEL, level)]
        note = "Took the stress from the title over the rows, or from the sheet's name."
        table = replace(table, columns=columns, notes=(*table.notes, note))
    return table, wide is not None


def _values(column: Column, decimal: str, log: Log) -> tuple[Floats, str]:
    """In the unit of the header, or else of the first cell that has one."""
    missing = among(column.cells, MISSING)
    if (gaps := int((missing & log.kept).sum())) and not missing.all():
        log.note(
            f"No value in {named(log.rows[missing])}: {figures.counted(gaps, 'reading')} fewer."
        )
    log.kept &= ~missing
    found = numbers(column.cells, decimal)
    unit = value_unit_in(column.header) or next((after for _, after in found.affixes), "")
    for (before, after), rows in found.affixes.items():
        found.values[rows] *= np.nan if before else unit_ratio(after, unit)
    found.values[np.abs(found.values) > 1e100] = np.nan
    log.reject(np.isnan(found.values), f"{column} is not a number in its unit", column.cells)
    return found.values, unit


def _unaged_filled(column: Column, time: Floats) -> Column:
    """A specimen that was not aged may have no stress, or one such as `RT`."""
    unset = time == 0
    unset[unset] = [not is_value(cell) for cell in column.cells[unset]]
    source = np.where(time > 0, column.cells, "")
    following, earlier = filled(source[::-1])[::-1], filled(source)
    nearest = np.where(following == "", earlier, following)
    return replace(column, cells=np.where(unset, nearest, column.cells))
