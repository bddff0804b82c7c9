"""request changes: an objection to a shared result."""

from handlers.commands.approve import ApproveRequest, decide
from handlers.requests.command import Command, Example


class ChangesRequest(ApproveRequest):
    """Object to a result that is shared here, and say what should change.

    It may be typed as two words. The objection stays open until you approve the result.
    """


COMMAND = Command(
    "request-changes",
    "Request changes",
    ChangesRequest,
    lambda request: decide(request, "changes-requested"),
    [Example("In its thread", "Ea has no source")],
)
