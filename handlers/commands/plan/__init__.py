"""plan: the smallest pass-or-fail test that meets a target."""

from handlers.commands.plan.reply import answer, charts
from handlers.commands.plan.request import PlanRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "plan",
    "Plan a test",
    PlanRequest,
    answer,
    examples=[
        Example("How long?", "arrhenius ea=0.7 tuse=55 tstress=125 mission=10y r=95% units=30"),
        Example("How many?", "arrhenius ea=0.7 tuse=55 tstress=125 mission=10y r=95% hours=2000"),
        Example("How hot?", "arrhenius ea=0.9 tuse=55 mission=15y hours=1000"),
    ],
    charts=charts,
    kind="test plan",
)
