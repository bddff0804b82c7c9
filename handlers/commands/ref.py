"""ref: the failure mechanisms and standard tests that other commands can fill keys from."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Words
from handlers.models.references import REFERENCE_KEYS, Entry, search
from handlers.reply import figures
from handlers.reply.answer import Fact, NextCommand, Reply, Table
from handlers.reply.errors import UserError, excerpt
from handlers.requests.command import Command, Example
from handlers.requests.request import Request

MOST_IN_FULL = 6
MOST_STEPS = 5
MOST_WORDS = 10


class RefRequest(Request):
    """Look up typical constants for a failure mechanism, or the conditions of a standard test."""

    topic: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Topic", description="Any word, such as solder or htol. None lists them all."
    )

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        """`ref test=htol` asks what `ref htol` does."""
        tokens = (Token("", t.value) if t.key in REFERENCE_KEYS else t for t in statement.tokens)
        return statement.with_tokens(tokens), {}


def answer(request: RefRequest) -> Reply:
    if len(request.topic) > MOST_WORDS:
        raise UserError(f"That topic has over {MOST_WORDS} words. Try one or two, such as solder.")
    topic = " ".join(request.topic)
    found = search(topic)
    if not found:
        raise UserError(
            f"I have no mechanism or test like {excerpt(topic)}. Try another word, such as solder, "
            "humidity or htol, or type ref for the list."
        )
    in_full = len(found) <= MOST_IN_FULL
    return Reply(
        title=found[0].title if len(found) == 1 else "Mechanisms and standard tests",
        headline=_headline(found, topic),
        results={"entries": [_result(entry) for entry in found]},
        facts=tuple(map(_fact, found)) if in_full else (),
        tables=() if in_full else tuple(_tables(found)),
        notes=(
            "These are starting points, and a value that you type replaces the entry's.",
            *(() if in_full else ("Type ref and a name for its range and its source.",)),
        ),
        steps=tuple(map(_step, found[:MOST_STEPS])) if in_full else (),
    )


def _headline(found: list[Entry], topic: str) -> str:
    if len(found) == 1:
        return f"In another command, {_call(found[0])} stands for {_keys(found[0])}."
    kinds = [entry.key for entry in found]
    counts = [figures.counted(kinds.count(key), key) for key in REFERENCE_KEYS if key in kinds]
    about = f" for {excerpt(topic)}" if topic else ""
    return f"I have {figures.listed(counts)}{about}: add {_call(found[0])} or another to a command."


def _call(entry: Entry) -> str:
    return f"{entry.key}={entry.name}"


def _keys(entry: Entry, *, with_ranges: bool = False) -> str:
    words = [entry.fill.model]
    for key, value in entry.fill.keys.items():
        words.append(f"{key}={value}")
        if with_ranges and key in entry.fill.ranges:
            words.append("(from {:g} to {:g})".format(*entry.fill.ranges[key]))
    return " ".join(words).strip()


def _fact(entry: Entry) -> Fact:
    keys = _keys(entry, with_ranges=True)
    return Fact(_call(entry), f"{entry.title}: {keys}. {entry.about} Source: {entry.source}.")


def _tables(found: list[Entry]) -> Iterator[Table]:
    for key, title in zip(REFERENCE_KEYS, ("Mechanisms", "Standard tests"), strict=True):
        if rows := tuple((entry.name, _keys(entry)) for entry in found if entry.key == key):
            yield Table(title, (f"{key}=", "Stands for"), rows)


def _step(entry: Entry) -> NextCommand:
    return NextCommand(f"Use {entry.name}", f"af {entry.model} {_call(entry)}", opens_form=True)


def _result(entry: Entry) -> dict[str, Any]:
    return {
        "kind": entry.key,
        "name": entry.name,
        "title": entry.title,
        "about": entry.about,
        "model": entry.model,
        "keys": dict(entry.fill.keys),
        "ranges": dict(entry.fill.ranges),
        "source": entry.source,
        "url": entry.url or None,
    }


COMMAND = Command(
    "ref",
    "Look up constants",
    RefRequest,
    answer,
    examples=[Example("A mechanism", "solder"), Example("A standard test", "htol")],
)
