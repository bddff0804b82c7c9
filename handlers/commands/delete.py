"""delete: remove a result of one's own."""

from handlers.reply.answer import Reply
from handlers.reply.records import record_id
from handlers.requests.command import Command, Example
from handlers.requests.one_record import OneRecord


class DeleteRequest(OneRecord):
    """Delete a result that you made, with its data and the decisions on it."""


def answer(request: DeleteRequest) -> Reply:
    request.records.delete(request.number)
    return Reply(
        title=f"Deleted {record_id(request.number)}",
        headline="Its id will not be used again. Messages that showed it stay in Slack.",
    )


COMMAND = Command(
    "delete",
    "Delete a result",
    DeleteRequest,
    answer,
    [Example("By its id", "ALT-42")],
    personal=True,
)
