"""approve: a decision on a shared result. request-changes shares its parts."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from handlers.grammar.quantities import LONGEST_NOTE
from handlers.models.keys import Words
from handlers.reply.errors import UserError
from handlers.reply.records import Decision, Record
from handlers.reply.status import Status, refuse_if_withdrawn
from handlers.requests.about_record import AboutRecord
from handlers.requests.command import Command, Example, Update


class ApproveRequest(AboutRecord):
    """Approve a result that is shared here. Any further words are your comment."""

    takes_free_text = True

    words: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Id and comment", description="The id is not needed in the result's thread."
    )


def decide(request: ApproveRequest, verdict: Literal["approved", "changes-requested"]) -> Update:
    who, comment = request.records.signature, " ".join(request.words)
    record = request.one_of(() if request.number else _candidates(request))
    refuse_if_withdrawn(record)
    if not record.is_shared_in(who.channel):
        raise UserError(f"{record.id} is not shared here. Decide on it where it was shared.")
    if len(comment) > LONGEST_NOTE:
        raise UserError(
            f"The comment has {len(comment):,} characters. Shorten it to {LONGEST_NOTE}."
        )
    if verdict != "approved" and not comment:
        raise UserError("Say what should change, as in: request changes Ea has no source.")
    decision = Decision(who.user, who.user_name, who.at, who.channel, verdict, comment)
    return Update(record, (decision,), f"Your decision on {record.id} is on the record.")


def _candidates(request: ApproveRequest) -> Sequence[Record]:
    """Of several results in a thread, only a request for review says which one is meant."""
    user = request.records.signature.user
    found = [each for each in request.records.in_thread() if not Status.of(each).withdrawal]
    asked = [r for r in found if any(each.reviewer == user for each in Status.of(r).awaited)]
    return asked or found


COMMAND = Command(
    "approve",
    "Approve",
    ApproveRequest,
    lambda request: decide(request, "approved"),
    [Example("In its thread", ""), Example("By its id, with a comment", "ALT-42 checked by hand")],
)
