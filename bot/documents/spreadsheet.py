"""A table as CSV that a spreadsheet opens as it is."""

import csv
import io
import math
import re

from handlers.reply.answer import Table

_FORMULA_STARTS = ("=", "+", "-", "@")
_SIGNED_NUMBER = re.compile(r"[+−-]([0-9][0-9,]*\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?%?")


def as_csv(table: Table) -> bytes:
    """The unrounded table where there is one. The byte order mark tells Excel it is UTF-8."""
    text = io.StringIO()
    # Quotes on all text keep it one cell where the spreadsheet splits at semicolons or tabs.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in (table.columns, *(table.exact or table.rows)):
        writer.writerow(_cell(value) for value in row)
    return text.getvalue().encode("utf-8-sig", errors="backslashreplace")


def _cell(value: str | float | None) -> str | float:
    if value is None:
        return ""
    if not isinstance(value, str):
        return value if math.isfinite(value) else ""
    if _SIGNED_NUMBER.fullmatch(value):
        return value.replace("−", "-")
    if value.startswith(("\t", "\r", "\n")) or value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
