"""A reply's table in a message, shortened to fit."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

from bot.slack.payloads.text import escaped
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from handlers.reply.answer import Table

_MOST_ROWS = 24
_WIDEST = 40  # About what a phone shows of fixed-width text before it wraps.
_WIDEST_CELL = 19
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
    while len(escaped(text := _laid_out(table, rows))) > _ROOM and len(rows) > 1:
        rows = rows[:-1]
    title = blocks.clipped(table.title, 70)
    fixed_width = "```" + escaped(text.replace("`", "'")) + "```"
    if len(escaped(text)) > _ROOM:  # One row that is too long by itself.
        body = [blocks.labelled(title, text, blocks.LONGEST_TEXT)]
    elif blocks.has_formatting(title):
        body = [blocks.plain_text(title), blocks.markup(fixed_width)]
    else:
        body = [blocks.markup(f"*{escaped(title)}*\n{fixed_width}")]
    is_cut = len(rows) < len(table.rows)
    return Shown([*map(blocks.section, body), *_cut_note(table, rows)], is_cut)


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


def _laid_out(table: Table, rows: Rows) -> str:
    """A table too wide for a phone is split into parts, each led by the key columns."""
    widths = _widths(table, rows)
    keys = list(range(min(table.key_columns, len(widths) - 1)))
    parts = [keys.copy()]
    for column in range(len(keys), len(widths)):
        if parts[-1] != keys and _line_length(widths, [*parts[-1], column]) > _WIDEST:
            parts.append(keys.copy())
        parts[-1].append(column)
    return "\n\n".join(_in_columns(table, rows, {i: widths[i] for i in part}) for part in parts)


def _widths(table: Table, rows: Rows) -> list[int]:
    """With each heading and cell on one line if there is room, and else broken at spaces."""
    cells = [max((len(row[i]) for row in rows), default=1) for i in range(len(table.columns))]
    whole = [max(width, len(name)) for width, name in zip(cells, table.columns, strict=True)]
    if _line_length(whole, range(len(whole))) <= _WIDEST:
        return whole
    return [
        min(max(width, 1, *map(len, name.split())), _WIDEST_CELL)
        for width, name in zip(cells, table.columns, strict=True)
    ]


def _line_length(widths: list[int], columns: Iterable[int]) -> int:
    return sum(widths[column] + 2 for column in columns) - 2


def _in_columns(table: Table, rows: Rows, widths: dict[int, int]) -> str:
    pads = [str.rjust if table.is_numeric(i) else str.ljust for i in widths]
    lines = (
        line
        for row in (table.columns, *rows)
        for line in zip_longest(
            *(textwrap.wrap(row[i], w) for i, w in widths.items()), fillvalue=""
        )
    )
    return "\n".join(
        "  ".join(
            pad(cell, width) for pad, cell, width in zip(pads, line, widths.values(), strict=True)
        ).rstrip()
        for line in lines
    )


def _cut_note(table: Table, rows: Rows) -> list[Json]:
    if len(rows) == len(table.rows):
        return []
    return blocks.small_print(
        f"The first {len(rows)} of {len(table.rows):,} rows. The CSV has them all."
    )
