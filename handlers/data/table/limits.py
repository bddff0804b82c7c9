"""How much the reader takes. Each check comes before the work that it guards."""

from handlers.reply.errors import UserError
from handlers.reply.records import LARGEST_FILE

MAX_ROWS = 1_000_000
MAX_UNPACKED_BYTES = 10 * LARGEST_FILE
MAX_CELLS = 10 * MAX_ROWS
MAX_COLUMNS = 1_000
MAX_LINE = 100_000
HEAD_ROWS = 100
"""The header must be among this many rows."""

_GROUP = "Group identical rows under a Count column, and delete the columns that are not needed."


def check_bytes(size: int) -> None:
    if size > LARGEST_FILE:
        raise UserError(f"The file is larger than the 25 MB that I can read. {_GROUP}")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise UserError(
            f"The workbook unpacks to {size / 2**20:,.0f} MB, far past the 25 MB that I can read. "
            "Save the sheet with the data as CSV."
        )


def check_lines(text: str) -> None:
    """Refuses a line that is too long, which must span one of the stretches looked at."""
    half = MAX_LINE // 2
    for start in range(0, len(text), half):
        if text.find("\n", start, start + half) < 0:
            end = text.find("\n", start)
            if (len(text) if end < 0 else end) - text.rfind("\n", 0, start) - 1 > MAX_LINE:
                raise UserError(
                    f"A line is over the {MAX_LINE:,} characters that I can read. "
                    "Put each row on a line of its own."
                )


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise UserError(f"The file has more than the {MAX_ROWS:,} rows that I can read. {_GROUP}")


def check_extent(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS or columns > MAX_COLUMNS:
        raise UserError(
            f"The cells span {rows:,} rows by {columns:,} columns, and I can read {MAX_CELLS:,} "
            f"cells in up to {MAX_COLUMNS:,} columns. Copy just the data to a new file."
        )
    check_rows(rows - HEAD_ROWS)
