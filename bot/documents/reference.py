"""The command reference in Markdown, from the declarations. Run it to print docs/commands.md."""

import sys
from collections.abc import Iterator
from typing import Any

from handlers import commands
from handlers.commands.help import example_text
from handlers.models.keys import Key
from handlers.requests.command import Command
from handlers.requests.request import declaration

_INTRODUCTION = """# Commands

<!-- Generated from the declarations by `make generated`. -->

Type these after `/alt` or `@alt` in Slack, or after `altbot` in a terminal. The
[grammar](grammar.md) explains values, units and JSON, and [Models](models.md) each model's keys.
"""


def reference() -> str:
    every = commands.all_commands()
    index = [f"| [`{each.name}`](#{each.name}) | {each.about} |" for each in every]
    sections = [line for each in every for line in _section(each)]
    return "\n".join([_INTRODUCTION, "| Command | Job |", "|---|---|", *index, *sections, ""])


def _section(command: Command[Any]) -> Iterator[str]:
    declared = declaration(command.request_type)
    yield from (
        "",
        f"## {command.name}",
        "",
        " ".join([command.about, *command.details]),
        "",
        "```",
    )
    for example in command.examples:
        file = f" --file examples/{example.file}" if example.file else ""
        yield from (f"# {example.about}", example_text(command, example) + file)
    yield "```"
    rows = [_row(f"`{key.name}`", key) for key in declared.keys.values()]
    if declared.words:
        rows.insert(0, _row("no key", declared.words[0]))
    if declared.model:
        stand_in = ", or `af=` in its place" if declared.model.af != "unused" else ""
        optional = " It may be left out." if declared.model.optional else ""
        rows.insert(0, f"| a model | Its name and its keys{stand_in}.{optional} |")
    if rows:
        yield from ("", "| Key | Meaning |", "|---|---|", *rows)


def _row(name: str, key: Key) -> str:
    needed = " Required." if key.required else ""
    return f"| {name} | {f'{key.title}. {key.hint}'.strip()}{needed} |"


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
