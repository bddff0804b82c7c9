"""ea: the activation energy that lives at several temperatures, or a known AF, stand for."""

from handlers.commands.ea.reply import answer, charts
from handlers.commands.ea.request import EaRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "ea",
    "Activation energy",
    EaRequest,
    answer,
    examples=[
        Example("From two lives", "2847h@155 823h@175"),
        Example(
            "Made-up lives with a knee, and the life in use",
            "9100h@85 4500h@100 2400h@115 1290h@130 400h@145 132h@160 48h@175 tuse=55",
        ),
        Example("From a known AF", "af=78 tuse=55 tstress=125"),
    ],
    charts=charts,
    charts_unasked=True,
)
