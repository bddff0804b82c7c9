"""Tables and panels that fit the page's width and run on over as many pages as they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, LongTable, Paragraph

from bot.documents.typesetting import text
from bot.documents.typesetting.pages import WIDTH
from handlers.reply.answer import Table

# The edge and the tint of a panel. Its words say the same as its colour.
GOOD = HexColor("#00795a"), HexColor("#e8f5f0")
BAD = HexColor("#b3400c"), HexColor("#fcece4")
CAUTION = HexColor("#c98a00"), HexColor("#fdf5e0")
NEUTRAL = text.RULE, text.TINT

_PAD = 4
_LABEL_WIDTH = 90
_SIZES = (8.5, 8, 7.5, 7)
_LONG_WORD = 22  # characters; a longer one may be broken
_LONGEST_HEADER = 100  # characters; a longer header could fill a page, so it is not repeated


@dataclass(frozen=True)
class _Column:
    """Its cells, header first, and its widest word and line at a type size of one point."""

    cells: Sequence[str]
    word: float
    line: float
    numeric: bool

    @classmethod
    def of(cls, table: Table, index: int) -> Self:
        cells = [row[index] for row in (table.columns, *table.rows)]
        words = [[word[:_LONG_WORD] for word in cell.split()] for cell in cells]
        lines = [[cell] for cell in cells]
        return cls(cells, _widest(words), _widest(lines), index > 0 and table.is_numeric(index))


def grid(table: Table) -> list[Flowable]:
    """A table too wide for the page goes on below, with its first column again."""
    first, *others = (_Column.of(table, index) for index in range(len(table.columns)))
    parts = [[first]]
    for column in others:
        if not _fits([*parts[-1], column], _SIZES[-1]):
            parts.append([first])
        parts[-1].append(column)
    return [_grid(part) for part in parts]


def pairs(rows: Sequence[tuple[str, str]]) -> list[Flowable]:
    """Labels, each with its text beside it."""
    label_style = ParagraphStyle("label", text.BODY, textColor=text.MUTED)
    cells = [[text.paragraph(label, label_style), text.paragraph(value)] for label, value in rows]
    style = [("LINEBELOW", (0, 0), (-1, -1), 0.25, text.RULE), ("LEFTPADDING", (0, 0), (0, -1), 0)]
    labels = [stringWidth(label, text.BODY.fontName, text.BODY.fontSize) for label, _ in rows]
    width = min(max([_LABEL_WIDTH, *labels]) + 2 * _PAD, 0.42 * WIDTH)
    return [_table(cells, [width, WIDTH - width], style)] if rows else []


def panel(content: Sequence[Paragraph], edge: Color, tint: Color) -> Flowable:
    """Text that must not be missed."""
    style = [
        ("BACKGROUND", (0, 0), (-1, -1), tint),
        ("LINEBEFORE", (0, 0), (0, -1), 3, edge, "butt"),
        ("LEFTPADDING", (0, 0), (-1, -1), 10),
        ("TOPPADDING", (0, 0), (-1, 0), 6),
        ("BOTTOMPADDING", (0, -1), (-1, -1), 6),
    ]
    return _table([[line] for line in content], [WIDTH], style)


def _grid(columns: Sequence[_Column]) -> Flowable:
    size = next(size for size in _SIZES if _fits(columns, size) or size == _SIZES[-1])
    widths = _widths(columns, size)
    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), text.BODY.fontName, size, size * 1.3),
        ("FONT", (0, 0), (-1, 0), text.STRONG.fontName, size, size * 1.3),
        ("TEXTCOLOR", (0, 0), (-1, -1), text.INK),
        ("BACKGROUND", (0, 0), (-1, 0), text.TINT),
        ("LINEBELOW", (0, 0), (-1, -1), 0.25, text.RULE),
    ]
    typeset = []
    for index, (column, width) in enumerate(zip(columns, widths, strict=True)):
        header, *body = column.cells
        style.append(("ALIGN", (index, 0), (index, -1), "RIGHT" if column.numeric else "LEFT"))
        if index and not column.numeric:  # keeps text clear of the numbers on its left
            style.append(("LEFTPADDING", (index, 0), (index, -1), 2 * _PAD))
            style.append(("RIGHTPADDING", (index, 0), (index, -1), 0))
        plain = ParagraphStyle("cell", text.BODY, fontSize=size, leading=size * 1.3)
        plain.alignment = TA_RIGHT if column.numeric else TA_LEFT
        bold = ParagraphStyle("header", plain, fontName=text.STRONG.fontName)
        typeset.append([_cell(header, bold, width), *(_cell(cell, plain, width) for cell in body)])
    repeated = all(len(column.cells[0]) <= _LONGEST_HEADER for column in columns)
    return _table(list(zip(*typeset, strict=True)), widths, style, header_rows=int(repeated))


def _cell(content: str, style: ParagraphStyle, width: float) -> str | Paragraph:
    # A bare string is set many times faster than a paragraph, which tells in a long table.
    fits = stringWidth(content, style.fontName, style.fontSize) <= width - 2 * _PAD
    return content if fits and text.is_simple(content, style) else text.paragraph(content, style)


def _room(columns: Sequence[_Column]) -> float:
    return WIDTH - (2 * _PAD + 0.1) * len(columns)


def _fits(columns: Sequence[_Column], size: float) -> bool:
    """Whether no number or ordinary word would be broken."""
    return size * sum(column.word for column in columns) <= _room(columns)


def _widths(columns: Sequence[_Column], size: float) -> list[float]:
    """Each column gets its widest word. Those that need least to stay on one line come next."""
    widths = [size * column.word for column in columns]
    wanted = sorted((size * (column.line - column.word), n) for n, column in enumerate(columns))
    for served, (more, index) in enumerate(wanted):
        widths[index] += min(more, (_room(columns) - sum(widths)) / (len(columns) - served))
    spare = (WIDTH - sum(widths)) / len(columns)
    return [width + spare for width in widths]


def _widest(cells: Sequence[Sequence[str]]) -> float:
    """The widest of the pieces of a column's cells, at a type size of one point."""
    header = [stringWidth(piece, text.STRONG.fontName, 1) for piece in cells[0]]
    pieces = {piece for cell in cells[1:] for piece in cell}
    return max([1, *header, *(stringWidth(piece, text.BODY.fontName, 1) for piece in pieces)])


def _table(
    cells: Sequence[Sequence[Any]], widths: list[float], style: Sequence[Any], header_rows: int = 0
) -> Flowable:
    common = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), _PAD) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")),
    ]
    return LongTable(
        [list(row) for row in cells],
        widths,
        style=[*common, *style],
        repeatRows=header_rows,
        splitInRow=40,  # a row taller than a page is split, leaving at least this many points
        spaceAfter=8,
    )
