"""fit: measure a model's constants, and life at use, from failure data."""

from handlers.commands.fit.reply import answer, charts
from handlers.commands.fit.request import FitRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "fit",
    "Fit life data",
    FitRequest,
    answer,
    examples=[
        Example("Ea and life at use", "tuse=55", file="oven.csv"),
        Example("Failures found at readouts", "tuse=85 dist=lognormal", file="readouts.csv"),
        Example("Two stresses", "arrhenius+power tuse=85 vuse=35V", file="capacitors.xlsx"),
        Example("A column for each level", "power suse=15kV", file="insulation.csv"),
        Example("Step stress", "tuse=55", file="steps.csv"),
        Example("Two failure modes", 'tuse=55 modes="Failure mode"', file="modes.csv"),
        Example("Two suppliers", "tuse=55 groups=Supplier", file="suppliers.csv"),
        Example("One temperature", "tuse=55 ea=0.6..0.8", file="one-oven.csv"),
    ],
    charts=charts,
    charts_unasked=True,
    slow=True,
    kind="test result",
)
