"""From what a person wrote to a Task, and what can be made of a text that was refused."""

import re
from dataclasses import replace
from difflib import get_close_matches

from handlers import commands
from handlers.grammar.parser import LONGEST_COMMAND, clean, is_keyword, parse
from handlers.grammar.statement import Statement, Token
from handlers.loose.reading import Reading, read_loosely
from handlers.models.spec import MODEL_KEYS
from handlers.reply.errors import UserError, did_you_mean, excerpt
from handlers.reply.records import DataFile, Record, Records, record_number
from handlers.requests.arguments import names_model
from handlers.requests.one_record import OneRecord
from handlers.requests.request import declaration
from handlers.run.loose_intake import answerable, is_exact, offers
from handlers.run.pasted import pasted_rows, split_rows, with_rows
from handlers.run.task import Task

_ID = re.compile(r"\bALT-\d+\b", re.IGNORECASE)
_SHARE = re.compile(r"(?<!\S)share\s*$|^\s*share\b", re.IGNORECASE)


def read(text: str, records: Records | None = None, latest: Record | None = None) -> Task:
    """A text that names no command changes the result whose id it gives, or else `latest`.

    Text that the exact grammar has no place for is read loosely.
    """
    try:
        task = _read_exactly(text, records, latest)
    except UserError as refusal:
        if len(text) > LONGEST_COMMAND:
            raise
        return _read_loosely(text, records, latest, refusal)
    if not task.command.is_calculation:
        opens = clean(text).lstrip(" `*_").lower().startswith((task.typed.command, "/alt", "@alt"))
        is_question = not opens and len(task.typed.words) > 2
        return _read_loosely(text, records, latest, task) if is_question else task
    if task.data or is_exact(task.typed, inherits=task.parent is not None):
        return replace(task, asked=text)
    return _read_loosely(text, records, latest, task)


def _read_loosely(
    text: str, records: Records | None, latest: Record | None, exactly: Task | UserError
) -> Task:
    """`exactly` is what the exact grammar made of the text. It stands unless this does better."""
    ids = _ID.findall(text)
    rest, shares = _SHARE.subn(" ", _ID.sub(" ", text))
    parent = _parent([Token("", each) for each in ids], records)
    reading = read_loosely(rest, changes_a_result=bool(parent or latest))
    if reading and latest and not parent:
        if reading.is_what_if and not reading.statement.command:
            parent = latest
        else:
            reading = read_loosely(rest)
    was_keyed = isinstance(exactly, Task) and not any(
        word.value[-1:].isdigit() or word.value[:1].isdigit() for word in exactly.typed.words
    )
    if reading and not reading.doubts and (reading.statement.command or parent):
        typed = reading.statement
        if parent and not typed.command:
            typed = replace(typed, command=parent.answer.command)
        if not (was_keyed and isinstance(exactly, Task)) or _is_better(typed, exactly):
            return Task(typed, None, parent, share=bool(shares), asked=rest, was_loose=True)
    if isinstance(exactly, Task) and (was_keyed or not reading) and not _only_unclear(reading):
        return replace(exactly, asked=rest)
    if reading and reading.doubts and reading.statement.tokens:
        found = () if parent else offers(reading)
        way_on = () if found else ("Write each value as key=value, or use the form.",)
        understood = "" if parent else str(reading.statement)
        raise UserError(*reading.doubts[:3], *way_on, offers=found, understood=understood)
    if isinstance(exactly, Task):
        return exactly
    raise exactly


def _only_unclear(reading: Reading | None) -> bool:
    """Whether every name was known, so that the exact grammar's complaints would mislead."""
    return bool(reading and reading.doubts and all("can't tell" in d for d in reading.doubts))


def _is_better(typed: Statement, exactly: Task) -> bool:
    """A text of keys is refused as typed, unless its keys or its command were understood anew."""
    strays = [word for word in exactly.typed.words if not names_model(word)]
    request = exactly.command.request_type
    known = {*declaration(request).keys, *MODEL_KEYS, "af", "model"}
    kept = {token.key for token in typed.pairs}
    is_respelled = any(request.key_for(t.key) not in known | kept for t in exactly.typed.pairs)
    is_bare = not any(map(names_model, exactly.typed.tokens)) and any(
        map(names_model, typed.tokens)
    )
    if strays and not (is_respelled or is_bare or exactly.parent):
        return False
    is_same_command = typed.command == exactly.typed.command
    return (
        is_respelled or bool(exactly.parent) or (is_bare and is_same_command) or answerable(typed)
    )


def _read_exactly(text: str, records: Records | None, latest: Record | None) -> Task:
    text, rows = split_rows(text, _takes_data)
    statement = _help_first(parse(text, commands.NAMES))
    named = commands.command(statement.command) if statement.command else None
    if named and named.personal:
        return Task(statement)
    tokens = [token for token in statement.tokens if not is_keyword(token, ["share"])]
    share = len(tokens) < len(statement.tokens)
    if named and not named.is_calculation:
        if (
            latest
            and not tokens
            and issubclass(named.request, OneRecord)
            and named.name != "delete"
        ):
            tokens = [Token("", latest.id)]
        return Task(statement.with_tokens(tokens), share=share)
    ids = [
        token for token in tokens if not (token.key or token.quoted) and record_number(token.value)
    ]
    parent = _parent(ids, records)
    if latest and not parent and _continues(statement.command, latest, rows):
        parent = latest
    typed = Statement(statement.command, tuple(token for token in tokens if token not in ids))
    if not typed.command:
        if parent is None or not all(token.key or _could_be_input(token) for token in typed.tokens):
            raise _no_command(typed)
        typed = replace(typed, command=parent.answer.command)
    return Task(typed, rows, parent, share=share)


def salvage(text: str, *, guess: bool = True) -> Statement:
    """As much as can be read of a text that was refused. `guess` may supply its command."""
    text = split_rows(text, _takes_data)[0][:LONGEST_COMMAND]
    statement = parse(text, commands.NAMES, skip_strays=True)
    if statement.command or not guess:
        return statement
    for word in statement.words[:1]:
        for name in get_close_matches(word.value.lower(), commands.NAMES, n=1):
            return Statement(name, tuple(token for token in statement.tokens if token is not word))
    return replace(statement, command=commands.NAMES[0] * any(map(names_model, statement.tokens)))


def amended(text: str, changes: str) -> str:
    """A text that was refused, with some keys added or changed, or another model."""
    command, rows = split_rows(text, _takes_data)
    old, new = salvage(command), parse(changes, ())
    kept = old.without(*(token.key for token in new.pairs)).tokens
    if any(map(names_model, new.tokens)):
        kept = tuple(token for token in kept if not names_model(token))
    statement = old.with_tokens([*kept, *new.tokens])
    return with_rows(str(statement), rows) if rows else str(statement)


def for_data(text: str) -> str:
    """The text that came with a file: with no command, it asks for the one that takes data."""
    if salvage(text, guess=False).command:
        return text
    name = next(command.name for command in commands.all_commands() if command.takes_data)
    return f"{name} {text}".strip()


def for_rows(text: str, rows: str, latest: Record | None = None) -> str:
    """The text with rows that came beside it: a profile's segments, lives, or a fit's data."""
    name = salvage(text, guess=False).command
    named = commands.command(name or (latest.answer.command if latest else commands.NAMES[0]))
    words = declaration(named.request_type).words
    if words and words[1].takes_rows and not words[0].advanced:
        return f"{text} {words[1].read(rows)}".strip()
    if name and not named.takes_data:
        raise UserError(f"{name} takes no rows. Send it without them, or use fit, profile or ea.")
    return with_rows(for_data(" ".join(text.split())), pasted_rows(rows))


def _continues(name: str, latest: Record, rows: DataFile | None) -> bool:
    """A what-if names no command. A command that lacks data also takes the latest result's."""
    lacks_data = bool(name) and commands.command(name).takes_data and rows is None
    return not name or (lacks_data and name == latest.answer.command)


def _takes_data(first_line: str) -> bool:
    try:
        name = parse(first_line, commands.NAMES).command
    except UserError:
        return False
    return bool(name) and commands.command(name).takes_data


def _help_first(statement: Statement) -> Statement:
    """`af help` asks what `help af` does."""
    if statement.command and len(statement.tokens) == 1:
        asks = is_keyword(statement.tokens[0], ["help", "-h", "--help", "-help", "?"])
        if asks and statement.command != "help":
            return Statement("help", (Token("", statement.command),))
    return statement


def _parent(ids: list[Token], records: Records | None) -> Record | None:
    if not ids:
        return None
    if len(ids) > 1:
        raise UserError("Only one saved result can stand in for the inputs. Keep one id.")
    if records is None:
        raise UserError(f"{ids[0].value} is a saved result, which exists only in Slack.")
    return records.get(record_number(ids[0].value) or 0)


def _could_be_input(word: Token) -> bool:
    return names_model(word) or "@" in word.value[1:]


def _no_command(typed: Statement) -> UserError:
    words = [word for word in typed.words if not names_model(word)]
    if words:
        hint = did_you_mean(words[0].value, commands.NAMES) or " Type help for the list."
        return UserError(f"I don't know the command {excerpt(words[0].value)}.{hint}")
    if any(map(names_model, typed.tokens)):
        return UserError("The command is missing. Start with one, such as af, plan or bounds.")
    return UserError(
        f"I don't know which result to change. Give its id, as in ALT-42 {excerpt(str(typed))}, "
        "or start with a command, such as af, plan or bounds."
    )
