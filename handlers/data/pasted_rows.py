"""Rows pasted from a spreadsheet into a form, turned into words such as `1000h@85`."""

import csv
import re
from collections.abc import Sequence

from handlers.data.pasted_columns import Column, Role, from_heading, number, without_headings
from handlers.grammar.at_words import refusal
from handlers.grammar.numbers import unit_of
from handlers.grammar.parser import LONGEST_COMMAND, clean
from handlers.grammar.quantities import is_unit
from handlers.grammar.statement import Token
from handlers.reply import figures
from handlers.reply.errors import UserError, excerpt

_ALREADY_WORDS = re.compile(r"[0-9][^@\t\n]{0,15}@\s*[-+−.0-9]")
_TOTAL = re.compile(r"(grand )?(totals?|sum)\b", re.IGNORECASE)
_DASHES = str.maketrans("−–—", "---")
_LONGEST_LABEL = 24
_LONGEST_ROW = 500
_ROOM_FOR_KEYS = 800


def words_from_rows(entered: str, *, most: int, key: str) -> str:
    """Text that is already in words is left as it is.

    >>> words_from_rows("Temp (°F);Hours\\n185;1,000\\n77;500", most=9, key="segments")
    '1,000h@185F 500h@77F'
    """
    lines = {n: line for n, line in enumerate(clean(entered).splitlines(), 1) if line.strip()}
    if not lines or ("\t" not in entered and _ALREADY_WORDS.search(entered[:LONGEST_COMMAND])):
        return entered
    if len(lines) > most + 2:  # A header and a total may come with them.
        raise UserError(f"There are {len(lines):,} rows, and the limit is {most}. Merge some.")
    if max(map(len, lines.values())) > _LONGEST_ROW:
        raise UserError(f"A row is over {_LONGEST_ROW} characters. Paste one row on each line.")
    rows = dict(zip(lines, _cells(list(lines.values())), strict=True))
    rows = {n: row for n, row in rows.items() if any(row) and not _is_total(row)}
    first = next(iter(rows), 0)
    has_header = first in rows and all(number(cell) is None for cell in rows[first])
    headings = rows.pop(first) if has_header else []
    if not rows:
        raise UserError("I find no numbers there. Give rows such as 1000h, 85, one on each line.")
    columns = _columns(headings, list(rows.values()))
    words, faults = [], []
    for n, row in rows.items():
        try:
            words.append(_word(row, columns))
        except ValueError as error:
            faults.append(f"I can't read row {n} ({excerpt(lines[n])}): {error}")
    if faults:
        raise refusal(faults, key)
    labelled = " ".join(
        str(Token("", f"{label}:{word}", quoted=True)) if label else word for label, word in words
    )
    # Labels change no number, so they give way before a long profile is refused.
    fits = len(labelled) <= LONGEST_COMMAND - _ROOM_FOR_KEYS
    return labelled if fits else " ".join(word for _, word in words)


def _cells(lines: Sequence[str]) -> list[list[str]]:
    lines = [line.translate(_DASHES) for line in lines]
    if mark := next((mark for mark in "\t;" if any(mark in line for line in lines)), ""):
        rows = [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines]
    elif sum(", " in line for line in lines) == len(lines) and '"' not in "".join(lines):
        rows = [line.split(", ") for line in lines]
    elif sum("," in line for line in lines) > sum(_is_spaced(line) for line in lines):
        rows = [next(csv.reader([line], skipinitialspace=True)) for line in lines]
    else:
        rows = [_spaced(line, is_header=not re.search("[0-9]", line)) for line in lines]
    return [[cell.strip() for cell in row] for row in rows]


def _is_spaced(line: str) -> bool:
    """Whether spaces alone part the numbers, so that any comma is inside one."""
    numbers = [word for word in line.split() if number(word) is not None]
    return len(numbers) > 1 and not any("," in unit_of(word) or word[-1] == "," for word in numbers)


def _spaced(line: str, *, is_header: bool) -> list[str]:
    cells: list[str] = []
    for word in line.split():
        if not cells:
            continues = False
        elif is_header:
            continues = word[0] in "([°"
        elif number(cells[-1]) is None:
            continues = number(word) is None
        else:
            continues = is_unit(word)
        if continues:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _is_total(row: Sequence[str]) -> bool:
    """A row that also has a stress is a segment, whatever it is called."""
    numbers = [cell for cell in row if number(cell) is not None and cell != "100%"]
    return any(_TOTAL.match(cell) for cell in row) and len(numbers) < 2


def _columns(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Column]:
    widths = [len(row) for row in rows]
    width = len(headings) or max(widths, key=widths.count)
    cells = [[row[index] if index < len(row) else "" for row in rows] for index in range(width)]
    if not headings:
        return without_headings(cells)
    columns = [from_heading(*column) for column in zip(headings, cells, strict=True)]
    roles = [column.role for column in columns]
    amounts = [index for index, role in enumerate(roles) if role <= Role.SHARE]
    named = [excerpt(headings[index]) for index in amounts if roles[index] == min(roles)]
    if Role.UNKNOWN in roles:
        heading = excerpt(headings[roles.index(Role.UNKNOWN)]) or "with no heading"
        raise UserError(
            f"I can't tell what the column {heading} holds. Leave it out, or head it with a "
            "quantity, such as Hours, Share (%), Temperature (°C) or Stress (V)."
        )
    if len(named) > 1:
        raise UserError(f"{figures.listed(named)} could each be the time. Keep one column.")
    if not amounts:
        raise UserError("No column holds a time or a share. Head one Hours, Cycles or Share (%).")
    for index in amounts:
        if roles[index] > min(roles) and not _repeats(cells[index], cells[roles.index(Role.TIME)]):
            raise UserError(
                f"The column {excerpt(headings[index])} is not each row's share of the time. "
                "Leave it out, or head it with a stress, such as Humidity (%)."
            )
    return columns


def _repeats(shares: Sequence[str], times: Sequence[str]) -> bool:
    """Whether two columns are in proportion, give or take the rounding of the shares."""
    first, second = ([number(cell) or 0 for cell in cells] for cells in (shares, times))
    totals = sum(first) or 1, sum(second) or 1
    return all(
        abs(a / totals[0] - b / totals[1]) < 0.02 for a, b in zip(first, second, strict=True)
    )


def _word(row: Sequence[str], columns: Sequence[Column]) -> tuple[str, str]:
    """The row's label, and its word. A share beside a time only repeats it."""
    if any(row[len(columns) :]):
        raise ValueError(f"it has more than {len(columns)} cells. Check its commas.")
    padded = [*row, *[""] * len(columns)]
    cells = sorted(zip(columns, padded, strict=False), key=lambda cell: cell[0].role)
    stresses = [_value(*cell) for cell in cells[1:] if Role.SHARE < cell[0].role < Role.LABEL]
    if not stresses:
        raise ValueError("it needs a time and a stress, such as 1000h, 85.")
    names = [text for column, text in cells if column.role is Role.LABEL and number(text) is None]
    label = excerpt(next(filter(None, names), ""), _LONGEST_LABEL)
    return label, f"{_value(*cells[0])}@{'/'.join(stresses)}"


def _value(column: Column, cell: str) -> str:
    text = "".join(cell.split())
    value = number(text)
    if value is None or re.search(r"""^0[0-9]|[@:=;"“”„]""", text):
        raise ValueError(f"{excerpt(cell)} is not a number." if cell else "a cell is empty.")
    if unit_of(text):
        return text + column.period
    if column.unit == "fraction":
        return f"{figures.typed(value * 100)}%"
    return text + column.unit + column.period
