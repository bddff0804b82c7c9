"""A command as typed, before any value is read. It prints back as text that parses the same."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

LISTED_TIMES = "times"
"""The key that gives a few failure times in place of a file, as in `times=812+945+1020`."""
QUOTES = '"“”„'
LOOKALIKES = str.maketrans({"−": "-", "–": "-", "—": "-", "\u2011": "-", "…": ".."})
"""What these characters are read as, outside quotes."""
_PLAIN = re.compile(rf"[^\s=,;{QUOTES}`*_~'‘’](?:[^\s={QUOTES}]*[^\s=,;{QUOTES}`*_~'‘’])?")


def _is_plain(value: str) -> bool:
    return bool(_PLAIN.fullmatch(value)) and (
        value.isascii() or value == value.translate(LOOKALIKES)
    )


class Token(NamedTuple):
    """`key=value`, or a word where `key` is empty. `source` is set if it was not typed."""

    key: str
    value: str
    source: str = ""
    quoted: bool = False

    def __str__(self) -> str:
        value = self.value
        if self.quoted or self.key == "note" or not _is_plain(value):
            value = '"' + re.sub(f"([{QUOTES}])", r"\1\1", value) + '"'
        return f"{self.key}={value}" if self.key else value


@dataclass(frozen=True)
class Statement:
    """`command` is empty where the text names none, as in a what-if."""

    command: str
    tokens: tuple[Token, ...] = ()

    def __str__(self) -> str:
        return " ".join(filter(None, [self.command, *map(str, self.tokens)]))

    @property
    def words(self) -> list[Token]:
        return [token for token in self.tokens if not token.key]

    @property
    def pairs(self) -> list[Token]:
        return [token for token in self.tokens if token.key]

    def with_tokens(self, tokens: Iterable[Token]) -> Self:
        return replace(self, tokens=tuple(tokens))

    def without(self, *keys: str) -> Self:
        return self.with_tokens(token for token in self.tokens if token.key not in keys)
