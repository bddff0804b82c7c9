"""preset: a channel's defaults."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any

from pydantic import Field

from handlers import commands
from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Key, Words
from handlers.models.laws import LAWS
from handlers.models.reading import ModelKeys, keys_of, read_model
from handlers.models.spec import ModelSpec
from handlers.reply.answer import Fact, Reply, Table
from handlers.reply.errors import Problem, UserError, did_you_mean, excerpt
from handlers.reply.records import Conversation, Records
from handlers.requests.command import Command, Example
from handlers.requests.request import Request, declaration

_CHANGES_SHOWN = 10
# Each of these would change what a command is about, not supply a value that it lacks.
_NOT_DEFAULTS = (
    "af",
    "mechanism",
    "solve",
    "note",
    "omit",
    "runs",
    "devicehours",
    "failed",
    "pulled",
    "stretches",
    "extendedfrom",
)


class PresetRequest(Request):
    """Set this channel's default values, list them, or clear some or all of them."""

    records: Records
    pairs: tuple[Token, ...] = ()
    clear: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Clear", description="The word clear, then the keys to remove: all if none."
    )

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        pairs = tuple(token._replace(key=cls.key_for(token.key)) for token in statement.pairs)
        return statement.with_tokens(statement.words), {"pairs": pairs}


def answer(request: PresetRequest) -> Reply:
    before = request.records.presets()
    if problems := list(_problems(request, before)):
        raise UserError(*problems)
    cleared = [word.lower() for word in request.clear[1:]] or list(before) if request.clear else []
    changes = dict.fromkeys(cleared) | {token.key: token.value for token in request.pairs}
    changes = {key: value for key, value in changes.items() if before.get(key) != value}
    changed = [
        (f"{key}={value}" if value else f"{key} is removed")
        + f" (was {before.get(key, 'not set')})"
        for key, value in changes.items()
    ]
    if changes:
        request.records.change_presets(changes)
    presets = {key: value for key, value in {**before, **changes}.items() if value is not None}
    removed = " ".join(f"{key}={before[key]}" for key in cleared)
    return Reply(
        title="Presets here" if presets else "No presets here",
        headline=(
            "Commands in this conversation take these values where you give none, and say so."
            if presets
            else "Set some with, for example, preset tuse=40 mission=10y."
        ),
        results={"presets": presets},
        facts=tuple(Fact(_title(key), f"{key}={value}") for key, value in presets.items()),
        tables=tuple(_history(request.records)),
        notes=(f"Removed: {removed}",) if removed else (),
        announcement=f"changed the presets here: {'; '.join(changed)}." if changed else "",
    )


def _history(records: Records) -> Iterator[Table]:
    if isinstance(records, Conversation) and (changes := records.preset_changes(_CHANGES_SHOWN)):
        rows = tuple(
            (f"{c.at:%Y-%m-%d %H:%M}", c.user_name or c.user, f"{c.key}={c.value or '(removed)'}")
            for c in changes
        )
        yield Table("Latest changes", ("When (UTC)", "Who", "Change"), rows)


def _problems(request: PresetRequest, current: Mapping[str, str]) -> Iterator[Problem]:
    if request.clear and request.clear[0].lower() != "clear":
        word = excerpt(request.clear[0])
        yield Problem(f"I don't know what {word} means here. Write key=value, or clear.")
        return
    for word in request.clear[1:]:
        if word.lower() not in current:
            yield Problem(f"{excerpt(word)} is not preset here.{did_you_mean(word, current)}")
    seen = set()
    for token in request.pairs:
        if token.key in seen:
            yield Problem(f"{token.key} is given more than once. Keep one.")
        elif token.key in _NOT_DEFAULTS or token.key == "model":
            yield Problem(f"{token.key} can't be preset. Give it in each command.")
        elif token.key not in _keys():
            yield Problem(f"I don't know the key {token.key}.{did_you_mean(token.key, _keys())}")
        else:
            yield from _value_problems(token)
        seen.add(token.key)


def _value_problems(token: Token) -> list[Problem]:
    key, spec = _keys()[token.key]
    if spec:
        return read_model(spec, ModelKeys(), {key.name: token}, {})[1]
    try:
        key.choose(token.value) if key.choices else key.kind.read(token.value)
    except ValueError as error:
        return [Problem(f"{token.key}={excerpt(token.value)} {error}")]
    return []


def _title(name: str) -> str:
    return _keys()[name][0].title if name in _keys() else name


@cache
def _keys() -> dict[str, tuple[Key, ModelSpec | None]]:
    """Every key of every calculation, with a model that reads it if it is a model's."""
    keys: dict[str, tuple[Key, ModelSpec | None]] = {}
    for law in LAWS.values():
        for term in (term for group in law.terms for term in group):
            spec = ModelSpec((law,), (term,))
            for name, key in keys_of(spec, ModelKeys()).items():
                keys.setdefault(name, (key, spec))
    for command in commands.all_commands():
        if command.is_calculation:
            for name, key in declaration(command.request_type).keys.items():
                keys.setdefault(name, (key, None))
    return keys


COMMAND = Command(
    "preset",
    "Presets",
    PresetRequest,
    answer,
    [Example("Set", "tuse=40 mission=10y"), Example("List", ""), Example("Remove all", "clear")],
)
