"""From a text file's bytes to its characters."""

import codecs
import re

from handlers.reply.errors import UserError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp850", "mac_roman", "cp1250", "cp1251", "cp932", "gb18030", "cp949"]
_SAMPLE = 65_536
_DEGREES = re.compile(r"(?<![^\x00-\x7f])[°º][CF]\b|[(（ 0-9]℃")  # noqa: RUF001
_BINARY = re.compile(r"[\x00-\x08]")
_DOCUMENT = re.compile(r"\s*(?:%PDF|<[?!a-zA-Z]|\{\s*[\"\\]|\[\s*\{)")


def decode(content: bytes) -> str:
    text = _characters(content).rstrip("\x00")
    if _DOCUMENT.match(text) or _BINARY.search(text):
        raise UserError(
            "That file is not a table that I can read. Save the data as CSV, TSV, xlsx, xls or ods."
        )
    return text


def _characters(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    head = content[:_SAMPLE].rstrip(b"\x00")
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode(_code_page(head), errors="replace")


def _code_page(head: bytes) -> str:
    """A table has too few letters for statistics alone, so a degree sign is the first clue."""
    for encoding in _CODE_PAGES:
        if _DEGREES.search(head.decode(encoding, errors="replace")):
            return encoding
    if not re.search(rb"[\x80-\xff]{3}", head):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b"\n".join(line for line in head.splitlines() if not line.isascii())
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
