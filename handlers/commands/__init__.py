"""The list of commands. Each is the `COMMAND` of the module or folder with its name."""

from functools import cache
from importlib import import_module
from typing import Any

from handlers.reply.answer import Answer
from handlers.requests.command import Command

NAMES = (
    "af",
    "plan",
    "bounds",
    "life",
    "rate",
    "ea",
    "profile",
    "sweep",
    "compare",
    "fit",
    "degradation",
    "design",
    "ref",
    "track",
    "log",
    "review",
    "approve",
    "request-changes",
    "show",
    "history",
    "report",
    "delete",
    "preset",
    "help",
)


@cache
def command(name: str) -> Command[Any]:
    """Imported on first use, so that one command in a terminal does not load them all."""
    declared: Command[Any] = import_module(f"{__name__}.{name.replace('-', '_')}").COMMAND
    return declared


def all_commands() -> list[Command[Any]]:
    return [command(name) for name in NAMES]


def claim(answer: Answer) -> str:
    """The headline. The first release's plans say "shows", though nothing has been tested."""
    is_plan = command(answer.command).kind == "test plan"
    return answer.reply.headline.replace(" shows ", " would show " if is_plan else " shows ")
