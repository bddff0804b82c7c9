"""An answer for a terminal."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as Grid

from handlers import commands
from handlers.grammar.parser import parse
from handlers.reply.answer import Answer, Reply, Table


def show(answer: Answer, data: Sequence[Path]) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    _show_findings(console, answer.reply)
    console.print()
    _show_basis(console, answer, data)


def _show_findings(console: Console, reply: Reply) -> None:
    console.print(reply.title, style="bold")
    console.print(reply.headline, soft_wrap=True)
    if reply.verdict:
        mark, colour = ("✔", "green") if reply.verdict.met else ("✘", "red")
        console.print(f"{mark} {reply.verdict.text}", style=colour)
    if reply.facts:
        facts = Grid.grid(padding=(0, 3))
        facts.add_column(style="cyan", overflow="fold")
        facts.add_column(overflow="fold")
        for fact in reply.facts:
            facts.add_row(fact.label, fact.text)
        console.print("", facts)
    for table in reply.tables:
        if table.download_only:
            console.print(f"\n{table.title}: add --csv PATH to save it.")
        else:
            console.print(f"\n{table.title}", style="bold")
            console.print(_grid(table))


def _show_basis(console: Console, answer: Answer, data: Sequence[Path]) -> None:
    files = "".join(f" --file {shlex.quote(str(path))}" for path in data)
    reply = answer.reply
    for note in (*reply.checks, *reply.notes):
        console.print(note)
    for warning in reply.warnings:
        console.print(f"⚠ {warning.text}", style="yellow")
    if answer.note:
        console.print(f"Note: {answer.note}")
    if answer.basis:
        console.print(answer.basis, style="dim", soft_wrap=True)
    if commands.command(answer.command).is_calculation:
        console.print(_for_shell(answer.repeat) + files, soft_wrap=True)
    for step in reply.steps:
        file = files if step.text.startswith(f"{answer.command} ") else ""
        file = f" --file examples/{step.example_file}" if step.example_file else file
        console.print(f"{step.label}: {_for_shell(step.text)}{file}", style="dim", soft_wrap=True)


def _grid(table: Table) -> Grid:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, column in enumerate(table.columns):
        grid.add_column(
            column, justify="right" if table.is_numeric(index) else "left", overflow="fold"
        )
    for row in table.rows:
        grid.add_row(*row)
    return grid


def _for_shell(text: str) -> str:
    statement = parse(text, commands.NAMES)
    return shlex.join(["altbot", statement.command, *map(str, statement.tokens)])
