"""From what a person wrote to a Task, and what can be made of a text that was refused."""

import re
from dataclasses import replace
from difflib import get_close_matches

from handlers import commands
from handlers.grammar.parser import LONGEST_COMMAND, clean, is_keyword, parse
from handlers.grammar.statement import Statement, Token
from handlers.loose.reading import read_loosely
from handlers.reply.errors import UserError, did_you_mean, excerpt
from handlers.reply.records import DataFile, Record, Records, record_number
from handlers.requests.arguments import names_model
from handlers.requests.one_record import OneRecord
from handlers.requests.request import declaration
from handlers.run.loose_intake import is_exact, outranks, unclear
from handlers.run.pasted import pasted_rows, split_rows, with_rows
from handlers.run.task import Task

_ID = re.compile(r"\bALT-\d+\b", re.IGNORECASE)
_OPENING = re.compile(
    r"(?:(?P<before>ALT-\d+)\s+)?(?P<name>request[ -]changes|\w+)(?![\w'’?=-])[\s:,.!]*"
    r"(?:(?P<after>ALT-\d+)\b[\s:,.]*)?(?P<rest>.*)",
    re.IGNORECASE | re.DOTALL,
)
_ASKS_FOR_HELP = ("help", "-h", "--help", "-help", "?")
_SHARE = re.compile(r"(?<!\S)share\s*$|^\s*share\b", re.IGNORECASE)


def read(text: str, records: Records | None = None, latest: Record | None = None) -> Task:
    """A text that names no command changes the result whose id it gives, or else `latest`.

    Text that the exact grammar has no place for is read loosely.
    """
    if with_free_text := _with_free_text(text):
        return Task(with_free_text)
    try:
        task = _read_exactly(text, records, latest)
    except UserError as refusal:
        if len(text) > LONGEST_COMMAND:
            raise
        if loose := _read_loosely(text, records, latest, None):
            return loose
        raise refusal from None
    if task.command.request_type.takes_free_text:  # As in "I would not approve this".
        if loose := _read_loosely(text, records, latest, None):
            return loose
        raise UserError(f"Nothing was done. To {task.typed.command}, start with that word.")
    if task.command.is_calculation:
        is_read = bool(task.data) or is_exact(task.typed, inherits=task.parent is not None)
    else:  # "Show me the AF for ..." is a question, and not the command show.
        opens = clean(text).lstrip(" `*_").lower().startswith((task.typed.command, "/alt", "@alt"))
        is_read = opens or len(task.typed.words) <= 2
    loose = None if is_read else _read_loosely(text, records, latest, task)
    return loose or replace(task, asked=text * task.command.is_calculation)


def _with_free_text(text: str) -> Statement | None:
    """A command such as approve: its name, perhaps an id, and then any text at all."""
    found = _OPENING.fullmatch(clean(text).strip()[: 2 * LONGEST_COMMAND])
    name = re.sub(r"\W+", "-", found["name"].lower()) if found else ""
    if not (
        found and name in commands.NAMES and commands.command(name).request_type.takes_free_text
    ):
        return None
    rest = " ".join(found["rest"].split())
    if rest.lower() in _ASKS_FOR_HELP:
        return Statement("help", (Token("", name),))
    if rest.startswith('"') and rest.endswith('"'):  # As an offered command has it.
        rest = rest[1:-1].replace('""', '"')
    id_ = found["before"] or found["after"]
    return Statement(
        name, (*[Token("", id_)] * bool(id_), *[Token("", rest, quoted=True)] * bool(rest))
    )


def read_with_parent(text: str, parent: Record, records: Records, *, inherits: bool) -> Task:
    """For a button's text, which is exact, and may lack the keys that its result supplies."""
    return replace(_read_exactly(text, records, parent), parent=parent, inherits=inherits)


def _read_loosely(
    text: str, records: Records | None, latest: Record | None, exact: Task | None
) -> Task | None:
    """None where the exact grammar's task or refusal should stand."""
    rest, shares = _SHARE.subn(" ", _ID.sub(" ", text))
    parent = _parent([Token("", each) for each in _ID.findall(text)], records)
    reading = read_loosely(rest, changes_a_result=bool(parent or latest))
    if reading and latest and not parent:
        if reading.is_what_if and not reading.statement.command:
            parent = latest
        else:
            reading = read_loosely(rest)
    if reading is None or not outranks(
        reading, exact.typed if exact else None, inherits=bool(parent)
    ):
        return None
    if reading.doubts:
        raise unclear(reading, stands_alone=parent is None)
    typed = reading.statement
    if parent and not typed.command:
        typed = replace(typed, command=parent.answer.command)
    return Task(typed, None, parent, share=bool(shares), asked=rest, was_loose=True)


def _read_exactly(text: str, records: Records | None, latest: Record | None) -> Task:
    text, rows = split_rows(text, _takes_data)
    statement = _help_first(parse(text, commands.NAMES))
    named = commands.command(statement.command) if statement.command else None
    if named and named.personal:
        return Task(statement)
    tokens = [token for token in statement.tokens if not is_keyword(token, ["share"])]
    share = len(tokens) < len(statement.tokens)
    if named and not named.is_calculation:
        if latest and not tokens and issubclass(named.request, OneRecord):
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
    if with_free_text := _with_free_text(text):
        return with_free_text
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
    """The text that came with a file: with no command, it asks for the one that its keys fit."""
    statement = salvage(text, guess=False)
    if statement.command:
        return text
    name = "degradation" if any(token.key == "limit" for token in statement.pairs) else "fit"
    return f"{name} {text}".strip()


def for_rows(text: str, rows: str, latest: Record | None = None) -> str:
    """The text with rows that came beside it: a profile's segments, lives, or a fit's data."""
    name = salvage(text, guess=False).command
    named = commands.command(name or (latest.answer.command if latest else commands.NAMES[0]))
    words = declaration(named.request_type).words
    if words and words[1].takes_rows and not words[0].advanced:
        return f"{text} {words[1].read(rows)}".strip()
    if name and not named.takes_data:
        raise UserError(
            f"{name} takes no rows. Send it without them, or use fit, drift, profile or ea."
        )
    return with_rows(for_data(" ".join(text.split())), pasted_rows(rows))


def _continues(name: str, latest: Record, rows: DataFile | None) -> bool:
    """A what-if names no command. A command that lacks data also takes the latest result's."""
    lacks_data = bool(name) and commands.command(name).takes_data and rows is None
    return not name or (lacks_data and commands.command(latest.answer.command).takes_data)


def _takes_data(first_line: str) -> bool:
    try:
        name = parse(first_line, commands.NAMES).command
    except UserError:
        return False
    return bool(name) and commands.command(name).takes_data


def _help_first(statement: Statement) -> Statement:
    """`af help` asks what `help af` does."""
    if statement.command and len(statement.tokens) == 1:
        asks = is_keyword(statement.tokens[0], _ASKS_FOR_HELP)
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
