"""The schema of rows that each give an amount at a stress: a mission profile, or lives.

The rows become words such as `1000h@85`, so that the command text stays the record.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from handlers.data.amount_columns import Role, TypedColumn, type_columns
from handlers.data.table.cells import is_value, numbers, parts
from handlers.data.table.decimal_mark import AmbiguousNumberError, decimal_mark
from handlers.data.table.grid import NO_CELL, Grid
from handlers.data.table.log import Log
from handlers.data.table.table import NoNumbersError, Table, find_table
from handlers.data.table.text import read_text
from handlers.grammar.at_words import refusal
from handlers.grammar.numbers import to_float
from handlers.grammar.parser import LONGEST_COMMAND, clean
from handlers.grammar.statement import Token
from handlers.reply import figures
from handlers.reply.errors import UserError, excerpt

_ALREADY_WORDS = re.compile(r"[0-9][^@\t\n]{0,15}@\s*[-+−.0-9]")
_TOTAL = re.compile(r"(grand )?(totals?|sum)\b", re.IGNORECASE)
_LONGEST_LABEL = 24
_ROOM_FOR_KEYS = 800


def words_from_rows(entered: str, *, most: int, key: str) -> str:
    """Command text for pasted rows. Text that is already in words is left as it is.

    >>> words_from_rows("Temp (°F);Hours\\n185;2.847\\n77;823,5", most=9, key="segments")
    '2847h@185F 823.5h@77F'
    """
    text = clean(re.sub(r"\r\n?", "\n", entered))
    if not text.strip() or ("\t" not in text and _ALREADY_WORDS.search(text[:LONGEST_COMMAND])):
        return entered
    grid = read_text(re.sub(r"[–—](?=\d)", "-", text), lists=False)
    if len(grid.rows) > most + 2:  # A header and a total may come with them.
        raise UserError(f"There are {len(grid.rows):,} rows, and the limit is {most}. Merge some.")
    table = _table(grid)
    columns = type_columns(table)
    decimal = _decimal_mark(table, columns)
    words, faults, lines = [], [], text.split("\n")
    for row, number in enumerate(table.rows):
        try:
            words.append(_word(columns, row, decimal))
        except ValueError as error:
            faults.append(f"I can't read row {number} ({excerpt(lines[number - 1])}): {error}")
    if faults:
        raise refusal(faults, key)
    labelled = " ".join(
        str(Token("", f"{label}:{word}", quoted=True)) if label else word for label, word in words
    )
    # Labels change no number, so they give way before a long profile is refused.
    fits = len(labelled) <= LONGEST_COMMAND - _ROOM_FOR_KEYS
    return labelled if fits else " ".join(word for _, word in words)


def _table(grid: Grid) -> Table:
    """No note can be shown here, so no row that could be data is left out."""
    try:
        table = find_table(grid)
    except NoNumbersError:
        text = "I find no numbers there. Give rows such as 1000h, 85, one on each line."
        raise UserError(text) from None
    rows = [grid.row(index) for index in range(len(grid.rows))]
    above = len(rows) - len(table.rows)
    if any(is_value(cell) for row in rows[:above] for cell in row):
        raise UserError("There are numbers above the header. Paste one header and its rows.")
    return table.without(
        np.array([_is_total(table, row) for row in range(len(table.rows))]), "a total"
    )


def _is_total(table: Table, row: int) -> bool:
    """A row with a stress is a segment whatever it is called, unless it adds up the others."""
    cells = [column.cells[row] for column in table.columns]
    if not any(map(_TOTAL.match, cells)):
        return False
    columns = (numbers(column.cells, mark).values for column in table.columns for mark in ".,")
    adds_up = len(table.rows) > 2 and any(
        math.isclose(2 * v[row], v.sum(), rel_tol=1e-3) for v in columns
    )
    return adds_up or sum(is_value(cell) and cell != "100%" for cell in cells) < 2


def _decimal_mark(table: Table, columns: list[TypedColumn]) -> str:
    numeric = [each.column for each in columns if each.role < Role.LABEL]
    try:
        return decimal_mark(numeric, table.separator, Log(table.rows))
    except AmbiguousNumberError as error:
        # As in a command, a comma before three digits marks thousands.
        if "," in error.number and table.separator != ";":
            return "."
        whole, small = re.sub("[.,]", "", error.number), f"{error.number}0"
        raise UserError(f"{error.number} is ambiguous. Write {whole} or {small}.") from None


def _word(columns: Sequence[TypedColumn], row: int, decimal: str) -> tuple[str, str]:
    """The row's label, and its word. A share beside a time only repeats it."""
    cells = [(each, each.column.cells[row]) for each in columns]
    if any(cell for each, cell in cells if each.role is Role.SURPLUS):
        width = sum(each.role is not Role.SURPLUS for each in columns)
        raise ValueError(f"it has more than {width} cells. Check its commas.")
    amount, *rest = sorted(cells, key=lambda cell: cell[0].role)
    stresses = [_value(*cell, decimal) for cell in rest if Role.SHARE < cell[0].role < Role.LABEL]
    if not stresses:
        raise ValueError("it needs a time and a stress, such as 1000h, 85.")
    names = (cell for each, cell in cells if each.role is Role.LABEL and not is_value(cell))
    label = excerpt(next((name for name in names if name not in ("", NO_CELL)), ""), _LONGEST_LABEL)
    return label, f"{_value(*amount, decimal)}@{'/'.join(stresses)}"


def _value(column: TypedColumn, cell: str, decimal: str) -> str:
    if cell in ("", NO_CELL):
        raise ValueError("a cell is empty.")
    found = parts(cell)
    value = to_float(found.number, decimal) if found and not found.before else math.nan
    if not (found and math.isfinite(value)) or re.search(r"""^0[0-9]|[@:=;"“”„]""", cell):
        raise ValueError(f"{excerpt(cell)} is not a number.")
    unit = found.after.replace(" ", "") or column.unit
    if unit == "fraction":
        value, unit = value * 100, "%"
    return figures.typed(value, digits=12) + unit + column.period
