"""rate: a failure rate moved from the conditions that it was found at to those of use."""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar

from pydantic import Field

from engine.demonstration import reliability_at, share_failing
from handlers.commands.next_command import carried
from handlers.demonstration.over_profile import OverProfile
from handlers.demonstration.request import FIT_HOURS
from handlers.grammar.quantities import Amount, Duration
from handlers.models.cautions import (
    af_cautions,
    input_cautions,
    kelvin_cautions,
    limit_cautions,
)
from handlers.models.facts import model_notes, share_facts
from handlers.models.laws import STRESSES, TEMPERATURE
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact, NextCommand, Reply
from handlers.reply.errors import Problem
from handlers.reply.figures import HOURS_PER_YEAR, six_digits
from handlers.requests.command import Command, Example
from handlers.requests.rules import Given, Rule, at_least_one, at_most_one

_CAVEAT = "The result has the confidence of the figure given, and says nothing of wear-out."


def _counts_cycles(_: Given, spec: ModelSpec) -> Iterator[Problem]:
    if spec.counts_cycles:
        text = f"{spec.name} counts cycles to wear-out, so it can't convert a rate per hour."
        yield Problem(f"{text} Use af or bounds for a cycling test.", "model")


class RateRequest(OverProfile):
    """Convert a failure rate (FIT or MTBF) to another temperature or stress.

    For a vendor's figure, give tfrom and tto in place of tstress and tuse.
    """

    aliases: ClassVar[Mapping[str, str]] = {
        **{f"{stress.prefix}from": stress.test_key for stress in STRESSES},
        **{f"{stress.prefix}to": stress.use_key for stress in STRESSES},
    }
    rules = (
        at_most_one("fit", "mtbf"),
        at_least_one(
            "fit",
            "mtbf",
            otherwise="fit is missing: the failure rate to convert. Give fit= or mtbf=.",
        ),
        Rule(_counts_cycles),
    )
    never_carried_in = frozenset({"fit", "mtbf"})  # Elsewhere they are targets in use.

    main_keys = ("fit", "mission")

    model: Annotated[Model, ModelKeys()]
    fit: Amount | None = Field(
        None,
        title="Failure rate (FIT)",
        description="At the test conditions. For a vendor's figure, those that it is quoted at.",
    )
    mtbf: Duration | None = Field(None, title="MTBF", description="In place of FIT, such as 50y.")
    mission: Duration | None = Field(
        None, title="Field life", description="For the reliability over it, such as 10y."
    )

    @property
    def given_fit(self) -> float:
        return self.fit or FIT_HOURS / (self.mtbf or 0)

    @property
    def is_vendors(self) -> bool:
        """Whether the keys say from and to, which claim no direction."""
        return any(token.key in self.aliases for token in self.statement.tokens)


def answer(request: RateRequest) -> Reply:
    model = request.model
    fit = request.given_fit / model.af
    mtbf = FIT_HOURS / fit
    if request.mtbf:
        given = f"An MTBF of {figures.duration(request.mtbf)}"
        moved = figures.life_with_hours(mtbf)
    else:
        given, moved = f"{figures.precise(request.given_fit)} FIT", f"{figures.figure(fit)} FIT"
    use = model.conditions("use")
    surviving = None
    if request.mission:
        surviving = reliability_at(
            mission=request.mission * request.duty, hazard=1, aging=mtbf, beta=1
        )
    return Reply(
        title=f"MTBF {figures.life(mtbf)} in use" if request.mtbf else f"{moved} in use",
        headline=f"{given} {model.conditions('test')} becomes {moved} {use}.",
        results={
            "af": model.af,
            "fit": fit,
            "mtbf_hours": mtbf,
            "mtbf_years": mtbf / HOURS_PER_YEAR,
            "reliability": surviving,
        },
        facts=tuple(_facts(request, fit, surviving)),
        notes=(_CAVEAT, *model_notes(model)),
        warnings=tuple(_cautions(request)),
        method=f"{model.title}, constant failure rate.",
        assumed=request.assumed_duty,
        working=(
            *model.working(),
            (
                f"Rate in use = {six_digits(request.given_fit)} FIT / {six_digits(model.af)} "
                f"= {six_digits(fit)} FIT"
            ),
            f"MTBF = 1e9 h / {six_digits(fit)} = {six_digits(mtbf)} h",
        ),
        steps=(_plan_step(request, fit),),
    )


def _facts(request: RateRequest, fit: float, surviving: float | None) -> Iterator[Fact]:
    model, mtbf = request.model, FIT_HOURS / fit
    of_use = " of use" if request.duty < 1 else ""
    yield Fact(
        "In use", f"{figures.figure(fit)} FIT · MTBF {figures.life_with_hours(mtbf)}{of_use}"
    )
    if model.af >= 1:
        yield Fact("Acceleration factor", figures.factor(model.af))
    else:
        rise = figures.factor(1 / model.af)
        yield Fact("Change", f"{rise} the given rate (AF {figures.factor(model.af)})")
    in_a_year = share_failing(time=HOURS_PER_YEAR * request.duty, mtbf=mtbf)
    yield Fact("Failing in a year", figures.probability(in_a_year))
    if request.mission and surviving is not None:
        label = f"Reliability at {figures.duration(request.mission)}"
        yield Fact(label, figures.probability(surviving, "down"))
    if spread := model.sensitivity():
        least, most = (figures.figure(request.given_fit / af) for af in (spread.high, spread.low))
        afs = f"{figures.factor(spread.high)} to {figures.factor(spread.low)}"
        yield Fact(spread.label, f"{least} to {most} FIT (AF {afs})")
    if model.spec.has_temperature and not request.segments:
        keys = (TEMPERATURE.test_key, TEMPERATURE.use_key)
        yield Fact("Temperatures", " → ".join(figures.kelvin(model.values[key]) for key in keys))
    yield from share_facts(model)


def _cautions(request: RateRequest) -> Iterator[Caution]:
    model = request.model
    if request.is_vendors:
        # Both temperatures are of use, and the warning names each as it was typed.
        yield from (c for c in input_cautions(model) if c.code != "kelvin-suspected")
        for token in request.statement.pairs:
            if (key := request.key_for(token.key)) in (TEMPERATURE.use_key, TEMPERATURE.test_key):
                yield from kelvin_cautions(token.key, token.value, model.values[key])
    else:
        yield from input_cautions(model)
        if model.af < 1:
            yield Caution(
                "af-below-one",
                "Use is harsher than the test, so the rate rises. That is usual for a vendor's "
                "figure. For your own test, check that use and test are not swapped.",
            )
    yield from af_cautions(max(model.af, 1 / model.af))
    if model.spec.has_temperature:
        hottest = max(model.use(TEMPERATURE), model.values[TEMPERATURE.test_key])
        yield from limit_cautions(hottest, request.limits)


def _plan_step(request: RateRequest, fit: float) -> NextCommand:
    """Conditions that a figure is only quoted at are no test, so the plan asks for its own."""
    model = request.model
    is_test = model.af > 1 and not request.is_vendors
    quoted = () if is_test else ("af", *(stress.test_key for stress in model.spec.stresses))
    text = carried(request, "plan", "mtbf", *quoted, fit=figures.typed(fit, digits=6))
    return NextCommand("Plan a demonstration test", text, opens_form=True)


COMMAND = Command(
    "rate",
    "Convert a failure rate",
    RateRequest,
    answer,
    examples=[
        Example("A vendor's figure at my temperature", "arrhenius ea=0.7 fit=5 tfrom=55 tto=85"),
        Example("From test to use", "arrhenius ea=0.7 tuse=55 tstress=125 mtbf=50000h"),
        Example("With a known AF", "af=65.7 fit=15000"),
    ],
)
