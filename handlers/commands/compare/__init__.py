"""compare: several failure mechanisms under one test."""

from handlers.commands.compare.charts import compare_charts
from handlers.commands.compare.reply import answer
from handlers.commands.compare.request import CompareRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "compare",
    "Compare mechanisms",
    CompareRequest,
    answer,
    examples=[
        Example(
            "Which one limits?",
            "mission=10y tuse=40 tstress=125 arrhenius ea=0.7 vs arrhenius ea=0.5",
        ),
        Example(
            "A finished test, with mechanisms from ref",
            "mission=10y units=77 hours=1000 tuse=40 tstress=85 mechanism=mobile-ions "
            "vs mechanism=humidity-peck rhuse=60% rhstress=85%",
        ),
    ],
    charts=compare_charts,
)
