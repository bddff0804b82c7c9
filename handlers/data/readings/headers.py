"""What the header of a column of readings, or of units' names, says."""

import re
from dataclasses import replace

import numpy as np

from handlers.data.table.grid import Texts
from handlers.data.table.headings import words_of
from handlers.data.table.table import Column

_UNIT = re.compile(
    r"(?:.* )?(?:unit|sample|specimen|device|dut|serial|sn|s n|id|part|item|cell|subject|coupon|"
    r"bauteil|probe|prufling)(?: (?:id|no|nr|number|num|name))?|no|nr|number|name"
)
_CHANGE = re.compile(
    r"(?i)change|shift|drift|delta|[Δ∆δ]|loss|drop|increase|decrease|degrad|fade|growth"
)


def is_unit_header(header: str) -> bool:
    return header.strip() == "#" or bool(_UNIT.fullmatch(words_of(header)))


def names_a_change(header: str) -> bool:
    return bool(_CHANGE.search(header))


def value_unit_in(header: str) -> str:
    """
    >>> [value_unit_in(h) for h in ("Vth (mV)", "Percent change", "Drift %", "85C 85%RH", "value")]
    ['mV', '%', '%', '', '']
    """
    if re.search(r"(?i)(?<![\d ])%|^%|(?<!\d) %|percent|(?<![a-z])pct(?![a-z])", header[:200]):
        return "%"
    found = re.search(r"[(\[]([^\d\s()\[\]][^\s()\[\]]{0,11})[)\]]", header[:200])
    return found[1] if found else ""


def filled_down(column: Column) -> Column:
    """A stress or a unit's name is often written once, on the first of its rows."""
    is_written = column.cells != ""
    may_repeat = column.heading.role == "stress" or is_unit_header(column.header)
    is_sparse = is_written[:1].any() and 2 * is_written.sum() <= len(is_written)
    if not (may_repeat and is_sparse):
        return column
    return replace(column, cells=filled(column.cells))


def filled(cells: Texts) -> Texts:
    """With each empty cell as the last one before it that is not."""
    return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]
