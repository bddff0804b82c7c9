"""Finds a person's or a channel's records by the start of a word, however many there are.

Each record and share holds `terms`: its words in lower case, each behind a short tag for its
owner. So the full-text index leads straight to one owner's matches, and never to everyone's.
"""

import re
import unicodedata
import zlib

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Select,
    Table,
    and_,
    column,
    select,
    table,
    text,
)

from bot.store.tables import storable
from handlers.reply.answer import Answer

# Scripts that put no space between words are indexed a character at a time.
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_TOKEN = re.compile(rf"(\d{{1,40}}|[^\W\d_{_UNSPACED}]{{1,40}}|[{_UNSPACED}])|(\S)")
_LONGEST_TEXT = 10_000
_MOST_WORDS = 20

# A common word fills a page from the newest records, sooner than the index could list it.
_NEWEST = 100


def terms(workspace: str, owner: str, words: str) -> str:
    """The text as it is indexed and searched.

    >>> terms("T1", "U1", "Lot_7")  # doctest: +ELLIPSIS
    '...lot _ ...7'
    """
    tag = f"{zlib.crc32(storable(f'{workspace} {owner}').encode()) >> 8:06x}"
    folded = unicodedata.normalize("NFKC", storable(words[:_LONGEST_TEXT])).casefold()
    return " ".join([mark or tag + word for word, mark in _TOKEN.findall(folded)])


def searchable(answer: Answer) -> str:
    """The command's text, the headline and the note. A note that the command holds counts once."""
    note = "" if answer.note in answer.repeat else answer.note
    command = "" if answer.repeat.startswith(answer.command) else answer.command
    return f"{note} {answer.reply.headline} {command} {answer.repeat}"


def find_numbers(
    connection: Connection,
    owner_column: Column[str],
    workspace: str,
    owner: str,
    *,
    search: str,
    before: int | None,
    limit: int,
) -> list[int]:
    """The newest of the owner's rows that have each word of `search`, in any order."""
    source = owner_column.table
    wanted = [terms(workspace, owner, word) for word in search.split()[:_MOST_WORDS]]

    def page(rows: Select[int, str, str, str]) -> list[int]:
        found = rows.subquery()
        numbers = select(found.c.number).where(
            found.c.workspace == workspace,
            found.c[owner_column.name] == owner,
            *(found.c.terms.contains(word, autoescape=True) for word in wanted),
        )
        numbers = numbers.distinct().order_by(found.c.number.desc()).limit(limit)
        return list(connection.scalars(numbers))

    rows = select(source.c.number, source.c.workspace, owner_column, source.c.terms)
    if before is not None:
        rows = rows.where(source.c.number < before)
    # A term of one character is a symbol, which the index does not hold.
    starts = [term for word in wanted for term in word.split() if len(term) > 1][:_MOST_WORDS]
    if not starts:
        return page(rows)
    owned = rows.where(source.c.workspace == workspace, owner_column == owner)
    newest = page(owned.order_by(source.c.number.desc()).limit(_NEWEST))
    if len(newest) == limit:
        return newest
    # The offset keeps the planner from merging the queries and walking all the owner's rows.
    return page(rows.where(_indexed(connection, source, starts)).offset(0))


def _indexed(connection: Connection, source: Table, starts: list[str]) -> ColumnElement[bool]:
    """True for the rows in which each of `starts` begins a term. They hold no quotes."""
    if connection.dialect.name == "sqlite":
        index = table(f"{source.name}_search", column("rowid"))
        query = " ".join(f'"{start}"*' for start in starts)
        matches = text(f"{index.name} MATCH :query").bindparams(query=query)
        return source.c.id.in_(select(index.c.rowid).where(matches))
    query = " & ".join(f"'{start}':*" for start in starts)
    matches = text("array_to_tsvector(string_to_array(terms, ' ')) @@ CAST(:query AS tsquery)")
    return and_(matches.bindparams(query=query))
