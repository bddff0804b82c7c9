"""The Home tab."""

from collections.abc import Sequence

from bot.slack.payloads.actions import Action
from bot.slack.payloads.buttons import Invocation
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.notices import form_buttons, introduction
from handlers import commands
from handlers.commands.history import summary
from handlers.reply.records import Record


def home_view(recent: Sequence[Record], trouble: str = "") -> Json:
    names = [command.name for command in commands.all_commands() if command.is_calculation]
    results = list(map(_line, recent)) or blocks.small_print(trouble or "You have none yet.")
    body = [
        *introduction(),
        *form_buttons(names),
        blocks.DIVIDER,
        blocks.header("Your recent results"),
        *results,
        *blocks.small_print("What you run or open here arrives in the Messages tab."),
    ]
    return {"type": "home", "blocks": body}


def _line(record: Record) -> Json:
    show = blocks.button(f"Show {record.id}", Action.RUN, Invocation(f"show {record.id}").to_json())
    return blocks.section(
        blocks.labelled(f"{record.id} · {record.created:%Y-%m-%d}", summary(record)), show
    )
