"""sweep: the acceleration factor and the equivalent life over a range."""

from handlers.commands.sweep.reply import answer, charts
from handlers.commands.sweep.request import SweepRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "sweep",
    "Sweep a range",
    SweepRequest,
    answer,
    examples=[
        Example("Over test temperature", "arrhenius ea=0.7 tuse=30 tstress=60..150 step=10"),
        Example(
            "A curve for each Ea, with a limit and a mission",
            "arrhenius ea=0.7 ea=0.9 tuse=55 tstress=85..150 step=5 tmax=135 mission=10y",
        ),
        Example("Over voltage", "voltage gamma=2 vuse=3.3V vstress=3.5V..5V step=0.25V"),
    ],
    charts=charts,
    charts_unasked=True,
)
