"""show: a saved result, as it was."""

from handlers.requests.command import Command, Example, Recalled
from handlers.requests.one_record import OneRecord


class ShowRequest(OneRecord):
    """Show a saved result, with the decisions on it."""


def answer(request: ShowRequest) -> Recalled:
    return Recalled(request.records.get(request.number))


COMMAND = Command("show", "Show a result", ShowRequest, answer, [Example("By its id", "ALT-42")])
