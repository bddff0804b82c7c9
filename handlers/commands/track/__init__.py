"""track: follow a planned test while it runs."""

from handlers.commands.track.request import TrackRequest
from handlers.commands.track.starting import answer
from handlers.requests.command import Command, Example

COMMAND = Command(
    "track",
    "Track a running test",
    TrackRequest,
    answer,
    [Example("With three readouts", "ALT-3 readouts=168+500+1000")],
)
