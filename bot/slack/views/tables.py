"""A reply's table in a message, shortened to fit."""

import textwrap
from dataclasses import dataclass
from itertools import zip_longest

from bot.slack.payloads.text import escaped
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from handlers.reply.answer import Table

_MOST_ROWS = 24
_WIDEST = 40  # About what a phone shows of fixed-width text before it wraps.
_ROOM = 2600
_TABLE_COLUMNS = 20

Rows = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Shown:
    """A table's blocks, and whether any of it was left out."""

    blocks: list[Json]
    shortened: bool = False


def shown(table: Table) -> Shown:
    """In blocks that every Slack surface takes."""
    if _is_glossary(table):
        return Shown(_glossary(table))
    rows = table.rows[:_MOST_ROWS]
    layout = _in_columns if _line_length(_widths(table, rows)) <= _WIDEST else _in_lines
    while len(escaped(text := layout(table, rows))) > _ROOM and len(rows) > 1:
        rows = rows[:-1]
    if layout is _in_columns and not blocks.has_formatting(table.title):
        text = text.replace("`", "'")
        body = blocks.markup(f"*{escaped(blocks.clipped(table.title, 70))}*\n```{escaped(text)}```")
    else:
        body = blocks.labelled(table.title, text, blocks.LONGEST_TEXT)
    return Shown([blocks.section(body), *_cut_note(table, rows)], len(rows) < len(table.rows))


def as_table_block(table: Table) -> list[Json] | None:
    """The same as Slack's own table, of which a message may have one."""
    if _is_glossary(table) or len(table.columns) > _TABLE_COLUMNS or shown(table).shortened:
        return None
    cells = [
        [{"type": "raw_text", "text": cell or " "} for cell in row]
        for row in (table.columns, *table.rows)
    ]
    columns = [
        {"align": "right" if table.is_numeric(i) else "left"} for i in range(len(table.columns))
    ]
    title = blocks.section(blocks.labelled(table.title, ""))
    return [title, {"type": "table", "column_settings": columns, "rows": cells}]


def _is_glossary(table: Table) -> bool:
    """Terms with their explanations, which have no heading."""
    return len(table.columns) == 2 and not table.columns[1]


def _glossary(table: Table) -> list[Json]:
    lines = (f"`{escaped(term)}`  {escaped(text)}" for term, text in table.rows)
    texts = blocks.packed([f"*{escaped(table.title)}*", *lines])
    return [blocks.section(blocks.markup(text)) for text in texts]


def _widths(table: Table, rows: Rows) -> list[int]:
    """With each heading on one line if there is room, and else broken at its spaces."""
    cells = [max((len(row[i]) for row in rows), default=1) for i in range(len(table.columns))]
    whole = [max(width, len(name)) for width, name in zip(cells, table.columns, strict=True)]
    if _line_length(whole) <= _WIDEST:
        return whole
    return [
        max(width, 1, *map(len, name.split()))
        for width, name in zip(cells, table.columns, strict=True)
    ]


def _line_length(widths: list[int]) -> int:
    return sum(widths) + 2 * (len(widths) - 1)


def _in_columns(table: Table, rows: Rows) -> str:
    pads = [str.rjust if table.is_numeric(i) else str.ljust for i in range(len(table.columns))]
    widths = _widths(table, rows)
    headings = zip_longest(*map(textwrap.wrap, table.columns, widths), fillvalue="")
    return "\n".join(
        "  ".join(
            pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)
        ).rstrip()
        for row in (*headings, *rows)
    )


def _in_lines(table: Table, rows: Rows) -> str:
    """Too wide for columns on a phone: a line for each row."""
    return "\n".join(
        f"• {row[0]}: "
        + " · ".join(
            f"{name} {cell}" for name, cell in zip(table.columns[1:], row[1:], strict=True) if cell
        )
        for row in rows
    )


def _cut_note(table: Table, rows: Rows) -> list[Json]:
    if len(rows) == len(table.rows):
        return []
    return blocks.small_print(
        f"The first {len(rows)} of {len(table.rows):,} rows. The CSV has them all."
    )
