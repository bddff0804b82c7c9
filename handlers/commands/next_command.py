"""The text of a next command, with the inputs of the present one."""

from collections.abc import Iterable

from handlers import commands
from handlers.grammar.groups import Groups, has_groups, with_shared
from handlers.grammar.statement import Statement, Token
from handlers.requests.arguments import Arguments
from handlers.requests.request import Request


def carried(request: Request, command: str, *dropped: str, **changed: str) -> str:
    """A command with this request's inputs, some dropped and some changed."""
    gone = {*dropped, *changed}
    tokens = (token._replace(key=request.key_for(token.key)) for token in request.statement.tokens)
    kept = request.statement.with_tokens(token for token in tokens if token.key not in gone)
    return str(usable(command, with_shared(kept, changed).tokens))


def usable(command: str, tokens: Iterable[Token]) -> Statement:
    """A statement of these tokens, less the keys that the command does not take."""
    request, statement = commands.command(command).request_type, Statement(command, tuple(tokens))

    def keys(group: Iterable[Token]) -> set[str]:
        arguments = Arguments(request, statement.with_tokens(group))
        return {"", "model", *arguments.keys(arguments.spec())}

    def kept(group: Iterable[Token], taken: set[str]) -> tuple[Token, ...]:
        return tuple(token for token in group if request.key_for(token.key) in taken)

    if not has_groups(statement):
        return statement.with_tokens(kept(statement.tokens, keys(statement.tokens)))
    groups = Groups.of(statement, request.key_for)
    each = [keys((*group, *groups.shared)) for group in groups.own]
    own = tuple(map(kept, groups.own, each))
    return Groups(kept(groups.shared, set().union(*each)), own).statement(command)
