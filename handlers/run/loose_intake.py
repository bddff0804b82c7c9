"""When a text is read loosely, and what is offered when it can't be answered."""

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from handlers import commands
from handlers.grammar.groups import has_groups
from handlers.grammar.ranges import list_of
from handlers.grammar.statement import LISTED_TIMES, Statement, Token
from handlers.loose.reading import Reading, read_loosely
from handlers.loose.vocabulary import exact_keys
from handlers.models.spec import MODEL_KEYS
from handlers.reply.answer import SUBJECT_KEYS
from handlers.reply.errors import UserError
from handlers.reply.figures import listed
from handlers.reply.finite import refusing_overflow
from handlers.requests.arguments import Arguments, names_model
from handlers.requests.request import declaration
from handlers.requests.validation import validate

_MOST_OFFERS = 3


def is_exact(statement: Statement, *, inherits: bool) -> bool:
    """Whether the exact grammar has a place for every key and word. Values are not judged."""
    is_grouped = has_groups(statement) or statement.command == "compare"
    if is_grouped and not any(word.value[:1].isdigit() for word in statement.words):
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


def outranks(reading: Reading, exact: Statement | None, *, inherits: bool) -> bool:
    """Whether a loose reading, or its doubts, serve better than what the exact grammar said.

    `exact` is None for a text that the exact grammar refused outright.
    """
    typed = reading.statement
    if exact is None:
        is_stray_what_if = reading.is_what_if and not (inherits or reading.doubts)
        return bool(typed.tokens) and (not is_stray_what_if or _is_answerable(typed))
    if any(map(_is_number, exact.words)) and not any("@" in w.value[1:] for w in exact.words):
        return bool(typed.tokens)
    # Every number has a key, and the exact grammar names all that is wrong with keys at once.
    if reading.doubts:
        return not reading.has_mistakes
    request = commands.command(exact.command).request_type
    known = {*declaration(request).keys, *MODEL_KEYS, "af", "model", *(t.key for t in typed.pairs)}
    is_respelled = any(request.key_for(token.key) not in known for token in exact.pairs)
    gains_model = any(map(names_model, typed.tokens)) and not any(map(names_model, exact.tokens))
    if is_respelled or inherits or (gains_model and typed.command == exact.command):
        return True
    return (gains_model or all(map(names_model, exact.words))) and _is_answerable(typed)


def unclear(reading: Reading, *, stands_alone: bool) -> UserError:
    """The refusal of a reading that is in doubt. A what-if has no whole command to offer."""
    found = _offers(reading) if stands_alone else ()
    way_on = (
        _added(reading, found) if found else ["Write each value as key=value, or use the form."]
    )
    understood = str(reading.statement) if stands_alone else ""
    return UserError(
        *reading.doubts[:3], *way_on, offers=found, understood=understood, unplaced=reading.unplaced
    )


def with_offers(error: UserError, asked: str, typed: Statement) -> UserError:
    """A refusal, with the commands that would work in place of what was asked."""
    reading = None if any("@" in word.value for word in typed.words) else read_loosely(asked)
    if reading and (found := _offers(reading, unlike=typed.tokens)):
        wrong_unit = [doubt for doubt in reading.doubts if doubt.key == "ea"]
        problems = (*(wrong_unit or error.problems), *_added(reading, found))
        return UserError(*problems, choices=error.choices, offers=found)
    return error


def _is_answerable(statement: Statement) -> bool:
    """Whether a command is whole, with no preset, record or file behind it."""
    command = commands.command(statement.command) if statement.command else None
    if command and command.takes_data:
        return any(token.key == LISTED_TIMES for token in statement.tokens)
    with suppress(UserError), refusing_overflow():
        return bool(command and validate(command.request, statement))
    return False


def _offers(reading: Reading, *, unlike: Iterable[Token] = ()) -> tuple[str, ...]:
    """The whole commands that a text may have meant."""
    refused = {token[:2] for token in unlike}
    found = (
        str(each)
        for each in reading.alternatives
        if {token[:2] for token in each.tokens} != refused and _is_answerable(each)
    )
    return tuple(dict.fromkeys(found))[:_MOST_OFFERS]


def _added(reading: Reading, offered: Iterable[str]) -> list[str]:
    """Says which values of the offers nobody typed."""
    typed = {token.key for token in reading.statement.pairs}
    each = (statement for statement in reading.alternatives if str(statement) in offered)
    usual = dict.fromkeys(
        str(t) for statement in each for t in statement.pairs if t.key not in typed
    )
    return [f"Not typed, but usual in this field: {listed(list(usual))}."] if usual else []


def _is_number(word: Token) -> bool:
    return word.value[:1].isdigit() or word.value[-1:].isdigit()


def _has_several_values(token: Token) -> bool:
    if token.key in ("note", *SUBJECT_KEYS):
        return False
    is_range = ".." in token.value and not token.key.startswith("dt")
    return is_range or bool(list_of(token.key, token.value))


@lru_cache(maxsize=1024)
def _has_a_place(command: str, shape: tuple[tuple[str, str], ...]) -> bool:
    request = commands.command(command).request_type
    arguments = Arguments(request, Statement(command, tuple(Token(*pair) for pair in shape)))
    try:
        keys = set(arguments.keys(arguments.spec()))
    except UserError:
        return True  # The exact grammar says best what is wrong with a model.
    if (takes := arguments.declared.model) and takes.infer:  # The data will name the model.
        keys |= MODEL_KEYS - ({"tstress"} if takes.test == "unused" else set())
    is_worded = all("@" in word.value or names_model(word) for word in arguments.words)
    return not arguments.strays and is_worded and arguments.pairs.keys() <= keys
