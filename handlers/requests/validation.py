"""From a statement to a validated request, with all of its errors at once."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Generic

from pydantic import ValidationError

from handlers.grammar.statement import Statement
from handlers.models.keys import Key
from handlers.models.reading import keys_of, read_model
from handlers.models.spec import MODEL_KEYS, MODEL_NAMES, NO_LAWS, ModelSpec
from handlers.reply.answer import ASSUMED, Input
from handlers.reply.errors import Problem, UserError, did_you_mean, excerpt
from handlers.reply.figures import listed
from handlers.requests.arguments import NO_MODEL, Arguments
from handlers.requests.command import RequestT

_MOST_PROBLEMS = 12
_N_IS_NO_SAMPLE_SIZE = " n is a model's exponent: the sample size is units."


@dataclass(frozen=True)
class ValidatedRequest(Generic[RequestT]):
    """A request, the inputs that it was read from, and the keys that it could have had."""

    request: RequestT
    inputs: tuple[Input, ...]
    keys: Mapping[str, Key]

    def assumed(self, entries: tuple[str, ...]) -> Iterator[Input]:
        """An input for each `key`, or `key=value` worked out by the command, that was not given."""
        given = {given.key for given in self.inputs}
        for name, _, text in (entry.partition("=") for entry in entries):
            if name in given or name not in self.keys:
                continue
            key = self.keys[name]
            if text:
                yield key.input(
                    key.choose(text) if key.choices else key.kind.read(text), text, ASSUMED
                )
            elif key.default is not None:
                yield key.input(key.default, source=ASSUMED)


def validate(
    request: type[RequestT], statement: Statement, **context: Any
) -> ValidatedRequest[RequestT]:
    """Validates a statement into a request. Raises one UserError with every problem.

    `context` offers the fields that no key fills, such as `data` and `records`.
    """
    rest, fields = request.split(statement)
    arguments = Arguments(request, rest)
    problems: list[Problem] = []
    spec = _spec(arguments, problems)
    keys = arguments.keys(spec or NO_LAWS)
    problems += _misplaced(arguments, spec, keys, statement.command)

    inputs: list[Input] = []
    own = {name: key for name, key in keys.items() if arguments.declared.keys.get(name) is key}
    if arguments.declared.model:
        model, faults = read_model(
            spec or NO_LAWS, arguments.declared.model, arguments.pairs, arguments.fills
        )
        fields["model"] = model
        problems += faults
        inputs += [*_model_input(arguments, model.title), *model.inputs]
    if arguments.declared.words and arguments.words:
        fields.setdefault(
            arguments.declared.words[0].name, tuple(word.value for word in arguments.words)
        )
    fields |= _own_values(arguments, own, problems)
    fields |= {name: value for name, value in context.items() if name in request.model_fields}

    unrecorded = [arguments.declared.solve_for[0].name] if arguments.declared.solve_for else []
    recorded = statement.without(*unrecorded)
    try:
        validated = request.model_validate({**fields, "statement": recorded})
    except ValidationError as error:
        problems += _value_problems(error, arguments)
    if spec is not None:
        problems += arguments.declared.problems(arguments.given, spec)
    if problems:
        raise UserError(*_most_telling(problems))
    validated = validated.derived()

    for name, key in own.items():
        if (token := arguments.pairs.get(name)) and name not in ("note", *unrecorded):
            inputs.append(key.input(getattr(validated, name), token.value, token.source))
    return ValidatedRequest(validated, validated.stated((*inputs, *_words_input(arguments))), keys)


def _spec(arguments: Arguments, problems: list[Problem]) -> ModelSpec | None:
    """None where the model is at fault, and so its keys cannot be judged."""
    takes = arguments.declared.model
    if takes is None:
        return NO_LAWS
    try:
        spec = arguments.spec()
    except UserError as error:
        problems += error.problems
        return None
    if len(arguments.models) > 1:
        first, second = (excerpt(token.value) for token in arguments.models[:2])
        text = f"There are two models. Keep one, or multiply them: {first}+{second}."
        problems.append(Problem(text, "model"))
        return None
    has_model_keys = any(
        key in MODEL_KEYS - {"n", *arguments.declared.keys} for key in arguments.pairs
    )
    stands_in = "af" in arguments.pairs and "af" in keys_of(NO_LAWS, takes)
    if spec.laws or stands_in or (takes.optional and (arguments.models or not has_model_keys)):
        return spec
    if (
        "mechanism" in arguments.pairs
        and "mechanism" in arguments.declared.keys
        and not arguments.models
    ):
        return None  # It would have named the model, and reading it reports the fault.
    for word in (*arguments.strays, *arguments.words):
        if hint := did_you_mean(word.value, MODEL_NAMES):
            problems.append(
                Problem(f"I don't know the model {excerpt(word.value)}.{hint}", "model")
            )
            (arguments.strays if word in arguments.strays else arguments.words).remove(word)
            return None
    or_af = ", or give af=" if takes.af != "unused" else ""
    text = f"The model is missing. Name one, such as arrhenius, power or peck{or_af}."
    problems.append(Problem(text, "model"))
    return None


def _misplaced(
    arguments: Arguments, spec: ModelSpec | None, keys: Mapping[str, Key], command: str
) -> Iterator[Problem]:
    suggested = set()
    for name, token in arguments.pairs.items():
        if name in keys and not token.value and name != "note":
            yield Problem(f"{token.key}= has no value. {keys[name].hint}", name)
        elif name not in keys and not (
            spec is None and name in MODEL_KEYS | arguments.declared.keys.keys()
        ):
            open_keys = [key for key in keys if key not in arguments.pairs]
            nearest = _misspelt(name, open_keys) or _misspelt(name, keys)
            suggested.update(nearest)
            yield _unknown_key(arguments, name, spec or NO_LAWS, nearest, command)
    for token in arguments.repeated:
        hint = _N_IS_NO_SAMPLE_SIZE if token.key == "n" else ""
        text = f"{token.key} is given more than once. Keep one.{hint}"
        yield Problem(text, arguments.request.key_for(token.key))
    for word in arguments.strays:
        text = f"I don't know what {excerpt(word.value)} means here."
        yield Problem(f"{text} Write each value as key=value, and put free text after note=.")
    for key in (key for key in keys.values() if key.required and key.name not in arguments.pairs):
        if key.name not in suggested and not (arguments.words and arguments.excludes(key.name)):
            yield Problem(
                f"{key.name} is missing: {_uncapitalised(key.title)}. {key.hint}", key.name
            )


def _misspelt(name: str, keys: Iterable[str]) -> list[str]:
    """Only a slip of a letter or two. A looser match would offer beta for Ta."""
    return get_close_matches(name, keys, n=1, cutoff=0.75)


def _unknown_key(
    arguments: Arguments, name: str, spec: ModelSpec, nearest: list[str], command: str
) -> Problem:
    hint = f" Did you mean {nearest[0]}?" if nearest else f" Type help {command} for the keys."
    declared = arguments.declared.keys.get(name)
    if name == "n" and "units" in arguments.declared.keys:
        return Problem(f"{spec.name or command} has no n.{_N_IS_NO_SAMPLE_SIZE}", "units")
    if declared and declared.only:
        return Problem(f"{name} {declared.only.otherwise}", name)
    if name == "af" and spec.laws:
        return Problem(f"af= stands in for a model. Drop af= or {spec.name}.", name)
    if name in MODEL_KEYS and arguments.declared.model:
        user = f"{command} {spec.name}" if spec.laws else f"{command} with no model"
        return Problem(f"{user} does not use {name} here. Remove it.{hint}", name)
    return Problem(f"I don't know the key {name}.{hint}", nearest[0] if nearest else None)


def _own_values(
    arguments: Arguments, own: Mapping[str, Key], problems: list[Problem]
) -> dict[str, Any]:
    values = {}
    for name, token in arguments.pairs.items():
        if name in own and token.value:
            try:
                values[name] = own[name].choose(token.value) if own[name].choices else token.value
            except ValueError as error:
                problems.append(Problem(f"{token.key}={excerpt(token.value)} {error}", name))
    return values


def _value_problems(error: ValidationError, arguments: Arguments) -> Iterator[Problem]:
    for fault in error.errors():
        name = str(fault["loc"][0]) if fault["loc"] else None
        if fault["type"] == "missing":
            words = arguments.declared.words
            if words and name == words[0].name:
                yield Problem(f"Give the {_uncapitalised(words[0].title)}. {words[0].hint}", name)
            elif name not in arguments.declared.keys:
                raise error
            continue
        reason = str(fault.get("ctx", {}).get("error", fault["msg"]))
        token = arguments.pairs.get(name or "")
        yield Problem(f"{token.key}={excerpt(token.value)} {reason}" if token else reason, name)


def _most_telling(problems: list[Problem]) -> list[Problem]:
    """One problem for each key, and not so many that none is read."""
    distinct = list({p.key or p.text: p for p in reversed(problems)}.values())
    distinct.sort(key=problems.index)
    left_out = len(distinct) - _MOST_PROBLEMS
    more = [Problem(f"…and {left_out} more.")] if left_out > 0 else []
    return distinct[:_MOST_PROBLEMS] + more


def _model_input(arguments: Arguments, title: str) -> Iterator[Input]:
    for token in arguments.models:
        name = arguments.spec().name or NO_MODEL
        yield Input("model", "Model", name, name, title, token.source)


def _words_input(arguments: Arguments) -> Iterator[Input]:
    if arguments.declared.words and arguments.words:
        key, words = arguments.declared.words[0], [word.value for word in arguments.words]
        yield Input(
            key.name, key.title, words, " ".join(words), listed(words), arguments.words[0].source
        )


def _uncapitalised(title: str) -> str:
    return title[0].lower() + title[1:]
