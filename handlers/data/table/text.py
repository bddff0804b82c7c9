"""Splits delimited text, from a file or pasted in chat, into cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from handlers.data.table.cells import is_value
from handlers.data.table.grid import Grid, Line, grid_of, normalised
from handlers.data.table.labels import LEVEL, level_headers, levels_in
from handlers.data.table.limits import HEAD_ROWS, MAX_ROWS, check_lines, check_rows
from handlers.data.table.spaces import aligned_tabs, split_at_spaces, split_at_tab_runs

_FENCE = re.compile(r"```(?:(?:csv|tsv|text|txt|md|markdown)$)?|`", re.MULTILINE)
_RULE = re.compile(r"\n(?=[-=+|: ]+$)(?=.*(?:--|==|-\|)).*", re.MULTILINE)
_DECLARED = re.compile(r'"?sep=(.)"?(?=\n)', re.IGNORECASE)
_LIST_GAP = re.compile(r"[,;]\s+|[;\s]+")


class _StrayQuoteError(Exception):
    """A quote mark that would swallow the rows after it."""


def read_text(text: str, *, lists: bool = True) -> Grid:
    """Finds the separator and splits the text. With `lists`, a line may hold a column's times."""
    text = re.sub(r"\r+\n?", "\n", text)
    check_lines(text)
    text = normalised(text)
    if text.count("\n") > MAX_ROWS:  # Many of the lines may be empty.
        check_rows(sum(1 for _ in re.finditer(r"\d.*", text)) - HEAD_ROWS)
    text = _RULE.sub("\n", _FENCE.sub("", text) if "`" in text else text)
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    head = list(islice(filter(str.strip, _lines(text)), 2 * HEAD_ROWS))
    if lists and (listed := _lists(text, head)):
        return grid_of(listed, " ")
    separator = declared[1] if declared else _separator(head)
    if separator == " ":
        return grid_of(split_at_spaces(_lines(text), head), separator)
    if separator == "\t" and (width := aligned_tabs(head)):
        return grid_of(split_at_tab_runs(_lines(text), width), separator)
    if separator == "," and _is_comma_and_space(head):
        return grid_of(enumerate((line.split(", ") for line in _lines(text)), 1), separator)
    if separator == "|":
        text = re.sub(r"(?m)^ *\|(.*)\| *$", r"\1", text.replace("**", ""))
    try:
        return grid_of(_split_quoted(text, separator), separator)
    except (csv.Error, _StrayQuoteError):
        unquoted = (line.replace('"', "").split(separator) for line in _lines(text))
        return grid_of(enumerate(unquoted, 1), separator)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r"(?m)^.*", text))


def _separator(head: list[str]) -> str:
    """Judged by the last lines of the head, which titles have least to do with."""
    body = [re.sub(r'"[^"]*"', "0", line) for line in head[len(head) // 3 :]]
    for separator in "\t;|":
        if 2 * sum(separator in line for line in body) > len(body) and _splits(separator, head):
            return separator
    header = next((line for line in reversed(head) if not re.search(r"\d", line)), "")
    for separator in "\t;":  # Ragged columns may leave most lines with one cell.
        if any(level_headers(line.split(separator)) for line in head[:5]):
            return separator
    if not any("," in line for line in head):
        return " "
    if any(re.search(r"(?<!\d),|,(?!\d)", line) for line in body if re.search(r"\d", line)):
        return ","
    if "," in header and all("," in line for line in body if re.search(r"\d", line)):
        return ","
    if any(level_headers(line.split(",")) for line in head[:5]) or _fits_a_header(body, head):
        return ","
    # Every comma is between digits, so they may be decimal or thousands marks.
    one_word_rows = all("," in line and " " not in line.strip() for line in body)
    return "," if one_word_rows and not header else " "


def _fits_a_header(body: list[str], head: list[str]) -> bool:
    """Whether most lines have as many commas as one, such as `Unit,0 h,168 h`, with words in it."""
    widths = {line.count(",") for line in head if re.search(r"(?<!\d),|,(?!\d)", line)} - {1}
    return 2 * sum(line.count(",") in widths and " " not in line.strip() for line in body) > len(
        body
    )


def _splits(separator: str, head: list[str]) -> bool:
    """Whether a mark that most lines have parts their cells, and is not just in their notes."""
    lines = [re.sub(r'"[^"]*"', "0", line) for line in head]
    first = next(i for i, line in enumerate(lines) if separator in line)
    rows = [line for line in lines[first:] if separator in line]
    for rival in "\t;|,".partition(separator)[2]:
        columns = lines[first - 1].count(rival) if first else 0
        is_header = columns and not any(map(is_value, lines[first - 1].split(rival)))
        if (
            is_header
            and all(row.count(rival) == columns for row in rows)
            and _has_values(rows[0], rival)
        ):
            return False
    return 2 * sum(_has_values(row, separator) for row in rows) >= len(rows) - 2


def _has_values(line: str, separator: str) -> bool:
    cells = (cell.strip() for cell in line.split(separator))
    return any(
        is_value(cell) and not re.search(r"[;|]|,(?!\d)", cell.strip("(]")[1:]) for cell in cells
    )


def _is_comma_and_space(head: list[str]) -> bool:
    """Whether a comma parts cells only before a space, as in `7,884, 25`."""
    if any('"' in line for line in head) or not any(re.search(r"\d,\d", line) for line in head):
        return False
    return len(widths := {line.count(", ") for line in head}) == 1 and widths != {0}


def _split_quoted(text: str, separator: str) -> Iterator[Line]:
    lines = (line + "\n" for line in _lines(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    last = 0
    for number, cells in enumerate(reader, 1):
        if reader.line_num > last + 1 and any(_holds_rows(c, separator, len(cells)) for c in cells):
            raise _StrayQuoteError
        last = reader.line_num
        yield number, cells


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    rows = (line.split(separator) for line in cell.split("\n")[1:])
    return any(len(row) >= width - 1 and any(map(is_value, row)) for row in rows)


def _lists(text: str, head: list[str]) -> list[Line]:
    """Times typed along a line: one bare list, or a list for each level, as `85C: 410, 520+`."""
    if len(head) == 1 and all(map(is_value, times := _listed(head[0]))):
        check_rows(len(times))
        return [(1, [time]) for time in times]
    if not all(":" in line and levels_in(line.partition(":")[0]) for line in head):
        return []
    lines: list[Line] = [(0, ["Time", LEVEL])]
    for number, line in enumerate(_lines(text), 1):
        level, _, rest = line.partition(":")
        if line.strip():
            times = _listed(rest)
            check_rows(len(lines) - 1 + len(times))
            lines += [(number, [time, level]) for time in times]
    return lines


def _listed(text: str) -> list[str]:
    text = re.sub(r"(?<=\d) (?=[^\W\d])", "", text.strip(" \t,;"))
    return _LIST_GAP.split(text) if _LIST_GAP.search(text) else text.split(",")
