"""What a word means, by `vocabulary.toml` and by the commands' own keys."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from handlers import commands
from handlers.models.laws import STRESSES
from handlers.models.spec import MODEL_KEYS
from handlers.requests.request import declaration

SIDES = ("use", "stress")


class Label(NamedTuple):
    """What a word says of a value: its key, or else its stress, its side, or both."""

    key: str = ""
    stress: str = ""
    side: str = ""


@cache
def table() -> Mapping[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def words(name: str) -> frozenset[str]:
    return frozenset(table()[name].split())


@cache
def meanings(section: str) -> dict[str, list[str]]:
    """For each word in a section, the entries that list it."""
    found: dict[str, list[str]] = {}
    for meaning, spellings in table()[section].items():
        for word in spellings.split():
            found.setdefault(word, []).append(meaning)
    return found


@cache
def exact_keys() -> frozenset[str]:
    """Every key of every calculation."""
    requests = [each.request_type for each in commands.all_commands() if each.is_calculation]
    own = (key for request in requests for key in (*declaration(request).keys, *request.aliases))
    return MODEL_KEYS.union(own, ["af", "solder", "model"])


def plain(word: str) -> str:
    return re.sub(r"[-_ ]", "", word.lower())


def is_listed(word: str) -> bool:
    return any(word in meanings(section) for section in ("keys", "stresses", "intents", "models"))


@lru_cache(maxsize=2048)
def label_of(word: str, *, assigns: bool) -> Label | None:
    """`assigns` is for a word before `=`. Only there is a lone letter or a rare key a name.

    >>> label_of("tjtest", assigns=True), label_of("conf", assigns=False)
    (Label(key='', stress='t', side='stress'), Label(key='cl', stress='', side=''))
    """
    stresses, sides = meanings("stresses"), meanings("sides")
    for stress in STRESSES:
        if word in (stress.use_key, stress.test_key):
            return Label(stress=stress.prefix, side=word.removeprefix(stress.prefix))
    if word in sides:
        return Label(side=sides[word][0])
    if word in meanings("keys"):
        return Label(meanings("keys")[word][0])
    if word == "c" and not assigns:
        return Label("cl")
    if word in ("n", "m") or (assigns and word in exact_keys()):
        return Label(word)
    if word in meanings("symbols"):
        return Label("", *meanings("symbols")[word][0].split())
    if word in stresses:
        return Label(stress=stresses[word][0]) if assigns or word not in ("i", "if") else None
    return _compound(word, assigns=assigns)


def _compound(word: str, *, assigns: bool) -> Label | None:
    """A stress's name and a side's in one word."""
    stresses, sides = meanings("stresses"), meanings("sides")
    for cut in range(1, len(word)):
        for name, side in ((word[:cut], word[cut:]), (word[cut:], word[:cut])):
            if name in stresses and side in sides and (assigns or len(word) > 3):
                return Label(stress=stresses[name][0], side=sides[side][0])
    # A numbered name, as in t1 and life1.
    return label_of(word[:-1], assigns=True) if assigns and word[-1] in "1234" else None
