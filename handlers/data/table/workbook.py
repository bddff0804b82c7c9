"""Reads the sheets of an xlsx, xls or ods workbook into cells."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from handlers.data.table.extent import check_archive
from handlers.data.table.grid import Grid, grid_of, normalised
from handlers.data.table.limits import check_extent
from handlers.reply.errors import UserError

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP = b"PK\x03\x04"
_XLS = b"\xd0\xcf\x11\xe0"
_THREE_DECIMALS = re.compile(r"-?\d{1,3}\.\d{3}")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _XLS))


def read_workbook(content: bytes) -> list[Grid]:
    """The visible sheets that are not empty."""
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum

    try:
        if content.startswith(_ZIP):
            check_archive(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            grids = [_grid(book.get_sheet_by_name(name)) for name in names]
    except PasswordError:
        raise UserError("The workbook has a password. Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError):
        raise UserError(
            "I can't open that file as a workbook: it is damaged, or of another kind. "
            "Save the data again as CSV, xlsx, xls or ods."
        ) from None
    return [grid for grid in grids if len(grid.rows)]


def _grid(sheet: "CalamineSheet") -> Grid:
    check_extent(sheet.height, sheet.width)
    grid = grid_of(enumerate(_rows(sheet), 1), None, sheet.name)
    # A level is often written once, in a cell that is merged down the rows it applies to.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        first, stop = grid.rows.searchsorted([top + 1, bottom + 2])
        if left == right < len(grid.columns) and first < stop:
            grid.columns[left][first:stop] = grid.columns[left][first]
    return grid


def _rows(sheet: "CalamineSheet") -> Iterator[list[str]]:
    if sheet.end is not None:
        for row in sheet.iter_rows():
            yield [""] * (sheet.end[1] + 1 - len(row)) + [cell_text(cell) for cell in row]


def cell_text(cell: object) -> str:
    """A cell that has a type, as text that reads back the same."""
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A fourth decimal keeps a true number from being taken for one with a thousands mark.
        return text + "0" if _THREE_DECIMALS.fullmatch(text) else text
    if isinstance(cell, datetime.timedelta):
        return f"{cell_text(cell.total_seconds() / 3600)} h"
    return normalised(str(cell))
