"""report: a saved result as a PDF."""

from handlers.requests.command import Command, Example, Recalled
from handlers.requests.one_record import OneRecord


class ReportRequest(OneRecord):
    """Get a saved result as a PDF for a qualification file."""


def answer(request: ReportRequest) -> Recalled:
    return Recalled(request.records.get(request.number), as_report=True)


COMMAND = Command("report", "Report", ReportRequest, answer, [Example("By its id", "ALT-42")])
