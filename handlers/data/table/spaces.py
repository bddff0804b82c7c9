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
    """The first lines, `head`, tell how many columns there are and where they lie."""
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
            # A header or a title, with spaces in its cells, unless each word has a column.
            phrases = _GAP.split(line.strip())
            cells = cells if len(phrases) < len(cells) == width else phrases
        yield number, cells


def aligned_tabs(head: list[str]) -> int:
    """The number of columns, where runs of tabs only line them up. Otherwise 0.

    That shows in rows that differ in their tabs, and yet all fill every column.
    """
    filled = [[cell for cell in line.split("\t") if cell.strip()] for line in head]
    first = next((i for i, cells in enumerate(filled) if any(map(is_value, cells))), 0)
    has_header = first and len(filled[first - 1]) > 1
    table = slice(first - 1 if has_header else first, None)
    widths = {len(cells) for cells in filled[table]}
    gaps = {tuple(re.findall(r"\t+", line.rstrip())) for line in head[table]}
    tabs = {line.rstrip("\n ").count("\t") for line in head[table]}
    return widths.pop() if len(widths) == 1 and len(gaps) > 1 and len(tabs) > 1 else 0


def split_at_tab_runs(lines: Iterable[str], width: int) -> Iterator[Line]:
    """A short row is filled out with a mark, since nothing shows which cell it lacks."""
    for number, line in enumerate(lines, 1):
        cells = [cell.strip(' "') for cell in line.split("\t") if cell.strip()]
        is_data = any(map(is_value, cells))
        yield number, cells + [NO_CELL] * (width - len(cells)) * is_data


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
