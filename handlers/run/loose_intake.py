"""When a text is read loosely, and what is offered when it can't be answered."""

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from handlers import commands
from handlers.grammar.groups import has_groups
from handlers.grammar.ranges import list_of
from handlers.grammar.statement import Statement, Token
from handlers.loose.reading import Reading, read_loosely
from handlers.loose.vocabulary import exact_keys
from handlers.models.spec import MODEL_KEYS
from handlers.reply.errors import UserError
from handlers.reply.finite import refusing_overflow
from handlers.requests.arguments import Arguments, names_model
from handlers.requests.validation import validate

_MOST_OFFERS = 3


def is_exact(statement: Statement, *, inherits: bool) -> bool:
    """Whether the exact grammar has a place for every key and word. Values are not judged."""
    if has_groups(statement) and not any(w.value[:1].isdigit() for w in statement.words):
        return True
    if inherits:
        words = all(names_model(word) or "@" in word.value[1:] for word in statement.words)
        request = commands.command(statement.command or commands.NAMES[0]).request_type
        return words and all(request.key_for(t.key) in exact_keys() for t in statement.pairs)
    if statement.command == "af" and any(map(_has_several_values, statement.pairs)):
        return False
    # Of the values, only the names of references and models bear on which keys fit.
    shape = (
        t[:2] if t.key in ("", "model", "mechanism") else (t.key, "") for t in statement.tokens
    )
    return bool(statement.command) and _has_a_place(statement.command, tuple(shape))


def answerable(statement: Statement) -> bool:
    """Whether a command is whole, with no preset, record or data behind it."""
    command = commands.command(statement.command) if statement.command else None
    with suppress(UserError), refusing_overflow():
        if command and not command.takes_data:
            return bool(validate(command.request, statement))
    return False


def offers(reading: Reading | None, *, unlike: Iterable[Token] = ()) -> tuple[str, ...]:
    """The whole commands that a text may have meant."""
    refused = {token[:2] for token in unlike}
    found = (
        str(each)
        for each in (reading.alternatives if reading else ())
        if {token[:2] for token in each.tokens} != refused and answerable(each)
    )
    return tuple(dict.fromkeys(found))[:_MOST_OFFERS]


def with_offers(error: UserError, asked: str, typed: Statement) -> UserError:
    """A refusal, with the commands that would work in place of what was asked."""
    reading = read_loosely(asked)
    error.offers = offers(reading, unlike=typed.tokens)
    if reading and error.offers and (unit := [d for d in reading.doubts if d.startswith("ea=")]):
        return UserError(*unit, offers=error.offers)
    return error


def _has_several_values(token: Token) -> bool:
    is_range = ".." in token.value and not token.key.startswith(("dt", "note"))
    return is_range or bool(list_of(token.key, token.value))


@lru_cache(maxsize=1024)
def _has_a_place(command: str, shape: tuple[tuple[str, str], ...]) -> bool:
    request = commands.command(command).request_type
    arguments = Arguments(request, Statement(command, tuple(Token(*pair) for pair in shape)))
    try:
        keys = set(arguments.keys(arguments.spec()))
    except UserError:
        return True  # The exact grammar says best what is wrong with a model.
    if commands.command(command).takes_data:
        keys |= MODEL_KEYS - {"tstress"}  # The data will name the model.
    is_worded = all("@" in word.value or names_model(word) for word in arguments.words)
    return not arguments.strays and is_worded and arguments.pairs.keys() <= keys
