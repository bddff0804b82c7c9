"""profile: the test that does the damage of a whole mission profile."""

from handlers.commands.profile.reply import answer, charts
from handlers.commands.profile.request import ProfileRequest
from handlers.requests.command import Command, Example

COMMAND = Command(
    "profile",
    "Cover a mission profile",
    ProfileRequest,
    answer,
    examples=[
        Example("Shares of a mission", "arrhenius ea=0.7 tstress=125 mission=1y 90%@25 10%@105"),
        Example(
            "Hours each year, with humidity, against a test",
            "peck ea=0.79 m=2.66 tstress=85 rhstress=85% mission=10y per=1y hours=1000 "
            "6000h@25/50% 2760h@40/80%",
        ),
        Example("Temperature cycles", "coffin-manson n=2.5 dtstress=165 7300@40 500@90"),
    ],
    charts=charts,
    charts_unasked=True,
)
