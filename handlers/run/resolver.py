"""Completing what was typed, so that the statement stands alone.

What was typed wins, then what its references stand for, then a saved result, then a channel's
presets. Every token that is added keeps its source, to the report.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from handlers import commands
from handlers.grammar.groups import Groups, starts_group
from handlers.grammar.parser import parse
from handlers.grammar.statement import Statement, Token
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record
from handlers.requests.arguments import Arguments, names_model
from handlers.requests.request import Request, declaration

PRESET_SOURCE = "this channel's presets"
_DATA_SOURCE = "the data's columns"


def resolve(
    typed: Statement,
    *,
    saved: Statement | None = None,
    data: DataFile | None = None,
    presets: Mapping[str, str] | None = None,
) -> Statement:
    """The statement with all that its command can use of the rest. `data` may name the model."""
    request = commands.command(typed.command).request_type
    statement = _completed(request, typed, saved) if saved else typed
    takes = declaration(request).model
    if data and takes and takes.infer:
        arguments = Arguments(request, statement)
        if not arguments.models and (name := takes.infer(arguments.given, data)):
            statement = statement.with_tokens([Token("", name, _DATA_SOURCE), *statement.tokens])
    if presets:
        defaults = Statement("", tuple(Token(*pair, PRESET_SOURCE) for pair in presets.items()))
        statement = _with_defaults(request, statement, defaults.without(*request.never_carried_in))
    return statement


def saved_inputs(record: Record, command: str) -> Statement:
    """What a record offers to a command. Another command also gets what the record worked out."""
    given = parse(record.answer.repeat, commands.NAMES)
    if command != given.command:
        steps = [parse(step.text, commands.NAMES) for step in record.answer.reply.steps]
        onward = [step for step in steps if step.command != given.command]
        if exact := [step for step in onward if step.command == command]:
            given = given.with_tokens(exact[0].tokens)
        elif onward:
            known = {token.key for token in onward[0].tokens}
            # In a text with groups, the rest belongs to the groups that the step left behind.
            is_grouped = declaration(commands.command(given.command).request_type).group
            rest = (token for token in given.pairs if token.key not in known and not is_grouped)
            given = given.with_tokens([*onward[0].tokens, *rest])
        given = given.without(*commands.command(command).request.never_carried_in)
    return given.with_tokens(token._replace(source=record.id) for token in given.tokens)


def _completed(request: type[Request], typed: Statement, base: Statement) -> Statement:
    """`typed`, with those of `base`'s tokens that the request can use beside it."""
    if group := declaration(request).group:
        return _completed_groups(group, typed, base).statement(typed.command)
    arguments, taken = Arguments(request, typed), []
    takes, words = arguments.declared.model, arguments.declared.words
    if takes and not arguments.models and not ("af" in arguments.pairs and takes.af == "stands-in"):
        taken += [token for token in base.tokens if names_model(token)][:1]
        arguments = Arguments(request, typed.with_tokens([*taken, *typed.tokens]))
    lacks_words = words and not arguments.words and typed.command == base.command
    if words and lacks_words and not arguments.excludes(words[0].name):
        arguments.words += [word for word in base.words if not names_model(word)]
        taken += arguments.words
    if takes and not arguments.models and "af" in arguments.pairs:
        base = base.without("mechanism")
    elif takes and not arguments.models:
        # A mechanism names the model, which must be known before its keys can fit.
        taken += arguments.take(token for token in base.pairs if token.key == "mechanism")
        arguments.models += Arguments(request, typed.with_tokens(taken)).models
    taken += arguments.take(base.pairs)
    return typed.with_tokens(_in_order(request, typed, base, taken))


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


def _with_defaults(request: type[Request], typed: Statement, defaults: Statement) -> Statement:
    """Completed, less any default that only adds a fault, such as a target with no mission."""
    statement = _completed(request, typed, defaults)
    if declaration(request).group:
        return statement
    for token in (token for token in statement.tokens if token not in typed.tokens):
        if not (faults := _faults(request, statement)):
            break
        if _faults(request, statement.without(token.key)) < faults:
            return _with_defaults(request, typed, defaults.without(token.key))
    return statement


def _faults(request: type[Request], statement: Statement) -> int:
    arguments = Arguments(request, statement)
    try:
        return len(arguments.declared.problems(arguments.given, arguments.spec()))
    except UserError:
        return 0  # The model is at fault, whatever the defaults.


def _completed_groups(each: type[Request], typed: Statement, base: Statement) -> Groups:
    groups = Groups.of(typed, each.key_for)
    if base.command != typed.command:
        return _offer_to_groups(each, groups, base.pairs)
    earlier = Groups.of(base, each.key_for)
    if groups.own:
        return _offer_to_groups(each, groups, earlier.shared)
    return earlier.changed(groups.shared, each.key_for)


def _offer_to_groups(each: type[Request], groups: Groups, offered: Sequence[Token]) -> Groups:
    """With further keys, placed so that they override nothing."""
    mechanisms = [Arguments(each, Statement("", group), groups.shared) for group in groups.own]
    shared, own = list(groups.shared), [list(group) for group in groups.own]
    lengths: set[str] = set()
    with suppress(UserError):  # Reading the group reports its model.
        lengths = {arguments.spec().length_key for arguments in mechanisms}
    known = {token.key for token in offered}.union(*(arguments.pairs for arguments in mechanisms))
    for token in offered:
        key = each.key_for(token.key)
        # Hours for some mechanisms and no cycles for the rest would leave the test half known.
        if key in lengths and lengths - known:
            continue
        if starts_group(token) or any(each.key_for(t.key) == key for t in shared):
            continue
        takers = [
            g for g, arguments in zip(own, mechanisms, strict=True) if arguments.take([token])
        ]
        if any(key in arguments.fills for arguments in mechanisms):
            for group in takers:
                group.append(token)
        elif takers:
            shared.append(token)
    return Groups(tuple(shared), tuple(map(tuple, own)))
