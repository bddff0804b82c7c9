"""What a word means, by `vocabulary.toml` and by the commands' own keys."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from handlers import commands
from handlers.models.laws import LAWS, STRESSES
from handlers.models.spec import MODEL_KEYS
from handlers.requests.request import declaration

SIDES = ("use", "stress")
_MOST_PARTS, _LONGEST_NAME = 4, 40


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


def guesses(word: str) -> Iterator[Label]:
    """What an unknown name may mean, likeliest first, by the known words inside it."""

    def inside(section: str, shortest: int) -> list[str]:
        found = (known for known in meanings(section) if len(known) >= shortest and known in word)
        return [meanings(section)[known][0] for known in sorted(found, key=len, reverse=True)]

    sides = inside("sides", 3)
    side = sides[0] if len(set(sides)) == 1 else ""
    yield from (Label("", stress, side) for stress in inside("stresses", 4))
    if word[0] == "t" and not word.startswith(("time", "test", "tot", "target")):
        yield Label("", "t", side)
    if word[-1] in "nm" and word[:-1] in (*LAWS, *meanings("models"), *meanings("stresses")):
        yield Label(word[-1])  # As in peck_n.
    for key in inside("keys", 4):
        yield Label("mission" if (key, side) == ("hours", "use") else key)
    heads = (word[:2], word[:1])
    yield from (
        Label("", meanings("stresses")[h][0], side) for h in heads if h in meanings("stresses")
    )
    yield Label(side=side)


def _compound(word: str, *, assigns: bool) -> Label | None:
    """Several names in one word: a stress and a side, or a key with words that qualify it."""
    # A numbered name, as in t1 and life1.
    if assigns and word[-1] in "1234" and len(word) > 1:
        return label_of(word[:-1], assigns=True)
    if len(word) > _LONGEST_NAME or not (assigns or len(word) > 3):
        return None
    splits = sorted(_splits(word, _MOST_PARTS if assigns else 2), key=len)
    return next(filter(None, (_joined(parts, assigns=assigns) for parts in splits)), None)


def _splits(word: str, most: int) -> Iterator[tuple[str, ...]]:
    """Every way to write a word as a few of the vocabulary's."""
    if word in _parts():
        yield (word,)
    for cut in range(1, len(word) if most > 1 else 0):
        if word[:cut] in _parts():
            yield from ((word[:cut], *rest) for rest in _splits(word[cut:], most - 1))


@cache
def _parts() -> frozenset[str]:
    sections = ("keys", "stresses", "sides", "suffixes")
    return words("qualifiers").union(*map(meanings, sections))


def _joined(parts: tuple[str, ...], *, assigns: bool) -> Label | None:
    """What the parts of a name say together, if they agree."""
    *first, last = parts
    sides = {meanings("sides")[part][0] for part in parts if part in meanings("sides")}
    if assigns and len(parts) == 2 and last in meanings("suffixes") and not sides:
        sides, parts = {*sides, *meanings("suffixes")[last]}, (*first,)
    rest = [p for p in parts if p not in meanings("sides") and p not in words("qualifiers")]
    stresses = [meanings("stresses")[part][0] for part in rest if part in meanings("stresses")]
    keys = {meanings("keys")[part][0] for part in rest if part in meanings("keys")}
    if len(sides) > 1 or any(p not in (*meanings("stresses"), *meanings("keys")) for p in rest):
        return None
    side = min(sides, default="")
    if keys and keys <= {"hours", "mission"} and assigns:
        is_field = "mission" in keys or side == "use"
        if stresses:  # As in real_time_temp.
            return Label("", stresses[0], "use") if is_field and side != "stress" else None
        return None if is_field and side == "stress" else Label("mission" if is_field else "hours")
    if len(set(stresses)) == 1 and not keys and (side or assigns):
        return Label("", stresses[0], side) if side or len(rest) < len(parts) else None
    return Label(min(keys)) if len(keys) == 1 and assigns and not stresses else None
