"""Decides whether 1,253 is about one or about a thousand."""

import re

from handlers.data.table.log import Log
from handlers.data.table.table import Column
from handlers.reply.errors import Choice, Problem, UserError

MARKS = {"point": ".", "comma": ","}
_EITHER = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
_PROOF = {
    ".": re.compile(r"\.\d{1,2}(?!\d)|\.\d{4}|\d{4}\.\d|(?<!\d)0\.\d|,\d{3}[.,]\d"),
    ",": re.compile(r",\d{1,2}(?!\d)|,\d{4}|\d{4},\d|(?<!\d)0,\d|\.\d{3}[.,]\d"),
}
_WHOLE = re.compile(r"(?m)^[1-9]\d\d\+?$")


class AmbiguousNumberError(UserError):
    """A number whose mark could be a decimal mark or mark thousands."""

    number: str


def decimal_mark(columns: list[Column], separator: str | None, log: Log) -> str:
    """The mark that the columns' numbers prove. Raises AmbiguousNumberError if they do not."""
    bodies = [(column, "\n".join(column.cells)) for column in columns]
    unclear = [(column, body, m) for column, body in bodies if (m := _EITHER.search(body))]
    if not unclear:
        return "," if any("," in body for _, body in bodies) and separator == ";" else "."
    column, body, match = unclear[0]
    # A workbook's true numbers say nothing about those that it holds as text.
    if separator is not None:
        proven = [mark for mark in ".," if any(_PROOF[mark].search(b) for _, b in bodies)]
        if len(proven) == 1:
            return proven[0]
        # Nobody writes 2,000 for two in a column where 635 has no decimals.
        thousands = f"{match[1]}000" in body and _WHOLE.search(body)
        if not proven and separator != ";":
            if match[1] == "." and not thousands:
                return "."
            if match[1] == "," and thousands:
                log.note(f"Read {match[0]} as {match[0].replace(',', '')}.")
                return "."
    raise _question(column, match[0], match[1])


def _question(column: Column, number: str, mark: str) -> AmbiguousNumberError:
    keys = ["decimal=point", "decimal=comma"]
    small, large = keys if mark == "." else reversed(keys)
    whole = number.replace(mark, "")
    about = f"about {round(int(whole) / 1000)}"
    error = AmbiguousNumberError(
        Problem(
            f"Is {number} in {column} {whole}, or {about}? "
            f"Add {large} for {whole}, or {small} for {about}.",
            "decimal",
        ),
        choices=[Choice(f"It is {whole}", large), Choice(f"It is {about}", small)],
    )
    error.number = number
    return error
