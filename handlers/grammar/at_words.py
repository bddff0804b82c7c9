"""Words that give an amount at a stress, such as `1000h@85` and `60%@40/80`."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from handlers.reply.errors import Problem, UserError, excerpt

T = TypeVar("T")

_MOST_PROBLEMS = 8
# The slash in a unit, as in 2MA/cm2, is followed by a letter.
_NEXT_STRESS = re.compile(r"/(?=[-+.0-9]|$)")


class AtWord(NamedTuple):
    """`idle:60%@40/80` in parts. With no @, there are no stresses."""

    label: str
    amount: str
    stresses: Sequence[str]


def at_word(word: str) -> AtWord:
    """Splits a word, and reads none of its parts.

    >>> at_word("idle:60%@40/2MA/cm2")
    AtWord(label='idle', amount='60%', stresses=['40', '2MA/cm2'])
    """
    label, _, rest = word.rpartition(":")
    amount, at, level = rest.partition("@")
    return AtWord(label.strip(), amount.strip(), stresses_in(level.strip()) if at else [])


def read_each(words: Iterable[str], read: Callable[[AtWord], T], key: str, like: str) -> list[T]:
    """Refuses with every word that `read` raises ValueError for."""
    found, faults = [], []
    for word in words:
        parts = at_word(word)
        try:
            if not (parts.amount and any(parts.stresses)) or "@" in "".join(parts.stresses):
                raise ValueError(f"I can't read it. Write it like {like}.")
            found.append(read(parts))
        except ValueError as error:
            faults.append(f"{excerpt(word)}: {error}")
    if faults:
        raise refusal(faults, key)
    return found


def stresses_in(text: str) -> list[str]:
    """The stresses of a level such as `85/60`."""
    return _NEXT_STRESS.split(text)


def part(read: Callable[[str], T], text: str) -> T:
    """One value of a word, named in the error if it cannot be read."""
    try:
        return read(text)
    except ValueError as error:
        raise ValueError(f"{excerpt(text) or 'A blank'} {error}") from None


def separated(words: Iterable[str]) -> Iterator[str]:
    """The grammar keeps a comma before a digit, so two words can arrive as one.

    >>> list(separated(["90%@25,10%@105", "1,000h@85,5"]))
    ['90%@25', '10%@105', '1,000h@85,5']
    """
    for word in words:
        between = word.split("@")[1:-1]
        if between and ":" not in word and all(text.count(",") == 1 for text in between):
            yield from re.sub(r"(@[^@,]*),(?=[^@]*@)", r"\1 ", word).split()
        else:
            yield word


def refusal(faults: Sequence[str], key: str) -> UserError:
    """The first few faults, all on one key."""
    left_out = len(faults) - _MOST_PROBLEMS
    shown = [*faults[:_MOST_PROBLEMS], *([f"…and {left_out} more."] if left_out > 0 else [])]
    return UserError(*(Problem(text, key) for text in shown))
