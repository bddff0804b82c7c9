"""Reads a row for each unit, with the times of the readouts as headers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from handlers.data.readings.headers import filled_down, is_unit_header, value_unit_in
from handlers.data.readings.hints import ReadingHints
from handlers.data.table.cells import is_value
from handlers.data.table.grid import NO_CELL, Grid, texts
from handlers.data.table.headings import time_unit_in
from handlers.data.table.limits import HEAD_ROWS, check_rows
from handlers.data.table.log import listed
from handlers.data.table.table import Column, Table, without_asides
from handlers.grammar.numbers import LONGEST_NUMBER, to_float
from handlers.grammar.units import time_unit
from handlers.reply.errors import UserError

_TIME = re.compile(
    r"(?i)(?P<name>.*?)[\s_@(\[,:-]*(?:\b(?:at|after)\s+|(?<![^\W_])t\s*=?\s*)?"
    r"(?<![\d.,])(?P<number>\d+(?:[.,]\d+| \d{3}(?!\d))*(?:e\+?\d+)?)"
    r" ?(?P<unit>[^\W\d_]*)\.?[)\]]?"
    r"(?P<after> ?[(\[].*[)\]])?"
)
_UNIT_FIRST = re.compile(r"(?i)(?P<unit>days?|weeks?|wk|months?|cycles?|hours?) ?(?P<number>\d+)")
_START = re.compile(r"(?i)(?:.*[ _])?\(?(?:initial|init|pre|baseline|start|before|fresh|unaged)\)?")


class TimeHeader(NamedTuple):
    """A header such as `Vth 168 h (mV)`, in parts."""

    number: str
    unit: str
    name: str
    """Of what was measured, with its unit."""


def time_in(header: str) -> TimeHeader | None:
    """
    >>> time_in("Vth @ 168h (mV)"), time_in("Unit 3")
    (TimeHeader(number='168', unit='h', name='Vth (mV)'), None)
    """
    if len(header) > LONGEST_NUMBER:
        return None
    if _START.fullmatch(header):
        return TimeHeader("0", "", "")
    if found := _UNIT_FIRST.fullmatch(header):
        return TimeHeader(found["number"], time_unit(found["unit"]) or "", "")
    if not (found := _TIME.fullmatch(header)):
        return None
    unit, name = time_unit(found["unit"]) or "", found["name"]
    is_bare = not (found["unit"] or (name and found["number"] != "0") or header[0] == "-")
    if not (unit or is_bare):
        return None
    return TimeHeader(found["number"], unit, f"{name} {(found['after'] or '').strip()}".strip())


def by_time_headers(grid: Grid, hints: ReadingHints) -> Table | None:
    """As a row for each reading: Time, the value and Row, then the other columns."""
    head = [grid.row(index) for index in range(min(len(grid.rows) - 1, HEAD_ROWS))]
    for top, row in enumerate(head):
        times = {place: found for place, cell in enumerate(row) if (found := time_in(cell))}
        if _heads_readings(grid, top, times, is_told=hints.layout == "wide"):
            return _stacked(grid, top, times)
        if sum(map(is_value, row)) > 1:
            break
    return None


def _heads_readings(grid: Grid, top: int, times: dict[int, TimeHeader], *, is_told: bool) -> bool:
    row = grid.row(top)
    # Whatever the decimal mark, 1.000 after 500 is a thousand.
    marks = [[to_float(each.number, mark) for each in times.values()] for mark in ".,"]
    values = next((each for each in marks if each == sorted(each)), marks[0])
    others = [
        Column(place, cell, grid.columns[place][top + 1 :])
        for place, cell in enumerate(row)
        if place not in times
    ]
    if len(set(values)) < 2 or any(is_value(each.header) for each in others):
        return False
    counts_up = values == list(np.arange(len(values)) + values[0]) and values[0] > 0
    timed = [each for each in others if each.heading.role == "time" and each.is_numeric]
    if any(counts_up or not each.numbers_rows for each in timed):
        return False  # The numbers name units, beside a column of times.
    if is_told:
        return True
    if top and _has_own_headers(grid.row(top - 1), times):
        return False
    if sum(not is_value(row[p]) or bool(each.unit) for p, each in times.items()) > 1:
        return True
    named = [each for each in others if not re.search(r"\d", each.header)]
    is_labelled = any(e.heading.role != "unknown" or is_unit_header(e.header) for e in named)
    in_order = sorted(set(values)) in (values, values[::-1])
    return in_order and (is_labelled or (values[0] == 0 and bool(others) and named == others))


def _has_own_headers(above: Sequence[str], places: Collection[int]) -> bool:
    """Numbers that each stand under another name are a first row of data, even if they rise."""
    return len({re.sub(r"[\W\d]", "", above[place]) for place in places} - {""}) == len(places)


def _stacked(grid: Grid, top: int, times: dict[int, TimeHeader]) -> Table:
    row, rows = grid.row(top), grid.rows[top + 1 :]
    columns = [Column(n + 1, row[n], cells[top + 1 :]) for n, cells in enumerate(grid.columns)]
    above = [cell for index in range(top) for cell in grid.row(index) if cell not in ("", NO_CELL)]
    table = without_asides(Table(rows, columns, grid.separator))
    names = list(dict.fromkeys(each.name for each in times.values() if each.name))
    if len(times) > len({(each.number, each.unit) for each in times.values()}):
        raise UserError(
            "Some times stand over more than one column. Keep one measurement, with one column "
            "for each time, and put blocks under each other and not side by side."
        )
    check_rows(len(table.rows) * len(times))
    others = [c for c in table.columns if c.number - 1 not in times and (c.header or c.sample)]
    spanning = [*(c.header for c in others if c.heading.role == "time"), *above[::-1]]
    unit = next(filter(None, map(time_unit_in, (text for text in spanning if len(text) < 40))), "")
    titled = (text for text in above[::-1] if value_unit_in(text) and not time_unit_in(text))
    cells = texts([f"{each.number} {each.unit}".strip() for each in times.values()])
    values = np.stack([table.columns[place].cells for place in times], axis=1).ravel()
    stacked = [
        Column(0, f"Time ({unit})" if unit else "Time", np.tile(cells, len(table.rows))),
        Column(0, names[-1] if names else next(titled, "Value"), values),
        Column(0, "Row", np.repeat(texts([f"{number}" for number in table.rows]), len(times))),
        *(replace(c, cells=np.repeat(filled_down(c).cells, len(times))) for c in others),
    ]
    note = f"Read a row for each unit, at the times {listed(cells.tolist())}."
    return Table(np.repeat(table.rows, len(times)), stacked, grid.separator, (*table.notes, note))
