"""The sheets of a file, and the choice among them."""

from contextlib import suppress

from handlers.data.table.decoding import decode
from handlers.data.table.grid import Grid
from handlers.data.table.labels import level_headers
from handlers.data.table.log import listed, quoted
from handlers.data.table.table import Table, find_table
from handlers.data.table.text import read_text
from handlers.data.table.workbook import is_workbook, read_workbook
from handlers.grammar.statement import Token
from handlers.reply.errors import Choice, Problem, UserError, excerpt


def grids_of(content: bytes) -> list[Grid]:
    return read_workbook(content) if is_workbook(content) else [read_text(decode(content))]


def choose_sheets(grids: list[Grid], hint: str | None) -> list[Grid]:
    if not grids:
        raise UserError("The workbook is empty.")
    if hint:
        named = [grid for grid in grids if grid.sheet.lower().split() == hint.lower().split()]
        if named := named or [grid for number, grid in enumerate(grids, 1) if str(number) == hint]:
            return named[:1]
        if hint.lower() != "all":
            raise _question(f"No visible sheet with cells is named {quoted(hint)}.", grids)
    tables = {}
    for place, grid in enumerate(grids):
        with suppress(UserError):
            tables[place] = find_table(grid)
    places = [place for place, table in tables.items() if _has_times(table)] or list(tables) or [0]
    found = [grids[place] for place in places]
    if len(found) > 1 and not hint:
        raise _question("Several sheets hold data.", found)
    return found


def _has_times(table: Table) -> bool:
    timed = any(c.heading.role == "time" and c.is_numeric for c in table.columns)
    return timed or bool(level_headers([column.header for column in table.columns]))


def _question(cause: str, found: list[Grid]) -> UserError:
    choices = [Choice(excerpt(grid.sheet), str(Token("sheet", grid.sheet))) for grid in found[:8]]
    text = f"{cause} Add {listed([*(c.keys for c in choices), 'sheet=all to join them'], 'or')}."
    return UserError(Problem(text, "sheet"), choices=[*choices, Choice("All of them", "sheet=all")])
