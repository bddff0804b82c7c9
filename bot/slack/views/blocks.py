"""Block Kit's pieces, each kept within Slack's limits.

Anything that may hold a user's text goes out as plain text, or escaped and verbatim, so that it
can never become a mention, a link or formatting.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from bot.slack.payloads.actions import Action
from bot.slack.payloads.text import escaped

Json = dict[str, Any]

LONGEST_TEXT = 3000
LONGEST_LABEL = 75

_LONGEST_FIELD = 2000
_LONGEST_HEADER = 150
_FIELDS_IN_SECTION = 10
_MOST_BUTTONS = 25
_FORMATTING = re.compile(r"[*`~]|(?<![^\W_])_|:[\w+-]+:")

DIVIDER: Json = {"type": "divider"}


@dataclass(frozen=True)
class Message:
    """`newer_blocks` is the same with blocks that Slack might refuse, for a call that can tell."""

    text: str
    blocks: Sequence[Json]
    newer_blocks: Sequence[Json] = ()

    def as_json(self) -> Json:
        return {"text": self.text, "blocks": list(self.blocks)}


def message(summary: str, blocks: Sequence[Json], newer_blocks: Sequence[Json] = ()) -> Message:
    """`summary` is what a notification and a screen reader say."""
    return Message(escaped(clipped(summary, 600)), blocks, newer_blocks)


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def plain_text(text: str, length: int = LONGEST_TEXT) -> Json:
    return {"type": "plain_text", "text": clipped(text, length) or " ", "emoji": False}


def markup(text: str) -> Json:
    """For text that the caller has escaped."""
    return {"type": "mrkdwn", "text": text, "verbatim": True}


def has_formatting(text: str) -> bool:
    return _FORMATTING.search(text) is not None


def header(text: str) -> Json:
    return {"type": "header", "text": plain_text(text, _LONGEST_HEADER)}


def section(text: Json, accessory: Json | None = None) -> Json:
    return {"type": "section", "text": text} | ({"accessory": accessory} if accessory else {})


def paragraphs(lines: Iterable[str]) -> list[Json]:
    """Plain lines in as few sections as hold them."""
    return [section(plain_text(text)) for text in packed(lines)]


def packed(lines: Iterable[str]) -> list[str]:
    texts: list[str] = []
    for line in lines:
        if texts and len(texts[-1]) + len(line) < LONGEST_TEXT:
            texts[-1] += "\n" + line
        else:
            texts += [line[at : at + LONGEST_TEXT] for at in range(0, len(line), LONGEST_TEXT)]
    return texts


def context(*texts: Json) -> Json:
    return {"type": "context", "elements": list(texts)}


def small_print(text: str) -> list[Json]:
    return [context(plain_text(part)) for part in packed([text])]


def code(text: str) -> list[Json]:
    """A command, whole, to be copied."""
    marked = f"`{escaped(text)}`"
    if "`" in text or "\n" in text or len(marked) > LONGEST_TEXT:
        return small_print(text)
    return [context(markup(marked))]


def labelled(label: str, text: str, length: int = _LONGEST_FIELD) -> Json:
    marked = f"*{escaped(label)}*\n{escaped(text)}"
    if len(marked) > length or has_formatting(f"{label} {text}"):
        return plain_text(f"{label}\n{text}", length)
    return markup(marked)


def fields(texts: Sequence[Json]) -> list[Json]:
    starts = range(0, len(texts), _FIELDS_IN_SECTION)
    return [{"type": "section", "fields": texts[at : at + _FIELDS_IN_SECTION]} for at in starts]


def button(label: str, action: Action, value: str, style: str = "") -> Json:
    element = {
        "type": "button",
        "text": plain_text(label, LONGEST_LABEL),
        "action_id": f"{action}:0",
    }
    return element | {"value": value} | ({"style": style} if style else {})


def buttons(elements: Sequence[Json]) -> list[Json]:
    numbered = [
        element | {"action_id": f"{element['action_id'].partition(':')[0]}:{index}"}
        for index, element in enumerate(elements[:_MOST_BUTTONS])
    ]
    return [{"type": "actions", "elements": numbered}] if numbered else []


def choice(kind: str, action_id: str, labels: Mapping[str, str], chosen: str = "") -> Json:
    """A static_select or radio_buttons, from labels by value."""
    options = {
        value: {"text": plain_text(label, LONGEST_LABEL), "value": value}
        for value, label in labels.items()
    }
    initial = {"initial_option": options[chosen]} if chosen in options else {}
    return {"type": kind, "action_id": action_id, "options": list(options.values()), **initial}


def grouped_choice(action_id: str, groups: Mapping[str, Mapping[str, str]], chosen: str) -> Json:
    """A static_select with headings, from labels by value under each."""
    menus = {
        name: choice("static_select", action_id, each, chosen) for name, each in groups.items()
    }
    listed = [{"label": plain_text(name), "options": m.pop("options")} for name, m in menus.items()]
    return {key: value for menu in menus.values() for key, value in menu.items()} | {
        "option_groups": listed
    }


def text_box(
    action_id: str, value: str = "", *, multiline: bool = False, length: int = LONGEST_TEXT
) -> Json:
    element = {
        "type": "plain_text_input",
        "action_id": action_id,
        "multiline": multiline,
        "max_length": length,
    }
    return element | ({"initial_value": value[:length]} if value else {})


def input_block(
    block_id: str,
    label: str,
    element: Json,
    *,
    hint: str = "",
    optional: bool = False,
    live: bool = False,
) -> Json:
    """A `live` input reports each change."""
    if live and element["type"] == "plain_text_input":
        element = element | {
            "dispatch_action_config": {"trigger_actions_on": ["on_character_entered"]}
        }
    block: Json = {
        "type": "input",
        "block_id": block_id,
        "label": plain_text(label, _LONGEST_FIELD),
    }
    block |= {"element": element, "optional": optional, "dispatch_action": live}
    return block | ({"hint": plain_text(hint, _LONGEST_FIELD)} if hint else {})


def modal(callback_id: str, title: str, submit: str, blocks: Sequence[Json], metadata: str) -> Json:
    return {
        "type": "modal",
        "callback_id": callback_id,
        "title": plain_text(title, 24),
        "submit": plain_text(submit, 24),
        "close": plain_text("Cancel"),
        "private_metadata": metadata,
        "blocks": list(blocks),
    }


def entered(view: Json) -> dict[str, str]:
    """What each input of a view holds, by block_id: its text, or the id of what was chosen."""
    values = {}
    for block_id, elements in view["state"]["values"].items():
        for held in elements.values():
            file = held["files"][0]["id"] if held.get("files") else None
            option = (held.get("selected_option") or {}).get("value")
            picked = held.get("selected_conversation") or " ".join(held.get("selected_users") or ())
            values[block_id] = held.get("value") or option or picked or file or ""
    return values


def when(moment: datetime) -> str:
    """Markup for a time, which Slack shows in the reader's own zone."""
    return f"<!date^{int(moment.timestamp())}^{{date_short}} {{time}}|{moment:%Y-%m-%d %H:%M} UTC>"
