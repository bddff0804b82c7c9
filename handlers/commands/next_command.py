"""The text of a next command, with the inputs of the present one."""

from collections.abc import Iterable

from handlers import commands
from handlers.grammar.statement import Statement, Token
from handlers.requests.arguments import Arguments
from handlers.requests.request import Request


def carried(request: Request, command: str, *dropped: str, **changed: str) -> str:
    """A command with this request's inputs, some dropped and some changed."""
    gone = {*dropped, *changed}
    tokens = (token._replace(key=request.key_for(token.key)) for token in request.statement.tokens)
    kept = [token for token in tokens if token.key not in gone]
    return str(usable(command, [*kept, *(Token(*pair) for pair in changed.items())]))


def usable(command: str, tokens: Iterable[Token]) -> Statement:
    """A statement of these tokens, less the keys that the command does not take."""
    request, statement = commands.command(command).request_type, Statement(command, tuple(tokens))
    arguments = Arguments(request, statement)
    keys = {"", "model", *arguments.keys(arguments.spec())}
    return statement.with_tokens(t for t in statement.tokens if request.key_for(t.key) in keys)
