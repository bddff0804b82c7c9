"""af: how much faster a test ages a part than the field does."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from engine.demonstration import reaches
from handlers.commands.next_command import carried
from handlers.demonstration.bounds import DemonstratedBounds, outcome_words
from handlers.demonstration.charts import af_charts
from handlers.demonstration.mechanisms import SeveralMechanisms
from handlers.demonstration.over_profile import OverProfile
from handlers.demonstration.request import USUAL_LENGTH, Cycles, Hours, PassOrFail
from handlers.demonstration.time_conversion import TimeConversion, duty_words
from handlers.grammar.quantities import Count
from handlers.models.facts import kelvin_facts, model_notes, share_facts
from handlers.models.model import Model, Sensitivity
from handlers.models.reading import ModelKeys
from handlers.reply import figures
from handlers.reply.answer import Fact, NextCommand, Reply, Verdict
from handlers.reply.chart import Chart
from handlers.reply.figures import HOURS_PER_YEAR
from handlers.requests.command import Command, Example

USUAL_UNITS = 77


class AfRequest(SeveralMechanisms, PassOrFail, OverProfile):
    """Find the acceleration factor, the equivalent field life of a test, and its bounds."""

    main_keys = ("test", "hours", "cycles", "mission")

    model: Annotated[Model, ModelKeys()]
    hours: Hours = Field(
        USUAL_LENGTH,
        title="Test time of each unit",
        description="In hours, or with a unit: 1000, 42d, 6w.",
    )
    cycles: Cycles = Field(
        USUAL_LENGTH, title="Test cycles of each unit", description="Such as 500."
    )
    units: Count = Field(
        USUAL_UNITS, title="Units on test", description="The sample size, such as 77."
    )


def answer(request: AfRequest) -> Reply:
    model, mission = request.model, request.mission
    conversion = request.conversion(model)
    length = (request.cycles if conversion.counts_cycles else request.hours) or USUAL_LENGTH
    bounds = DemonstratedBounds.from_units(request, conversion, request.units, length)
    equivalent = conversion.equivalent(length)
    spread = model.sensitivity()
    duty = duty_words(request.duty)
    length_key = model.spec.length_key
    verb = "are" if conversion.counts_cycles else "is"
    return Reply(
        title=f"Acceleration factor {figures.factor(model.af)}",
        headline=(
            f"{conversion.given(length)} {model.conditions('test')} {verb}"
            f" equivalent to {conversion.life(equivalent)} {model.conditions('use')}{duty}."
        ),
        results={
            "af": model.af,
            "factors": model.factors,
            "af_low": spread.low if spread else None,
            "af_high": spread.high if spread else None,
            "equivalent_hours": equivalent if conversion.tells_time else None,
            "equivalent_years": equivalent / HOURS_PER_YEAR if conversion.tells_time else None,
            **({"equivalent_cycles": length * model.af} if conversion.counts_cycles else {}),
            **({f"required_{length_key}": conversion.covering(mission)} if mission else {}),
            **bounds.results(),
        },
        verdict=_verdict(conversion, length, mission) if mission else None,
        facts=tuple(_facts(request, bounds, length, spread)),
        notes=tuple(model_notes(model)),
        warnings=(*request.cautions(model), *bounds.cautions()),
        method=f"{model.title}, {request.shape_words}.",
        assumed=(
            length_key,
            "units",
            "failures",
            "cl",
            *(("beta", *request.assumed_duty) if mission else ()),
        ),
        working=(*model.working(), _equivalence(conversion, length), *bounds.working()),
        steps=(NextCommand("Plan a test", carried(request, "plan"), opens_form=True),),
        chartable=bool(model.spec.laws),
    )


def charts(request: AfRequest) -> list[Chart]:
    return af_charts(request.model, request.limits)


def _verdict(conversion: TimeConversion, length: float, mission: float) -> Verdict:
    needed = conversion.covering(mission)
    met = reaches(length, needed)
    return Verdict(
        met,
        f"The test {'covers' if met else 'does not cover'} the mission of "
        f"{figures.duration(mission)}, which takes {conversion.required(needed)}.",
    )


def _facts(
    request: AfRequest, bounds: DemonstratedBounds, length: float, spread: Sensitivity | None
) -> Iterator[Fact]:
    model, conversion = request.model, bounds.conversion
    equivalent = conversion.equivalent(length)
    lives = [conversion.life(equivalent)] if conversion.tells_time else []
    if lives and not lives[0].endswith(" h"):
        lives[0] += f" ({figures.figure(equivalent)} h)"
    if conversion.counts_cycles:
        lives.append(f"{figures.figure(length * model.af)} cycles")
    yield Fact("Equivalent field life", " · ".join(lives))
    proved = bounds.life_words
    if request.mission and bounds.reliability is not None:
        reliability = figures.probability(bounds.reliability, "down")
        proved += f" · reliability ≥ {reliability} at {figures.duration(request.mission)}"
    outcome = outcome_words(request.units, request.failures)
    is_aside = request.is_aging_study and "units" not in request.model_fields_set
    yield Fact(f"If {outcome} ({request.confidence_words})", proved, detail=is_aside)
    if spread:
        low, high = (
            conversion.life(equivalent * af / model.af) for af in (spread.low, spread.high)
        )
        if low.split()[-1] == high.split()[-1]:
            low = low.split()[0]
        yield Fact(spread.label, f"{_rough(spread.low)} to {_rough(spread.high)} ({low} to {high})")
    yield from kelvin_facts(model)
    yield from share_facts(model)


def _rough(af: float) -> str:
    return f"{figures.figure(af, digits=3 if af >= 100 else 2)}×"


def _equivalence(conversion: TimeConversion, length: float) -> str:
    rate = (
        f" · 24 h / {figures.precise(conversion.cycles_a_day)}" if conversion.cycles_a_day else ""
    )
    return (
        f"Equivalent field life = {figures.six_digits(length)} {conversion.test_unit} · "
        f"{figures.figure(conversion.af, digits=6)}"
        f"{rate} / {figures.percent(conversion.duty)} duty = "
        f"{figures.figure(conversion.equivalent(length), digits=6)} {conversion.field_unit}"
    )


COMMAND = Command(
    "af",
    "Acceleration factor",
    AfRequest,
    answer,
    examples=[
        Example("Heat", "arrhenius ea=0.7 tuse=30 tstress=100"),
        Example(
            "Heat and humidity, against a mission",
            "peck ea=0.79 m=2.66 tuse=30 rhuse=60 tstress=85 rhstress=85 mission=10y",
        ),
        Example("Temperature cycling", "coffin-manson n=2.65 dtuse=50 dtstress=165 fuse=2"),
    ],
    charts=charts,
)
