"""design: the levels and units of a test that is to measure life, and how well it will."""

from handlers.commands.design.charts import charts
from handlers.commands.design.reply import answer
from handlers.commands.design.request import DesignRequest
from handlers.requests.command import Command, Example

_USUAL = "arrhenius ea=0.7 beta=2 tuse=55 life=5y hours=2000"

COMMAND = Command(
    "design",
    "Design a life test",
    DesignRequest,
    answer,
    examples=[
        Example("Which levels?", f"{_USUAL} tmax=150 units=60"),
        Example("How good is my plan?", f"{_USUAL} 20@105 20@125 20@150"),
        Example("How many, in my chambers?", f"{_USUAL} setpoints=85+105+125+150 width=2"),
    ],
    charts=charts,
    slow=True,
    kind="test plan",
)
