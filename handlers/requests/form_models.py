"""A form's list of failure mechanisms and models."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from handlers.grammar.parser import parse
from handlers.models.laws import LAWS, SHORTHANDS
from handlers.models.references import Entry, entries
from handlers.models.spec import spec_of
from handlers.requests.arguments import NO_MODEL, names_model
from handlers.requests.command import Command
from handlers.requests.request import declaration

GIVEN_AF, FROM_DATA = "af", "auto"
MECHANISM = "mechanism="
"""What a mechanism's option has before its name."""

MODEL_LABELS = {
    **{name: law.title for name, law in LAWS.items()},
    **{
        name: f"{name.upper()} ({spec_of(name).title})"
        for name, full in SHORTHANDS.items()
        if "+" in full
    },
}
OptionGroups = Mapping[str, Mapping[str, str]]


def model_groups(command: Command[Any]) -> OptionGroups:
    """Under each heading, labels by value. There are none for a command that takes no model."""
    declared = declaration(command.request_type)
    if declared.model is None:
        return {}
    models = {FROM_DATA: "Find it from the columns"} if command.takes_data else {}
    others = {GIVEN_AF: "I know the acceleration factor"} if declared.model.af != "unused" else {}
    others |= {NO_MODEL: "No acceleration"} if declared.model.optional else {}
    # A fit would hold a mechanism's constants, where people come to measure them.
    has_mechanisms = "mechanism" in declared.keys and not command.takes_data
    groups = {
        "Models": models | MODEL_LABELS,
        "Mechanisms, with their usual constants": _mechanism_labels() if has_mechanisms else {},
        "No model": others,
    }
    return {heading: options for heading, options in groups.items() if options}


def usual_model(command: Command[Any]) -> str:
    """What the list starts on: no acceleration, if the command's first example has none."""
    takes, examples = declaration(command.request_type).model, command.examples
    if takes and takes.optional and examples and not command.takes_data:
        tokens = parse(examples[0].text, ()).tokens
        if not any(names_model(token) or token.key == "mechanism" for token in tokens):
            return NO_MODEL
    return FROM_DATA if command.takes_data else next(iter(MODEL_LABELS))


def mechanism_of(option: str) -> Entry | None:
    is_mechanism = option.startswith(MECHANISM)
    return entries("mechanism").get(option.removeprefix(MECHANISM)) if is_mechanism else None


def about(option: str) -> str:
    """The hint under the list."""
    if entry := mechanism_of(option):
        return f"{entry.about} Source: {entry.source}."
    if option in LAWS:
        return f"{LAWS[option].about}."
    return ""


@cache
def _mechanism_labels() -> dict[str, str]:
    by_title = sorted(entries("mechanism").values(), key=lambda entry: entry.title)
    return {MECHANISM + entry.name: entry.title for entry in by_title}
