"""From a statement to the values of its form."""

from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from handlers.grammar.groups import KEY, has_groups, starts_group
from handlers.grammar.statement import Statement
from handlers.models.spec import MODEL_NAMES, NO_LAWS
from handlers.requests.arguments import NO_MODEL, Arguments, accepted_keys
from handlers.requests.command import Command
from handlers.requests.form import GIVEN_AF, MODEL, REPEATS, TIMES, Form
from handlers.requests.request import declaration


def filled_form(command: Command[Any], statement: Statement) -> Form:
    """As far as it can be filled, even from a statement that has errors."""
    request = command.request_type
    if declaration(request).group or (request.takes_mechanisms and has_groups(statement)):
        return Form(command, _grouped_values(command, statement))
    arguments = Arguments(request, statement)
    values = {key: t.value for key, t in arguments.pairs.items() if key not in arguments.fills}
    for token in arguments.repeated:
        values[request.key_for(token.key)] += f"{REPEATS} {token.value}"
    if arguments.declared.words:
        values[arguments.declared.words[0].name] = "\n".join(map(str, arguments.words))
    if arguments.declared.model:
        values |= _model_values(arguments)
    form = Form(command, values)
    known = [field.key.name for field in replace(form, expanded=True).fields]
    for key in [key for key in arguments.pairs if key in values and key not in known]:
        for meant in get_close_matches(
            key, [k for k in known if k not in values], n=1, cutoff=0.75
        ):
            values[meant] = values.pop(key)
    return Form(command, values)


def _model_values(arguments: Arguments) -> dict[str, str]:
    words = [
        token.value.lower().replace("_", "-")
        for token in (*arguments.models, *arguments.strays, *arguments.words)
    ]
    if not arguments.models and "af" in arguments.pairs:
        return {MODEL: GIVEN_AF}
    for word in words:
        parts = [get_close_matches(part, [*MODEL_NAMES, NO_MODEL], n=1) for part in word.split("+")]
        if names := [{"ipl": "power"}.get(part[0], part[0]) for part in parts if part]:
            return {MODEL: names[0], TIMES: "+".join(names[1:4])}
    takes = arguments.declared.model
    unaccelerated = (
        takes
        and takes.optional
        and arguments.pairs
        and "data" not in arguments.request.model_fields
    )
    return (
        {MODEL: NO_MODEL} if unaccelerated and not {"ea", "tuse"} & arguments.pairs.keys() else {}
    )


def _grouped_values(command: Command[Any], statement: Statement) -> dict[str, str]:
    keys = accepted_keys(command.request_type, NO_LAWS)
    values: dict[str, str] = {}
    rest: list[str] = []
    in_groups = False
    for token in statement.tokens:
        in_groups = in_groups or starts_group(token)
        key = command.request_type.key_for(token.key)
        if not in_groups and key in keys and key not in values:
            values[key] = token.value
        else:
            rest.append(str(token))
    return values | {KEY: " ".join(rest).replace(" vs ", "\nvs ")}
