"""The messages that are not results: a welcome, an error, and word that work has begun."""

from collections.abc import Sequence

from bot.slack.payloads.actions import SLASH_COMMAND, Action
from bot.slack.payloads.buttons import Invocation
from bot.slack.payloads.sources import example_source
from bot.slack.views import blocks
from bot.slack.views.blocks import Json, Message
from handlers import commands
from handlers.commands.help import example_text

_FEATURED = ("af", "plan", "bounds", "fit")
_LONGEST_ECHO = 4200


def notice(text: str, typed: str = "", buttons: Sequence[Json] = ()) -> Message:
    """`typed` is shown under the text, so that nothing has to be typed again."""
    lines = blocks.paragraphs(text.splitlines())[:10]
    echo = blocks.code(blocks.clipped(typed, _LONGEST_ECHO)) if typed else []
    return blocks.message(text, [*lines, *echo, *blocks.buttons(buttons)])


def marked_notice(markup: str) -> Message:
    """For our own words with Slack's links in them."""
    return Message(markup, [blocks.section(blocks.markup(markup))])


def welcome() -> Message:
    return blocks.message(
        "Accelerated life tests, in Slack.", [*introduction(), *form_buttons(_FEATURED)]
    )


def introduction() -> list[Json]:
    about = (
        "Find what a hot, damp or overloaded test proves about years in the field. "
        f"Only you see an answer until you share it. `{SLASH_COMMAND} help` lists every command."
    )
    return [
        blocks.header("Accelerated life tests"),
        blocks.section(blocks.markup(about)),
        *map(_example, _FEATURED),
    ]


def form_buttons(names: Sequence[str]) -> list[Json]:
    row = [
        blocks.button(commands.command(name).title, Action.OPEN_FORM, Invocation(name).to_json())
        for name in names
    ]
    return [*blocks.small_print("Or fill in a form:"), *blocks.buttons(row)]


def _example(name: str) -> Json:
    command = commands.command(name)
    example = command.examples[0]
    text = example_text(command, example)
    invocation = Invocation(text, source=example_source(example.file) if example.file else "")
    shown = (
        f"`@alt {text}` with a file: here, made-up data"
        if example.file
        else f"`{SLASH_COMMAND} {text}`"
    )
    run = blocks.button(f"Try {name}", Action.RUN, invocation.to_json())
    return blocks.section(blocks.markup(f"*{command.title}*\n{shown}"), run)
