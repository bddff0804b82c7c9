"""Reading made-up data, as the reader's tests do."""

import io
from collections import Counter
from math import inf

import openpyxl
import pytest

from handlers.data.life.hints import Hints
from handlers.data.life.read import read_life_data
from handlers.grammar.parser import parse
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile

# One small test, which most cases write in some other way: (start, end, °C) and its units.
TEST = {
    (1253.6, 1253.6, 85): 1,
    (2000, inf, 85): 2,
    (116, 116, 125): 1,
    (344.9, 344.9, 125): 1,
    (920, 920, 125): 1,
}
UNITS = [
    (1253.6, 1, 85),
    (2000, 0, 85),
    (2000, 0, 85),
    (116, 1, 125),
    (344.9, 1, 125),
    (920, 1, 125),
]


def table(header, row="{t},{s},{c}", failed="F", survived="S"):
    """`TEST` under a header. In `row`, t is the time, s the status, c the °C and n a number."""
    rows = [
        row.format(t=t, s=failed if f else survived, c=c, k=c + 273.15, f=c * 1.8 + 32, n=n)
        for n, (t, f, c) in enumerate(UNITS, 1)
    ]
    return "\n".join([header, *rows] if header else rows) + "\n"


def read(content, keys="", expected=()):
    """`keys` are as a person types them, so a choice's keys can be passed as they are."""
    hints = Hints(**{token.key: token.value for token in parse(keys, ()).tokens})
    content = content.encode() if isinstance(content, str) else content
    return read_life_data(DataFile("data", content), hints, expected)


def units(data):
    found = Counter()
    columns = [data.start, data.end, *(stress.values for stress in data.stresses)]
    for count, *row in zip(data.count.tolist(), *(c.tolist() for c in columns), strict=True):
        found[tuple(row)] += count
    return dict(found)


def notes(data):
    return " ".join(data.notes)


def refusal(content, keys=""):
    with pytest.raises(UserError) as caught:
        read(content, keys)
    return caught.value


def choices(content, keys=""):
    """The keys that a question offers, each of which its text must name too."""
    question = refusal(content, keys)
    assert all(choice.keys in str(question) for choice in question.choices)
    return [choice.keys for choice in question.choices]


def workbook(sheets, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(saved := io.BytesIO())
    return saved.getvalue()
