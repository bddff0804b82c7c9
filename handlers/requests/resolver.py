"""Completing what was typed from a saved result and a channel's presets. What was typed wins."""

from collections.abc import Iterable

from handlers.grammar.statement import Statement, Token
from handlers.reply.errors import UserError
from handlers.requests.arguments import Arguments, names_model
from handlers.requests.request import Request, declaration


def sourced(statement: Statement, source: str) -> Statement:
    return statement.with_tokens(token._replace(source=source) for token in statement.tokens)


def inherit(request: type[Request], typed: Statement, base: Statement) -> Statement:
    """`typed`, with those of `base`'s tokens that the request can use beside it."""
    if takes_groups(request):
        return request.inherit_groups(typed, base)
    arguments = Arguments(request, typed)
    arguments.fill_from_references()
    takes = arguments.declared.model
    taken: list[Token] = []
    if takes and not arguments.models and not ("af" in arguments.pairs and takes.af == "stands-in"):
        taken += [token for token in base.tokens if names_model(token)][:1]
        arguments.models += taken
        arguments.fill_from_references()
    if arguments.declared.words and not arguments.words and typed.command == base.command:
        words_key = arguments.declared.words[0].name
        if words_key not in request.ruled_out(arguments.given, arguments.spec()):
            arguments.words += [word for word in base.words if not names_model(word)]
            taken += arguments.words
    if takes and not arguments.models and "af" in arguments.pairs:
        base = base.without("mechanism")
    elif takes and not arguments.models:
        # A mechanism names the model, which must be known before its keys can fit.
        taken += arguments.take(token for token in base.pairs if token.key == "mechanism")
        named = Arguments(request, typed.with_tokens(taken))
        named.fill_from_references()
        arguments.models += named.models
    taken += arguments.take(base.pairs)
    return typed.with_tokens(_in_order(request, typed, base, taken))


def with_defaults(request: type[Request], typed: Statement, defaults: Statement) -> Statement:
    """`inherit`, less any default that only makes trouble, such as a target with no mission."""
    statement = inherit(request, typed, defaults.without(*request.never_carried_in))
    if takes_groups(request):
        return statement
    for token in (token for token in statement.tokens if token not in typed.tokens):
        if not (faults := _faults(request, statement)):
            break
        if _faults(request, statement.without(token.key)) < faults:
            return with_defaults(request, typed, defaults.without(token.key))
    return statement


def _faults(request: type[Request], statement: Statement) -> int:
    arguments = Arguments(request, statement)
    arguments.fill_from_references()
    try:
        return len(list(request.check(arguments.given, arguments.spec())))
    except UserError:
        return 0  # The model is at fault, whatever the defaults.


def takes_groups(request: type[Request]) -> bool:
    words = declaration(request).words
    return words is not None and words[1].groups


def _in_order(
    request: type[Request], typed: Statement, base: Statement, taken: list[Token]
) -> Iterable[Token]:
    """The base's order for a saved result, so that a what-if reads like its parent."""
    inherited = [token for token in base.tokens if token in taken]
    place = {request.key_for(t.key): i for i, t in enumerate(base.tokens) if t.key and base.command}
    return sorted(
        [*typed.tokens, *inherited],
        key=lambda t: -1 if names_model(t) else place.get(request.key_for(t.key), len(base.tokens)),
    )
