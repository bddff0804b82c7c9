"""delete: remove a private result of one's own, or withdraw one that others have seen."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from handlers.grammar.quantities import Text
from handlers.models.keys import Key, Words
from handlers.reply.answer import NextCommand, Reply
from handlers.reply.errors import UserError
from handlers.reply.events import Withdrawal
from handlers.reply.records import Record, record_number
from handlers.reply.status import refuse_if_withdrawn
from handlers.requests.about_record import AboutRecord
from handlers.requests.command import Command, Example, Update


class DeleteRequest(AboutRecord):
    """Delete a private result of yours, with its data, or withdraw one that others have seen.

    A withdrawn result keeps its decisions, with who withdrew it, when and why.
    """

    main_keys = ("reason",)

    words: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Result's id", description="Such as ALT-42. history lists them."
    )
    reason: Text = Field(
        "", title="Reason to withdraw it", description="It confirms, and goes on the record."
    )

    @classmethod
    def dialog_keys(cls, record: Record) -> list[Key]:
        return [replace(key, required=True) for key in super().dialog_keys(record)]


def answer(request: DeleteRequest) -> Reply | Update:
    record = request.records.get(request.number or _bare_number(request))
    if request.number:
        request.refuse_words()
    if not record.is_on_the_record:
        request.records.delete(record.number)
        return Reply(f"Deleted {record.id}", "Its id will not be used again.")
    who = request.records.signature
    if record.author != who.user:
        raise UserError(f"Only its author can delete {record.id}.")
    refuse_if_withdrawn(record)
    if not request.reason:
        return Reply(
            title=f"Withdraw {record.id}?",
            headline=(
                "Others have seen it, so it is not deleted. It is marked as withdrawn, for good, "
                "with your name and your reason. Its decisions stay, and its test stops."
            ),
            steps=(NextCommand("Withdraw", f"delete {record.id}", opens_form=True),),
        )
    withdrawal = Withdrawal(**vars(who), reason=request.reason)
    return Update(record, (withdrawal,), f"{record.id} is withdrawn.", reminders={})


def _bare_number(request: DeleteRequest) -> int:
    if len(request.words) != 1 or not (number := record_number(f"ALT-{request.words[0]}")):
        raise UserError("Give the id of one result, such as ALT-42. history lists them.")
    return number


COMMAND = Command(
    "delete",
    "Delete or withdraw",
    DeleteRequest,
    answer,
    [Example("By its id", "ALT-42"), Example("Withdraw", 'ALT-42 reason="Wrong lot"')],
    personal=True,
)
