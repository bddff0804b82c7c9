"""Rows of data pasted under a command."""

import re
from collections.abc import Callable

from handlers.grammar.statement import LISTED_TIMES
from handlers.models.spec import is_model_name
from handlers.reply.records import DataFile

_FENCE = "```"
_KEYED_LINE = re.compile(r"(?:^|[\s,])[`*_]*[A-Za-z][\w-]*[`*_]*\s*=")
_LISTED = re.compile(rf"\s{LISTED_TIMES} ?= ?([\d.]+(?:\+[\d.]+)+)(?!\S)", re.IGNORECASE)
_LONGEST_KEYED_LINE = 4000


def pasted_rows(rows: str) -> DataFile:
    return DataFile("pasted rows", rows.encode("utf-8", "replace"))


def with_rows(command: str, rows: DataFile) -> str:
    return f"{command}\n{_FENCE}\n{rows.content.decode()}\n{_FENCE}"


def split_rows(text: str, takes_data: Callable[[str], bool]) -> tuple[str, DataFile | None]:
    """The command, and the rows: from a code fence, or the first line that holds no key."""
    text = text.strip()
    if text.startswith(_FENCE) and text.endswith(_FENCE) and text.count(_FENCE) == 2:
        text = text.strip("`").strip()
    first, _, rest = text.partition("\n")
    if not rest and (listed := _LISTED.search(text)) and takes_data(text):
        times = "\n".join(["time", *listed[1].split("+")])
        return text[: listed.start()] + text[listed.end() :], pasted_rows(times)
    if not rest or not takes_data(first.partition(_FENCE)[0]):
        return text, None
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        line = text[start:end]
        if _FENCE in line:
            start += line.index(_FENCE)
            break
        if start and line.strip() and not _continues_command(line, text[:start]):
            break
        start = end
    rows = text[start:].replace(_FENCE, "").strip("\r\n")
    return text[:start], pasted_rows(rows) if rows.strip() else None


def _continues_command(line: str, so_far: str) -> bool:
    if len(so_far) + len(line) > _LONGEST_KEYED_LINE:
        return False
    word = line.strip().lower()
    return bool(_KEYED_LINE.search(line)) or word == "share" or is_model_name(word)
