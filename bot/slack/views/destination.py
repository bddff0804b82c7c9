"""The inputs that ask where a result should go."""

from collections.abc import Mapping, Sequence
from enum import StrEnum

from bot.slack.payloads.place import Place
from bot.slack.payloads.text import thread_of
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from handlers.reply.errors import Problem, UserError

WHERE, _CONVERSATION, _LINK = "where", "where.conversation", "where.link"


class Where(StrEnum):
    """The choices of where to post a result."""

    ME = "me"
    HERE = "here"
    ELSEWHERE = "elsewhere"
    LINK = "link"


def destination_blocks(
    offered: Sequence[Where], chosen: str, here: Place, action_id: str
) -> list[Json]:
    labels = {
        Where.ME: "Only to me",
        Where.HERE: "This thread" if here.thread else "This conversation",
        Where.ELSEWHERE: "Another conversation" if here.channel else "A channel",
        Where.LINK: "A thread, by its link",
    }
    options = {
        str(where): labels[where] for where in offered if here.channel or where != Where.HERE
    }
    chosen = chosen if chosen in options else next(iter(options))
    radio = blocks.choice("radio_buttons", action_id, options, chosen)
    inputs = [blocks.input_block(WHERE, "Where should it go?", radio, live=True)]
    if chosen == Where.ELSEWHERE:
        menu = {
            "type": "conversations_select",
            "action_id": "conversation",
            "filter": {"include": ["public", "private"]},
        }
        inputs.append(blocks.input_block(_CONVERSATION, "Conversation", menu))
    if chosen == Where.LINK:
        hint = "In a message's menu, choose Copy link."
        inputs.append(
            blocks.input_block(_LINK, "Link to a message", blocks.text_box("link"), hint=hint)
        )
    return inputs


def destination(entered: Mapping[str, str], here: Place) -> Place | None:
    """None for the person alone. A problem's key is the id of its block."""
    where = entered.get(WHERE)
    if where == Where.HERE:
        return here
    if where == Where.ELSEWHERE:
        if not entered.get(_CONVERSATION):
            raise UserError(Problem("Choose the conversation below.", WHERE))
        return Place(entered[_CONVERSATION])
    if where == Where.LINK:
        if place := thread_of(entered.get(_LINK, "")):
            return place
        text = "That is not a link to a message. In the message's menu, choose Copy link."
        raise UserError(Problem(text, _LINK if _LINK in entered else WHERE))
    return None
