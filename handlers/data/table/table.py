"""Finds the table in a grid: its header, its body, and the lines that are neither."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.life.arrays import Flags
from handlers.data.table.cells import MISSING, among, is_value
from handlers.data.table.grid import NO_CELL, Grid, Texts
from handlers.data.table.headings import Heading, heading
from handlers.data.table.labels import level_headers, levels_in
from handlers.data.table.limits import HEAD_ROWS, check_rows
from handlers.data.table.log import Log, named, quoted
from handlers.grammar.units import stress_unit, time_unit
from handlers.reply.errors import UserError

_SUMMARIES = ["total", "totals", "sum", "mean", "average", "avg", "median", "min", "max", "stdev"]
_SAMPLE = 300


class NoNumbersError(UserError):
    """The cells hold no data. A schema adds what it needs."""


@dataclass(frozen=True, eq=False)
class Column:
    """A header and its cells, as text. `number` counts from 1."""

    number: int
    header: str
    cells: Texts

    def __str__(self) -> str:
        return quoted(self.header) if self.header else f"column {self.number}"

    @cached_property
    def heading(self) -> Heading:
        return heading(self.header)

    @cached_property
    def sample(self) -> list[str]:
        """Cells from all along the column, without the empty ones."""
        filled = np.flatnonzero(self.cells != "")
        if len(filled) > _SAMPLE:  # At random, as a fixed step could keep hitting one level.
            filled = np.sort(np.random.default_rng(0).choice(filled, _SAMPLE, replace=False))
        return [cell for cell in self.cells[filled] if cell.lower() not in [*MISSING, NO_CELL]]

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_value, self.sample)) >= len(self.sample) > 0

    @cached_property
    def numbers_rows(self) -> bool:
        """Whether it counts 1, 2, 3 and so on, as row names and unit numbers do."""
        first = self.cells[:5].tolist()
        if len(first) < 3 or not all(cell.isdecimal() and len(cell) < 15 for cell in first):
            return False
        in_step = [int(cell) - int(first[0]) for cell in first] == list(range(len(first)))
        return in_step and len(set(self.sample)) == len(self.sample)


@dataclass(frozen=True)
class Table:
    """The columns under a header, with each row's number as a spreadsheet shows it."""

    rows: NDArray[np.int64]
    columns: list[Column]
    separator: str | None
    notes: tuple[str, ...] = ()

    @property
    def has_header(self) -> bool:
        return any(column.header for column in self.columns)

    def without(self, which: Flags, reason: str) -> "Table":
        if not which.any():
            return self
        columns = [replace(column, cells=column.cells[~which]) for column in self.columns]
        note = f"Left out {named(self.rows[which])}: {reason}."
        return Table(self.rows[~which], columns, self.separator, (*self.notes, note))


def find_table(grid: Grid, *, wide: bool = False) -> Table:
    """The header and all below it. With `wide`, a row of bare numbers may be the header."""
    head = [grid.row(index) for index in range(min(len(grid.rows), HEAD_ROWS))]
    first = next((i for i, row in enumerate(head) if _has_values(row)), None)
    if first is None:
        raise NoNumbersError("I found no rows of numbers.")
    top, body, headers = _header(head) or (first, first, [""] * len(grid.columns))
    if wide and not any(levels_in(header) for header in headers):
        top, body, headers = first, first + 1, head[first]
    if _lacks_row_name_header(headers, head[body:]):
        headers = ["", *headers[:-1]]
    check_rows(len(grid.rows) - body)
    columns = [
        Column(number, " ".join(header.split()), cells[body:])
        for number, (header, cells) in enumerate(zip(headers, grid.columns, strict=True), 1)
    ]
    notes = [f"Skipped {named(grid.rows[:top])}, above the table."] if top else []
    columns = [column for column in columns if column.header or (column.cells != "").any()]
    return Table(grid.rows[body:], columns, grid.separator, tuple(notes))


def _has_values(row: list[str]) -> bool:
    return not row[0].startswith("# ") and any(map(is_value, row))


def _header(head: list[list[str]]) -> tuple[int, int, list[str]] | None:
    """The header's index, the body's, and the headers: the row that names the most columns."""
    best, best_score, seen = None, (0, 0), 0
    for top, row in enumerate(head[:-1]):
        below = next((later for later in head[top + 1 :] if _has_values(later)), None)
        if below and best_score[0] < 2 and _heads_levels(row, head[top + 1], below):
            return top, top + 1, row
        if _has_values(row) or below is None:
            seen = top
            continue
        if best and top < best[1]:
            continue
        body, headers = _with_units(top, row, head[top + 1])
        score = _score(headers, below, head[:top])
        # Of two rows that do as well, the lower wins unless data lies between them.
        if score > best_score or (best and score == best_score and seen <= best[0]):
            best, best_score = (top, body, headers), score
    return best


def _heads_levels(row: list[str], following: list[str], below: list[str]) -> bool:
    """As `85°C, 105°C` does over columns of times, but not among the notes above a table."""
    places = level_headers(row)
    if any(is_value(cell) for place, cell in enumerate(row) if place not in places):
        return False
    if following is not below and len({heading(cell).role for cell in following} - {"unknown"}) > 1:
        return False
    return any(is_value(below[place]) for place in places) and not level_headers(below)


def _with_units(top: int, row: list[str], below: list[str]) -> tuple[int, list[str]]:
    """Takes in a row of units under the header."""
    units = [cell.strip("()[]-") for cell in below]
    pairs = [(name, unit) for name, unit in zip(row, units, strict=True) if unit and unit != name]
    known = all(name and (time_unit(unit) or stress_unit(unit)) for name, unit in pairs)
    if not pairs or not known or not any(heading(name).role == "time" for name in row):
        return top + 1, row
    return top + 2, [f"{n} ({u})" if u and u != n else n for n, u in zip(row, units, strict=True)]


def _score(headers: list[str], below: list[str], above: list[list[str]]) -> tuple[int, int]:
    over_data = [header for header, cell in zip(headers, below, strict=True) if header and cell]
    roles = {heading(header).role for header in over_data} - {"unknown", "label"}
    is_title = headers[0] and not any(headers[1:]) and any(below[1:])
    shape = list(map(is_value, below))
    amid_data = "time" not in roles and any(list(map(is_value, row)) == shape for row in above)
    unread_row = any(header.lower() in MISSING[1:] for header in over_data)
    return (0, 0) if is_title or amid_data or unread_row else (len(roles), len(over_data))


def _lacks_row_name_header(headers: list[str], body: list[list[str]]) -> bool:
    """R's write.table numbers the rows, and writes no header for that column."""
    numbered = [row[0] for row in body[:3]] == ["1", "2", "3"]
    names_rows = heading(headers[0]).role in ("label", "unknown", "count")
    return numbered and not names_rows and not headers[-1] and all(row[-1] for row in body[:3])


def without_asides(table: Table) -> Table:
    """Without repeated headers, totals, rules and remarks, each of which leaves a note."""
    if table.has_header:
        repeats = [c.cells == c.header for c in table.columns if c.header]
        table = table.without(np.all(repeats, axis=0), "the header again")
    labels = _SUMMARIES + [f"{word}:" for word in _SUMMARIES]
    summaries = np.any([among(column.cells, labels) for column in table.columns[:2]], axis=0)
    if summaries.sum() < min(len(summaries) / 2, len(_SUMMARIES)):
        table = table.without(summaries, "a summary of other rows")
    dashes = [(column.cells == "") | (column.cells == "-") for column in table.columns]
    table = table.without(np.all(dashes, axis=0), "only dashes")
    first = table.columns[0].cells
    remarks = np.strings.startswith(first, "# ")
    if len(table.columns) > 1:
        alone = np.all([column.cells == "" for column in table.columns[1:]], axis=0)
        remarks[alone] |= np.array([_is_remark(cell) for cell in first[alone]], dtype=bool)
    return table.without(remarks, "a remark, with no data")


def _is_remark(cell: str) -> bool:
    """Words, but no level, which would be the title of the rows below it."""
    return bool(re.search(r"[^\W\d]{2}[:.,]? +[^\W\d]{2}", cell[:200])) and not levels_in(cell)


def reject_misaligned(table: Table, log: Log) -> None:
    """Rows of text with too few or too many cells, whose values may be in the wrong columns."""
    if table.separator in (" ", "\t"):
        short = np.any([column.cells == NO_CELL for column in table.columns], axis=0)
        gaps = "spaces" if table.separator == " " else "tabs"
        fix = "Put * in an empty cell, or use commas"
        log.reject(short, f"a cell is missing, and {gaps} do not show which. {fix}")
    last = table.columns[-1]
    if table.separator == "," and table.has_header and not last.header and not last.numbers_rows:
        extra = last.cells != ""
        extra[extra] = [is_value(cell) for cell in last.cells[extra]]
        log.reject(extra, "there are more cells than headers, as when a number has a comma in it")
