"""Measures a zipped workbook before it is loaded.

The loader sets aside memory for the whole rectangle around a sheet's cells, so a tiny file with
two cells far apart would exhaust it.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from handlers.data.table.limits import check_extent, check_unpacked
from handlers.reply.errors import UserError

# A cell that closes itself holds only formatting, which the loader skips.
_XLSX_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d{1,12})["'][^<>]*(?<!/)>""")
_XLSX_ROW = re.compile(rb"""row\s[^<>]*?\br\s*=\s*["'](\d{1,12})["'][^<>]*><(?:\w+:)?c>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["'](\d{1,12})""")


def check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        check_unpacked(sum(member.file_size for member in members))
        for member in members:
            name = member.filename.lower()
            if name.endswith("workbook.bin"):
                raise UserError("I can't read an xlsb workbook. Save it as xlsx or CSV.")
            if name.endswith(".xml"):
                with archive.open(member) as part:
                    (_check_ods if name == "content.xml" else _check_xlsx)(part)


def _pieces(part: IO[bytes]) -> Iterator[bytes]:
    """The part in pieces that split no tag."""
    rest = b""
    while block := part.read(2**20):
        piece, bracket, tail = block.rpartition(b"<")
        if bracket:
            yield rest + piece
            rest = b""
        rest += bracket + tail
    yield rest


def _check_xlsx(part: IO[bytes]) -> None:
    rows = columns = 0
    for piece in _pieces(part):
        if cells := _XLSX_CELL.findall(piece):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(_column_number, set(letters)))
        rows = max([rows, *map(int, _XLSX_ROW.findall(piece))])
        check_extent(rows, columns)


def _column_number(letters: bytes) -> int:
    """
    >>> _column_number(b"AB")
    28
    """
    number = 0
    for letter in letters[:6].upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _check_ods(part: IO[bytes]) -> None:
    row = column = width = 0
    for piece in _pieces(part):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeat = _ODS_REPEAT.search(attributes)
            times = int(repeat[1]) if repeat else 1
            if tag == b"table":
                row = width = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes:
                    width = max(width, column)
                    check_extent(row, width)
