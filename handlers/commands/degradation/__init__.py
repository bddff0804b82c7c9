"""degradation: life at use from readings that drift toward a limit."""

from handlers.commands.degradation.charts import charts
from handlers.commands.degradation.reply import answer
from handlers.commands.degradation.request import DegradationRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "degradation",
    "Life from drift",
    DegradationRequest,
    answer,
    examples=[
        Example("Units read again and again", "limit=-30% tuse=55 mission=5y", file="leds.csv"),
        Example("A destructive test", "limit=25 tuse=40", file="bond-strength.csv"),
    ],
    charts=charts,
    charts_unasked=True,
    slow=True,
    kind="test result",
)
