"""Completing what was typed, so that the statement stands alone.

What was typed wins, then what its references stand for, then a saved result, then a channel's
presets. Every token that is added keeps its source, to the report.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from handlers import commands
from handlers.grammar.groups import Groups, has_groups, starts_group
from handlers.grammar.statement import Statement, Token
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from handlers.requests.arguments import Arguments, names_model, taking_order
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
    statement = _completed(request, typed, _without_stale_note(typed, saved)) if saved else typed
    takes = declaration(request).model
    if data and takes and takes.infer:
        arguments = Arguments(request, statement)
        if not arguments.models and (name := takes.infer(arguments.given, data)):
            statement = statement.with_tokens([Token("", name, _DATA_SOURCE), *statement.tokens])
    if presets:
        defaults = Statement("", tuple(Token(*pair, PRESET_SOURCE) for pair in presets.items()))
        statement = _with_defaults(request, statement, defaults.without(*request.never_carried_in))
    return statement


def attributed(entered: Statement, offered: Iterable[Token]) -> Statement:
    """A form's statement, in which each value that was left as it was filled keeps its source."""
    sources = {token[:2]: token.source for token in offered if token.key != "note"}
    return entered.with_tokens(
        token._replace(source=token.source or sources.get(token[:2], ""))
        for token in entered.tokens
    )


def _without_stale_note(typed: Statement, saved: Statement) -> Statement:
    """A note may say where any value came from, so it goes once one of them is replaced."""
    request = commands.command(typed.command).request_type
    known = {request.key_for(token.key) for token in saved.tokens} | {"mechanism", "test"}
    same = {token[:2] for token in saved.tokens}
    changes = (t for t in typed.tokens if t[:2] not in same and request.key_for(t.key) in known)
    return saved.without("note") if any(changes) else saved


def _completed(request: type[Request], typed: Statement, base: Statement) -> Statement:
    """`typed`, with those of `base`'s tokens that the request can use beside it."""
    if group := _group_request(request, typed, base):
        return _completed_groups(group, typed, base).statement(typed.command)
    if has_groups(base):
        base = base.with_tokens(Groups.of(base).shared)
    arguments, taken = Arguments(request, typed), []
    takes, words = arguments.declared.model, arguments.declared.words
    if takes and not arguments.models and not ("af" in arguments.pairs and takes.af == "stands-in"):
        taken += [token for token in base.tokens if names_model(token)][:1]
        # The model, even one that a mechanism names, must be known before any key can fit.
        models = taken or ([] if "af" in arguments.pairs else Arguments(request, base).models)
        arguments = Arguments(request, typed.with_tokens([*models, *typed.tokens]))
    offered = (
        declaration(commands.command(base.command).request_type).words if base.command else None
    )
    same_words = words and offered and words[0].name == offered[0].name
    if words and same_words and not (arguments.words or arguments.excludes(words[0].name)):
        arguments.words += [word for word in base.words if not names_model(word)]
        taken += arguments.words
    if takes and not arguments.models and "af" in arguments.pairs:
        base = base.without("mechanism")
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
    each = [Arguments(request, statement)]
    if has_groups(statement):
        groups = Groups.of(statement, request.key_for)
        each = [Arguments(request, Statement("", own), groups.shared) for own in groups.own]
    try:
        return sum(len(one.declared.problems(one.given, one.spec())) for one in each)
    except UserError:
        return 0  # The model is at fault, whatever the defaults.


def _group_request(
    request: type[Request], typed: Statement, base: Statement
) -> type[Request] | None:
    """What each mechanism is read as, where the completed statement will have several."""
    keeps_groups = has_groups(base) and not any(map(starts_group, typed.tokens))
    is_grouped = request.takes_mechanisms and (has_groups(typed) or keeps_groups)
    return request if is_grouped else declaration(request).group


def _completed_groups(each: type[Request], typed: Statement, base: Statement) -> Groups:
    groups = Groups.of(typed, each.key_for)
    if not has_groups(base):
        return _offer_to_groups(each, groups, base.pairs)
    earlier = Groups.of(base, each.key_for)
    if groups.own:
        return _offer_to_groups(each, groups, earlier.shared)
    changed = earlier.changed(groups.shared, each.key_for)
    # What was shared is offered again, since a new key may take the place of another.
    new = tuple(token for token in changed.shared if token in groups.shared)
    merged = _offer_to_groups(each, Groups(new, changed.own), earlier.shared)
    return Groups(tuple(token for token in changed.shared if token in merged.shared), merged.own)


def _offer_to_groups(each: type[Request], groups: Groups, offered: Sequence[Token]) -> Groups:
    """With further keys, placed so that they override nothing."""
    mechanisms = [Arguments(each, Statement("", group), groups.shared) for group in groups.own]
    shared, own = list(groups.shared), [list(group) for group in groups.own]
    lengths: set[str] = set()
    with suppress(UserError):  # Reading the group reports its model.
        lengths = {arguments.spec().length_key for arguments in mechanisms}
    known = {token.key for token in offered}.union(*(arguments.pairs for arguments in mechanisms))
    for token in sorted(offered, key=lambda token: taking_order(each.key_for(token.key))):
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
    shared.sort(key=lambda token: offered.index(token) if token in offered else -1)
    return Groups(tuple(shared), tuple(map(tuple, own)))
