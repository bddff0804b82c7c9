"""The names of failure modes and groups, in which upper and lower case are the same."""

from collections.abc import Iterable

import numpy as np

from engine.life.arrays import Indices
from handlers.data.table.grid import Texts
from handlers.data.table.log import listed, quoted
from handlers.reply.errors import Problem, UserError

MOST_LABELS = 20
"""Of modes or of groups. It is also the most mechanisms that one plan covers."""


def labelled(cells: Texts) -> tuple[list[str], Indices]:
    """The names in the order and the spelling of their first rows, and each row's number."""
    numbers: dict[str, int] = {}
    names: dict[int, str] = {}
    distinct, firsts, which = np.unique(cells, return_index=True, return_inverse=True)
    for name in distinct[firsts.argsort()].tolist():
        names.setdefault(numbers.setdefault(name.casefold(), len(numbers)), name)
    own = np.array([numbers[name.casefold()] for name in distinct.tolist()], np.intp)
    return list(names.values()), own[which]


def check_count(count: int, key: str) -> None:
    if count > MOST_LABELS:
        text = f"That column has {count:,} {key}, and the limit is {MOST_LABELS}."
        raise UserError(Problem(f"{text} Check that it is the right one, or merge some.", key))


def named(text: str, names: Iterable[str], key: str) -> str:
    """The name that a key's text means."""
    known = {name.casefold(): name for name in names}
    if text.strip().casefold() not in known:
        has = listed([quoted(name) for name in known.values()])
        raise UserError(Problem(f"{key} names {quoted(text)}, and the data has {has}.", key))
    return known[text.strip().casefold()]
