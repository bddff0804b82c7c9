"""The small modals: sharing a result, and deciding on one."""

import json
from dataclasses import dataclass
from typing import Self

from bot.slack.payloads.actions import Action, Dialog
from bot.slack.payloads.buttons import ResultButton
from bot.slack.payloads.modals import ModalState
from bot.slack.payloads.place import Place
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.destination import Where, destination_blocks
from handlers.grammar.quantities import LONGEST_NOTE

COMMENT = "comment"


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


def _comment(*, optional: bool) -> Json:
    box = blocks.text_box(COMMENT, multiline=True, length=LONGEST_NOTE)
    return blocks.input_block(COMMENT, "Comment", box, optional=optional)
