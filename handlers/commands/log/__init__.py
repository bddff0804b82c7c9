"""log: add to the log of a running test."""

from handlers.commands.log.entry import answer
from handlers.commands.log.request import LogRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "log",
    "Log a readout",
    LogRequest,
    answer,
    examples=[
        Example("A readout", "hours=500 failures=0"),
        Example(
            "Two units taken off, and two days too cool",
            "hours=600 failures=0 pulled=2 tstress=110 since=552",
        ),
        Example("A correction", "corrects=2 hours=500 failures=1"),
        Example("The last readout, and the result", "finish hours=1000 failures=0"),
    ],
)
