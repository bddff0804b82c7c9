"""Finding the column that a person names, and asking them which one is meant."""

import re

from handlers.data.table.headings import words_of
from handlers.data.table.log import listed, quoted
from handlers.data.table.table import Column
from handlers.reply.errors import Choice, Problem, UserError, excerpt


def named_column(columns: list[Column], key: str, name: str) -> Column:
    """The column with this header or number, or else the one whose header starts so."""
    for matches in (
        lambda column: column.header == name,
        lambda column: str(column.number) == name,
        lambda column: words_of(column.header) == words_of(name) != "",
        lambda column: f"{words_of(column.header)} ".startswith(f"{words_of(name)} ") and name,
    ):
        if len(found := [column for column in columns if matches(column)]) == 1:
            return found[0]
    known = listed(
        [f"{column.number} {quoted(column.header or column.cells[0])}" for column in columns]
    )
    raise UserError(Problem(f"{key}: {quoted(name)} names no one column. They are {known}.", key))


def named_columns(columns: list[Column], key: str, names: str) -> list[Column]:
    """Those of a hint that may name several, or none."""
    if names.lower() == "none":
        return []
    whole = [column for column in columns if column.header == names]
    return whole or [named_column(columns, key, name) for name in several(names)]


def which_column(question: str, key: str, columns: list[Column], none: str = "") -> UserError:
    """A question with a choice for each column, and one labelled `none` for no column."""
    options = [f"{key}={column.number} for {column}" for column in columns]
    choices = [
        Choice(excerpt(column.header) or f"Column {column.number}", f"{key}={column.number}")
        for column in columns[:8]
    ]
    if none:
        options.append(f"{key}=none")
        choices.append(Choice(none, f"{key}=none"))
    return UserError(Problem(f"{question} Add {listed(options, 'or')}.", key), choices=choices)


def several(hint: str) -> list[str]:
    """The values in a hint.

    >>> several("open + short")
    ['open', 'short']
    """
    return [part.strip() for part in re.split(r"[+,]", hint) if part.strip()]
