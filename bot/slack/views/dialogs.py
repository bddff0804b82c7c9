"""The small modals about one result: to share it, to review it, or to add to it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from bot.slack.payloads.actions import Action, Dialog
from bot.slack.payloads.buttons import ResultButton
from bot.slack.payloads.modals import ModalState
from bot.slack.payloads.place import Place
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.destination import Where, destination_blocks
from handlers.commands.review import MOST_REVIEWERS
from handlers.grammar.quantities import LONGEST_NOTE
from handlers.models.keys import Key

COMMENT, REVIEWERS = "comment", "reviewers"


@dataclass(frozen=True)
class DialogState(ModalState):
    """What a dialog carries: the button that opened it, and the message that that is on."""

    button: ResultButton
    summary: str
    message: str = ""
    verdict: str = ""
    opened: float = 0
    """When, in seconds since 1970."""

    @classmethod
    def of(cls, view: Json) -> Self:
        held = json.loads(view["private_metadata"])
        button = ResultButton.from_json(json.dumps(held.pop("order")))
        return cls(**held | {"button": button, "place": Place(*held["place"])})

    def metadata(self) -> str:
        held = vars(self) | {"summary": blocks.clipped(self.summary, 200)}
        del held["button"]
        held["order"] = json.loads(self.button.to_json())  # Its name in open modals.
        return json.dumps(held, ensure_ascii=False, separators=(",", ":"))


def share_view(state: DialogState, chosen: str = Where.HERE) -> Json:
    offered = [Where.HERE, Where.ELSEWHERE, Where.LINK]
    where = destination_blocks(offered, chosen, state.place, f"{Action.SHARE_CHANGED}:0")
    body = [blocks.section(blocks.plain_text(state.summary)), *where, _comment(optional=True)]
    return blocks.modal(Dialog.SHARE, "Share the result", "Share", body, state.metadata())


def decision_view(state: DialogState) -> Json:
    approving = state.verdict == "approved"
    title = "Approve" if approving else "Request changes"
    body = [
        blocks.section(blocks.plain_text(state.summary)),
        _comment(optional=approving),
        *blocks.small_print("Your name, the time and the comment go on the record and its report."),
    ]
    return blocks.modal(Dialog.DECISION, title, title, body, state.metadata())


def review_view(state: DialogState) -> Json:
    menu = {
        "type": "multi_users_select",
        "action_id": REVIEWERS,
        "max_selected_items": MOST_REVIEWERS,
    }
    hint = "Members of this conversation. They are told in the result's thread."
    body = [
        blocks.section(blocks.plain_text(state.summary)),
        blocks.input_block(REVIEWERS, "Reviewers", menu, hint=hint),
    ]
    return blocks.modal(Dialog.REVIEW, "Request review", "Request", body, state.metadata())


def command_view(
    state: DialogState, title: str, keys: Sequence[Key], values: Mapping[str, str]
) -> Json:
    """The short form of a command about a result. The state's button has the rest of its text."""
    fields = (
        blocks.input_block(
            key.name,
            key.title,
            blocks.text_box(key.name, values.get(key.name, ""), length=LONGEST_NOTE),
            hint=key.about,
            optional=not key.required,
        )
        for key in keys
    )
    body = [blocks.section(blocks.plain_text(state.summary)), *fields]
    return blocks.modal(Dialog.COMMAND, title, "Confirm", body, state.metadata())


def _comment(*, optional: bool) -> Json:
    box = blocks.text_box(COMMENT, multiline=True, length=LONGEST_NOTE)
    return blocks.input_block(COMMENT, "Comment", box, optional=optional)
