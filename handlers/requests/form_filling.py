"""Filling a form: from a statement, and from a choice in one of its lists."""

from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from handlers.grammar.groups import KEY, has_groups, starts_group
from handlers.grammar.statement import Statement, Token
from handlers.models.laws import SHORTHANDS
from handlers.models.references import REFERENCE_KEYS, entries
from handlers.models.spec import MODEL_KEYS, MODEL_NAMES, NO_LAWS, is_model_name, model_for
from handlers.reply.errors import excerpt
from handlers.requests.arguments import NO_MODEL, Arguments, accepted_keys, names_model
from handlers.requests.command import Command
from handlers.requests.form import MODEL, REPEATS, TIMES, Form
from handlers.requests.form_models import GIVEN_AF, MECHANISM, model_groups
from handlers.requests.form_text import as_entered
from handlers.requests.request import declaration

FILLING_LISTS = (MODEL, *REFERENCE_KEYS, "solder")
_ALIKE = 0.75
_FILLED = "filled"  # Among a form's hidden values: the pairs that its lists put in its fields.


def filled_form(command: Command[Any], statement: Statement) -> Form:
    """As far as it can be filled, even from a statement that has errors."""
    request = command.request_type
    if declaration(request).group or (request.takes_mechanisms and has_groups(statement)):
        return Form(command, _grouped_values(command, statement))
    arguments = Arguments(request, statement)
    values = {
        key: as_entered(key, token.value)
        for key, token in arguments.pairs.items()
        if key not in arguments.fills
    }
    for token in arguments.repeated:
        values[request.key_for(token.key)] += f"{REPEATS} {token.value}"
    values |= _goal_value(arguments, values)
    if arguments.declared.words:
        values[arguments.declared.words[0].name] = "\n".join(map(str, arguments.words))
    if arguments.declared.model:
        values = _with_model(command, values, _model_values(arguments))
    known = [field.key.name for field in Form(command, values, expanded=True).fields]
    for key in [key for key in arguments.pairs if key in values and key not in known]:
        free = [k for k in known if k not in values and key not in MODEL_KEYS]
        for meant in get_close_matches(key, free, n=1, cutoff=_ALIKE):
            values[meant] = as_entered(meant, values.pop(key))
    fills = {k: v for k, v in Form(command, values).fills.items() if k in arguments.fills}
    return Form(command, _noting(values | fills, fills))


def after_choice(form: Form, key: str) -> Form:
    """With what the list `key` now stands for, in place of what the earlier choice filled."""
    earlier = {tuple(pair.split("=", 1)) for pair in form.values.get(_FILLED, "").split()}
    kept = {name: value for name, value in form.values.items() if (name, value) not in earlier}
    if key == MODEL:
        kept.pop("mechanism", None)
    now = replace(form, values=kept).fills
    without = replace(form, values=kept | {"test" if key == MODEL else key: ""}).fills
    # This list overwrites its own fields. A value typed over another list's stays.
    own = without if key == MODEL else {k: v for k, v in now.items() if without.get(k) != v}
    return replace(form, values=_noting(now | kept | own, now))


def unplaced(form: Form, statement: Statement) -> list[str]:
    """What a statement has that its form does not show."""
    shown = {field.key.name: field.value.lower() for field in form.fields}
    text = " ".join(field.value.lower() for field in form.fields if field.multiline)

    def is_shown(token: Token) -> bool:
        key, value = form.command.request_type.key_for(token.key), token.value.lower()
        if not key:
            return value in text or bool(get_close_matches(value, [form.model]))
        places = [key] if key in shown else get_close_matches(key, shown, cutoff=_ALIKE)
        is_listed = key == "mechanism" and form.model == MECHANISM + value
        return any(value in shown[p] for p in places) or is_listed or str(token).lower() in text

    return [excerpt(str(t), 60) for t in statement.tokens if not (names_model(t) or is_shown(t))]


def _noting(values: dict[str, str], fills: dict[str, str]) -> dict[str, str]:
    noted = " ".join(f"{key}={value}" for key, value in fills.items())
    return {
        key: value for key, value in (values | {_FILLED: noted}).items() if value or key != _FILLED
    }


def _goal_value(arguments: Arguments, values: dict[str, str]) -> dict[str, str]:
    if not arguments.declared.solve_for or arguments.words:
        return {}
    key, unknown = arguments.declared.solve_for
    own = values.keys() - MODEL_KEYS - {"mechanism", "solder"}
    is_plain = all(token.value.lower() == NO_MODEL for token in arguments.models)
    for name, goal in unknown.goals.items():
        fits = own <= {*goal.keys, *["af"] * goal.takes_model} and own & {*goal.targets}
        if fits and (goal.takes_model or (is_plain and own == values.keys())):
            return {key.name: name}
    return {}


def _with_model(
    command: Command[Any], values: dict[str, str], named: dict[str, str]
) -> dict[str, str]:
    """A model that takes all of the keys, and a mechanism in place of its own model."""
    name = "+".join(filter(None, named.values()))
    if (is_model_name(name) or not (name or command.takes_data)) and (
        wider := model_for(values.keys() - {"n", "m"}, name)
    ):
        first, _, rest = wider.partition("+")
        name, named = wider, {MODEL: first, TIMES: rest}
    entry = entries("mechanism").get(values.get("mechanism", "").lower())
    listed = [option for group in model_groups(command).values() for option in group]
    if entry and MECHANISM + entry.name in listed and name in _spellings(entry.model):
        rest_of = {key: value for key, value in values.items() if key != "mechanism"}
        return rest_of | {MODEL: MECHANISM + entry.name}
    return values | named


def _spellings(model: str) -> tuple[str, ...]:
    return (model, SHORTHANDS.get(model, model))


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
        and not MODEL_KEYS & arguments.pairs.keys()
        and "data" not in arguments.request.model_fields
    )
    return {MODEL: NO_MODEL} if unaccelerated else {}


def _grouped_values(command: Command[Any], statement: Statement) -> dict[str, str]:
    keys = accepted_keys(command.request_type, NO_LAWS)
    values: dict[str, str] = {}
    rest: list[str] = []
    in_groups = False
    for token in statement.tokens:
        in_groups = in_groups or starts_group(token)
        key = command.request_type.key_for(token.key)
        if not in_groups and key in keys and key not in values:
            values[key] = as_entered(key, token.value)
        else:
            rest.append(str(token))
    return values | {KEY: " ".join(rest).replace(" vs ", "\nvs ")}
