"""review: ask named people to decide on a result."""

from typing import Annotated

from pydantic import Field

from handlers.models.keys import Words
from handlers.reply.errors import UserError
from handlers.reply.events import ReviewRequest
from handlers.reply.status import refuse_if_withdrawn
from handlers.requests.about_record import AboutRecord
from handlers.requests.command import Command, Example, Update

MOST_REVIEWERS = 10


class AskForReview(AboutRecord):
    """Ask people in this conversation to approve a result, or to request changes.

    They are told in its thread, and it waits on their Home tab. In a thread, it is about the
    latest result. One that is not shared here yet is shared first.
    """

    takes_free_text = True

    words: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Id and reviewers", description="Mention each reviewer with @."
    )


def answer(request: AskForReview) -> Update:
    record = request.one_of(() if request.number else request.records.in_thread()[:1])
    refuse_if_withdrawn(record)
    reviewers, who = dict.fromkeys(request.records.mentioned), request.records.signature
    if not 0 < len(reviewers) <= MOST_REVIEWERS:
        raise UserError(
            f"Name 1 to {MOST_REVIEWERS} reviewers: type @, and pick each from Slack's list."
        )
    if record.author in reviewers:
        raise UserError(f"Its author's approval of {record.id} would not count. Ask someone else.")
    asked = tuple(ReviewRequest(**vars(who), reviewer=reviewer) for reviewer in reviewers)
    return Update(record, asked, f"The review of {record.id} is requested.")


COMMAND = Command(
    "review", "Request review", AskForReview, answer, [Example("In its thread", "@someone")]
)
