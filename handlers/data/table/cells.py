"""The numbers in cells, with whatever stands before and after them."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.life.arrays import Flags, Floats
from handlers.data.table.grid import Texts
from handlers.grammar.numbers import LONGEST_NUMBER, NUMBER, to_float

MISSING = ["", "*", ".", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "?"]

_CELL = re.compile(rf"(?:'|=\")?([<>≤≥]?)=? ?({NUMBER})\.? ?([^\d\"]*2?)\"?")


@dataclass(frozen=True)
class Parts:
    """A cell such as `>1,000 h`, in parts."""

    before: str
    number: str
    after: str


def parts(cell: str) -> Parts | None:
    """None for a cell that holds no one number."""
    match = _CELL.fullmatch(cell) if len(cell) <= LONGEST_NUMBER else None
    return Parts(match[1], match[2], match[3].strip()) if match else None


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a range or a duration, as opposed to a date or a label.

    >>> [is_value(cell) for cell in ("2000+", "168-500", "85 °C", "2024-05-01", "1st failure")]
    [True, True, True, False, False]
    """
    if found := parts(cell):
        return len(found.after) <= 12 and not re.match(r"(?:st|nd|rd|th)\b", found.after)
    return bool(ends(cell) or clock_hours(cell))


def ends(cell: str) -> tuple[str, str] | None:
    """The two ends of a range such as `168-500` or `(168, 500]`."""
    if len(cell) > LONGEST_NUMBER:
        return None
    match = re.fullmatch(rf"({NUMBER}) ?(?:-|–|\.\.|to) ?({NUMBER}\D*)", cell)
    match = match or re.fullmatch(rf"[(\[]({NUMBER})(?:, |; ?)({NUMBER})[)\]]", cell)
    return (match[1], match[2]) if match else None


def clock_hours(cell: str) -> float | None:
    """Elapsed time written as `1253:36:00`."""
    match = re.fullmatch(r"(\d{1,9}):([0-5]\d):([0-5]\d)", cell)
    return int(match[1]) + int(match[2]) / 60 + int(match[3]) / 3600 if match else None


@dataclass(frozen=True)
class Numbers:
    """A column's numbers, NaN where there is none, and the rows of each `(before, after)`."""

    values: Floats
    affixes: dict[tuple[str, str], list[int]]


def numbers(cells: Texts, decimal: str) -> Numbers:
    """Reads a whole column. Bare numbers, which most cells are, take no loop in Python."""
    pointed = np.strings.replace(cells, ",", ".") if decimal == "," else cells
    bare = np.strings.isdecimal(np.strings.replace(cells, decimal, "", 1))
    bare &= np.strings.str_len(cells) <= LONGEST_NUMBER
    values = np.full(len(cells), np.nan)
    values[bare] = pointed[bare].astype(float)

    @lru_cache(maxsize=1024)
    def read(cell: str) -> tuple[float, tuple[str, str]]:
        found = parts(cell)
        if found is None:
            return math.nan, ("", "")
        return to_float(found.number, decimal), (found.before, found.after)

    affixes: dict[tuple[str, str], list[int]] = {}
    rest = np.flatnonzero(~bare & (cells != ""))
    for row, cell in zip(rest.tolist(), cells[rest], strict=True):
        values[row], affix = read(cell)
        if any(affix):
            affixes.setdefault(affix, []).append(row)
    values[np.isinf(values)] = np.nan
    return Numbers(values, affixes)


def among(cells: Texts, words: list[str]) -> Flags:
    """Which cells are one of the lower-case words, in any letter case."""
    found = np.zeros(len(cells), dtype=bool)
    short = np.strings.str_len(cells) <= max(map(len, words), default=0)
    rows = np.flatnonzero(short & ~np.strings.isdecimal(np.strings.replace(cells, ".", "", 1)))
    wanted = set(words)
    found[rows] = [cell.lower() in wanted for cell in cells[rows]]
    return found
