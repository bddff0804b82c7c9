"""help: an overview, or the keys and examples of one command or model."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import Field

from handlers import commands
from handlers.grammar.parser import OTHER_NAMES
from handlers.models.keys import Key, Words
from handlers.models.laws import LAWS, SHORTHANDS
from handlers.models.reading import ModelKeys, keys_of
from handlers.models.spec import MODEL_NAMES, ModelSpec, is_model_name, spec_of
from handlers.reply.answer import Fact, NextCommand, Reply, Table
from handlers.reply.errors import UserError, did_you_mean, excerpt
from handlers.reply.figures import listed
from handlers.requests.command import Command, Example
from handlers.requests.request import Request, declaration

_GROUPS = {
    "Convert between test and field": ("af", "rate", "profile", "sweep", "compare"),
    "Plan a test": ("plan", "design", "ref"),
    "Analyse results": ("track", "bounds", "fit", "degradation", "life", "ea"),
}
_UNITS = "A bare number is °C, hours or eV. Units work too: 185F, 358.15K, 10y, 6w, 700meV, 90%."
_TIPS = (
    "help plan explains a command. In Slack, a command alone opens its form, and "
    "@alt ea=0.6 under a result asks what if."
)


class HelpRequest(Request):
    """List the commands, or explain one command or model."""

    topic: Annotated[tuple[str, ...], Words()] = Field((), title="Command or model")


def answer(request: HelpRequest) -> Reply:
    if not request.topic:
        return _overview()
    topic = request.topic[-1].lower()
    topic = "request-changes" if topic in ("request", "changes") else OTHER_NAMES.get(topic, topic)
    if topic in commands.NAMES:
        return _command_help(commands.command(topic))
    if is_model_name(topic):
        return _model_help(topic, spec_of(topic))
    if topic in ("model", "models"):
        facts = tuple(Fact(law.name, f"{law.about}.") for law in LAWS.values())
        return Reply("Models", _models_sentence(), facts=facts)
    hint = did_you_mean(topic, [*commands.NAMES, *MODEL_NAMES]) or " Type help for the list."
    raise UserError(f"I have no help on {excerpt(topic)}.{hint}")


def example_text(command: Command[Any], example: Example) -> str:
    return f"{command.name} {example.text}".strip()


def _overview() -> Reply:
    first = commands.command(commands.NAMES[0])
    listed_above = {"help", *(name for names in _GROUPS.values() for name in names)}
    rest = [name for name in commands.NAMES if name not in listed_above]
    tables = (
        Table(heading, ("Command", ""), tuple((n, commands.command(n).title) for n in names))
        for heading, names in _GROUPS.items()
    )
    return Reply(
        title="Accelerated life tests",
        headline="Ask in your own words, as in 1000h at 125C, use 55C, 0.7eV. Or use a command.",
        results={"commands": list(commands.NAMES), "models": list(MODEL_NAMES)},
        tables=tuple(tables),
        notes=(f"Also: {', '.join(rest)}.", _TIPS),
        steps=(
            NextCommand("Run an example", example_text(first, first.examples[0])),
            NextCommand(f"Help on {first.name}", f"help {first.name}"),
            NextCommand("Help on models", "help models"),
        ),
    )


def _models_sentence() -> str:
    short = listed([f"{name} is {full}" for name, full in SHORTHANDS.items()])
    return f"Multiply models with +, as in arrhenius+voltage; {short}."


def _command_help(command: Command[Any]) -> Reply:
    declared = declaration(command.request_type)
    keys = [*(declared.words[:1] if declared.words else ()), *declared.keys.values()]
    notes = list(command.details)
    if declared.model:
        stand_in = ", or af= in its place" if declared.model.af != "unused" else ""
        notes.append(f"It also takes a model with its keys{stand_in}: see help models.")
    notes += [_UNITS] * command.is_calculation
    steps = []
    if command.is_calculation:
        steps = [NextCommand("Open the form", command.name, opens_form=True)]
    if not command.needs_records:
        steps += [
            NextCommand(each.about, example_text(command, each), example_file=each.file)
            for each in command.examples
        ]
    return Reply(
        title=f"{command.name}: {command.title}",
        headline=command.about,
        results={"keys": list(declared.keys)},
        facts=tuple(Fact(each.about, example_text(command, each)) for each in command.examples),
        tables=(_key_table(keys, declared.keys),) if keys else (),
        notes=tuple(notes),
        steps=tuple(steps),
    )


def _model_help(name: str, spec: ModelSpec) -> Reply:
    keys: dict[str, Key] = {}
    for term in (term for law in spec.laws for group in law.terms for term in group):
        keys |= keys_of(ModelSpec(spec.laws, (term,)), ModelKeys())
    formula = " · ".join(
        term.formula.format(constant=constant, use=use, test=test)
        for term in spec.terms
        for constant, use, test in [term.keys]
    )
    example = f"af {name} {' '.join(law.example for law in spec.laws)}"
    kelvin = ", with temperatures in kelvin" if spec.has_temperature else ""
    return Reply(
        title=f"{name}: {spec.title}",
        headline=" ".join(f"{law.about}." for law in spec.laws),
        results={"keys": list(keys)},
        facts=(Fact("Formula", f"AF = {formula}{kelvin}"), Fact("Example", example)),
        tables=(_key_table(keys.values(), keys),),
        steps=(
            NextCommand("Run the example", example),
            NextCommand("Open the form", f"af {name}", True),
        ),
    )


def _key_table(keys: Iterable[Key], named: Iterable[str]) -> Table:
    rows = tuple(
        (key.name if key.name in named else "(no key)", f"{key.title}. {key.hint}".strip())
        for key in keys
    )
    return Table("Keys", ("Key", ""), rows)


COMMAND = Command(
    "help",
    "Help",
    HelpRequest,
    answer,
    [Example("A command", "plan"), Example("A model", "peck")],
)
