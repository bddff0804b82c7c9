"""The reader's steps, in order: bytes, cells, a table, its columns' roles, and life data."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.life.arrays import Floats
from handlers.data.life.columns import Roles, assign
from handlers.data.life.data import LifeData
from handlers.data.life.hints import Hints
from handlers.data.life.levels import stacked
from handlers.data.life.lives import confirm_all_failed, read_lives
from handlers.data.life.profile_tables import take_profiles
from handlers.data.life.selection import Selection, likely_sortings, take_named, take_profile_column
from handlers.data.life.sheets import joined
from handlers.data.table.cells import among, numbers
from handlers.data.table.decimal_mark import MARKS, decimal_mark
from handlers.data.table.grid import Grid
from handlers.data.table.labels import LEVEL
from handlers.data.table.level_columns import with_levels_split, with_sheet_level
from handlers.data.table.limits import check_bytes
from handlers.data.table.log import Log, listed, quoted
from handlers.data.table.only import with_only
from handlers.data.table.sheets import choose_sheets, grids_of
from handlers.data.table.stress_values import read_stress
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
from handlers.grammar.steps import StepProfile, read_steps
from handlers.grammar.units import StressKind
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile

_MOST_UNITS = 1e9


def read_life_data(
    file: DataFile,
    hints: Hints,
    expected: Sequence[StressKind] = (),
    selection: Selection | None = None,
) -> LifeData:
    """Raises a UserError, with choices where a hint would settle the matter.

    `expected` are the kinds of stress that the command names. They tell what a column holds only
    where it has no header.
    """
    check_bytes(len(file.content))
    selection, files = selection or Selection(), unpacked(file.content)
    grids, profiles = take_profiles([grid for content in files for grid in grids_of(content)])
    if len(files) > 1 and not profiles:
        raise UserError(
            "There are 2 files, and neither is a table of stress profiles beside life data. "
            "Send one, with all of the data in it."
        )
    notes = ["Took the stress profiles from their table."] if profiles else []
    if selection.steps:
        notes = ["Not used: the table of profiles, as steps= is given."] if profiles else []
        profiles = read_steps(selection.steps)
    data = _of_sheets(grids, hints, lambda grid: _read(grid, hints, expected, selection, profiles))
    return replace(data, profiles=profiles, notes=(*notes, *data.notes))


def _of_sheets(grids: list[Grid], hints: Hints, read: Callable[[Grid], LifeData]) -> LifeData:
    if len(grids) == 1:
        return read(choose_sheets(grids, (hints.sheet if grids[0].sheet else "") or "1")[0])
    sheets = {}
    for grid in choose_sheets(grids, hints.sheet):
        try:
            sheets[grid.sheet] = read(grid)
        except UserError as error:
            where = f"In the sheet {quoted(grid.sheet)}:"
            raise UserError(where, *error.problems, choices=error.choices) from None
    if len(sheets) > 1:
        data = joined(sheets)
    else:
        [(name, data)] = sheets.items()
        data = replace(data, notes=(f"Read the sheet {quoted(name)}.", *data.notes))
    if others := [quoted(grid.sheet) for grid in grids if grid.sheet not in sheets]:
        data = replace(data, notes=(*data.notes, f"Sheets not used: {listed(others)}."))
    return data


def _read(
    grid: Grid,
    hints: Hints,
    expected: Sequence[StressKind],
    selection: Selection,
    profiles: Sequence[StepProfile],
) -> LifeData:
    try:
        table = stacked(without_asides(find_table(grid, wide=hints.layout == "wide")), hints)
    except NoNumbersError as error:
        raise UserError(
            f"{error} I need a row for each unit: its elapsed time, whether it failed and its "
            "stress, under a header such as Hours, Status, Temp (°C)."
        ) from None
    if not len(table.rows):
        raise UserError("The table has a header but no rows under it.")
    whole = with_only(table, selection.only)
    table, labels = take_named(whole, selection, hints)
    if profiles:
        table, labels["steps"] = take_profile_column(table, profiles)
    table = with_levels_split(with_sheet_level(table, grid.sheet))
    log = Log(table.rows, list(table.notes))
    reject_misaligned(whole, log)
    roles = assign(table, hints)
    kinds = find_stresses(roles.rest, hints, expected, log)
    _note_roles(roles, kinds, log)
    if groups := labels.get("groups"):
        log.reject(groups.cells == "", f"{groups} is empty")
    labels = likely_sortings([column for column in roles.rest if column not in kinds]) | labels

    timed = [column for column in (roles.time, roles.start) if column]
    numeric = [*timed, *kinds, *filter(None, [roles.count])]
    decimal = MARKS.get(hints.decimal or "") or decimal_mark(numeric, table.separator, log)
    _omit_use_condition(table, list(kinds), log)
    count = _counts(roles.count, decimal, log)
    time = read_times(roles.time, decimal, common_unit(timed, hints.timeunit))
    since = read_times(roles.start, decimal, time.unit) if roles.start else None
    start, end = read_lives(roles, time, since, hints, log)
    stresses = [read_stress(c, kind, decimal, hints.tempunit, log) for c, kind in kinds.items()]
    log.settle(skip=hints.badrows == "skip")

    start, end, count = start[log.kept], end[log.kept], count[log.kept]
    stresses = [replace(stress, values=stress.values[log.kept]) for stress in stresses]
    if roles.status is None and np.isfinite(end).all():
        if roles.start is None and not hints.failed and not time.failed.any():
            confirm_all_failed(end, count, [stress.values for stress in stresses])
        log.note("No row is marked as a survivor, so I read every unit as failed.")
    return LifeData(
        start,
        end,
        count.astype(np.int64),
        tuple(stresses),
        time.unit,
        tuple(log.notes),
        tuple(log.warnings),
        {key: replace(column, cells=column.cells[log.kept]) for key, column in labels.items()},
    )


def _note_roles(roles: Roles, kinds: dict[Column, StressKind], log: Log) -> None:
    """Says how the columns were read, wherever their headers do not."""
    read: dict[Column | None, str] = {
        roles.time: "the time",
        roles.status: "the status",
        roles.count: "the number of units",
        **{
            column: "a stress" if kind == "other" else f"the {kind}"
            for column, kind in kinds.items()
        },
    }
    unsaid = [
        f"{column} as {what}"
        for column, what in read.items()
        if column and column.heading.role in ("unknown", "label") and column.header != LEVEL
    ]
    if unsaid:
        log.note(f"Read {listed(unsaid)}.")
    if roles.start:
        log.note(f"Read each failure as between {roles.start} and {roles.time}.")


def _counts(column: Column | None, decimal: str, log: Log) -> Floats:
    if column is None:
        return np.ones(len(log.rows))
    found = numbers(column.cells, decimal)
    count = found.values
    for rows in found.affixes.values():
        count[rows] = np.nan
    log.omit(count == 0, "a count of 0")
    whole = (count > 0) & (count <= _MOST_UNITS) & (count == np.round(count))
    log.reject(column.cells == "", f"{column} is empty")
    log.reject(~whole, f"{column} is not a whole number of units", column.cells)
    return count


def _omit_use_condition(table: Table, stresses: list[Column], log: Log) -> None:
    """SAS and JMP take the use condition from a row that holds nothing else."""
    others = [column for column in table.columns if column not in stresses]
    if (
        not stresses
        or (empty := np.all([among(c.cells, ["", "."]) for c in others], axis=0)).sum() != 1
    ):
        return
    row = empty.argmax()
    if np.all([column.cells == column.cells[row] for column in stresses], axis=0).sum() == 1:
        log.omit(empty, "a stress with no unit tested at it")
