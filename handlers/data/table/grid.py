"""A file's cells as text, before anything is known about what they mean."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from handlers.data.table.limits import check_extent

Texts = NDArray[Any]
"""An array of `StringDType`."""
Line = tuple[int, Sequence[str]]
"""A row's number, as a spreadsheet shows it, and its cells."""

NO_CELL = "(no cell)"
"""Fills out a short row of space-separated text, where nothing shows which cell is missing."""

_BATCH = 200
"""Few enough rows at once that they never wake the garbage collector."""
_FULL_WIDTH = {chr(code + 0xFEE0): chr(code) for code in range(ord("!"), ord("~") + 1)}
_LOOK_ALIKES = {
    **_FULL_WIDTH,
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", ""),
    **dict.fromkeys("\u00ba\u02da", "°"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict(zip("\u2212\u2103\u2109\u212a\u03bc", ["-", "°C", "°F", "K", "µ"], strict=True)),
}
_LOOK_ALIKE = re.compile(f"[{''.join(_LOOK_ALIKES)}]")


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `separator` is None in a workbook."""

    rows: NDArray[np.int64]
    columns: list[Texts]
    separator: str | None
    sheet: str = ""

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def texts(cells: Sequence[str]) -> Texts:
    """An array of strings, which takes a quarter of the memory that a list does."""
    return np.array(cells, dtype=StringDType())


def normalised(text: str) -> str:
    """Text without the look-alike and invisible characters that editors put in."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _LOOK_ALIKE.sub(lambda odd: _LOOK_ALIKES[odd[0]], text))


def grid_of(lines: Iterable[Line], separator: str | None, sheet: str = "") -> Grid:
    filled = (line for line in lines if "".join(line[1]).strip())
    rows: list[int] = []
    pieces: list[list[Texts]] = []
    while batch := list(islice(filled, _BATCH)):
        width = max(len(pieces), *(len(cells) for _, cells in batch))
        check_extent(len(rows) + len(batch), width)
        pieces += [[np.zeros(len(rows), StringDType())] for _ in range(width - len(pieces))]
        columns = zip_longest(*(cells for _, cells in batch), fillvalue="")
        for piece in pieces:
            piece.append(np.strings.strip(texts(next(columns, [""] * len(batch)))))
        rows += [number for number, _ in batch]
    joined = [np.concatenate(pieces.pop(0)) for _ in range(len(pieces))]
    return Grid(np.array(rows, dtype=np.int64), joined, separator, sheet)
