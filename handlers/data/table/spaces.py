"""Splits rows whose cells are set apart by spaces, where an empty cell leaves no trace."""

import re
from collections.abc import Iterable, Iterator

from handlers.data.table.cells import is_value
from handlers.data.table.grid import NO_CELL, Line

Span = tuple[int, int]

# A lone C, F or S after a number is a status, so those are not among the units kept with it.
_UNIT = r"(?:°[CFK]?|%(?: ?RH)?|h|hrs?|hours|min|days|cycles|[km]?V|m?A|K|MPa)\+?(?!\S)"
_CELL = re.compile(rf'"[^"]*"|(?:[<>] )?\S+(?: \([^()]*\)| \[[^][]*\]|(?<=\d) {_UNIT})*')
_GAP = re.compile(r" {2,}|\t")


def split_at_spaces(lines: Iterable[str], head: list[str]) -> Iterator[Line]:
    rows = [cells for cells in map(_cells, head) if _mostly_values(cells)]
    width = max(map(len, rows), default=1)
    spans = _aligned([row for row in rows if len(row) == width])
    for number, line in enumerate(lines, 1):
        found = _cells(line)
        cells = [cell[0].strip('"') for cell in found]
        if _mostly_values(found):
            if len(cells) < width:
                cells = _placed(found, spans) or cells + [NO_CELL] * (width - len(cells))
        elif not any(map(is_value, cells[:width])) and (
            len(cells) > width or _GAP.search(line.strip())
        ):
            cells = _GAP.split(line.strip())  # A header or a title, with spaces in its cells.
        yield number, cells


def _cells(line: str) -> list[re.Match[str]]:
    return list(_CELL.finditer(line))


def _mostly_values(cells: list[re.Match[str]]) -> bool:
    return 2 * sum(is_value(cell[0]) for cell in cells) >= len(cells) > 0


def _aligned(full_rows: list[list[re.Match[str]]]) -> list[Span]:
    """Where each column lies, if the rows are padded so that the columns line up."""
    if len(full_rows) < 2 or not any("  " in row[0].string.strip() for row in full_rows):
        return []
    columns = list(zip(*full_rows, strict=True))
    edges = [({cell.start() for cell in cs}, {cell.end() for cell in cs}) for cs in columns]
    if any(len(starts) > 1 and len(ends) > 1 for starts, ends in edges):
        return []
    return [(min(starts), max(ends)) for starts, ends in edges]


def _placed(found: list[re.Match[str]], spans: list[Span]) -> list[str]:
    """A short row with each cell in the column that it lines up with, or nothing."""
    cells = [""] * len(spans)
    for cell in found:
        under = [i for i, (a, b) in enumerate(spans) if cell.start() == a or cell.end() == b]
        if len(under) != 1:
            return []
        cells[under[0]] = cell[0]
    return cells
