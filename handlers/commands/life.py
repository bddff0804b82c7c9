"""life: the figures of a life distribution that is known already."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from engine.life.distributions import EXPONENTIAL, LOGNORMAL, WEIBULL
from engine.life.known import KnownLife
from handlers.demonstration.time_conversion import duty_words
from handlers.grammar.quantities import Duration, Percentage, Positive, Share
from handlers.models.facts import kelvin_facts, model_notes, range_facts
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.answer import Fact, Reply
from handlers.reply.errors import Problem
from handlers.requests.accelerated import Accelerated
from handlers.requests.command import Command, Example
from handlers.requests.rules import Given, Rule, at_least_one, at_most_one, excludes, needs

_PAIRS = "Give beta and eta, sigma and median, or mtbf."


def _counts_cycles(_: Given, spec: ModelSpec) -> Iterator[Problem]:
    if spec.counts_cycles:
        text = f"{spec.name} counts cycles, and life works in time. Use af for a cycling test."
        yield Problem(text, "model")


class LifeRequest(Accelerated):
    """Give B10, the median, the mean and the reliability of a known life distribution.

    Give beta and eta for a Weibull, sigma and median for a lognormal, or mtbf for a constant
    failure rate. With a model, these are at the test stress and the answer is at use.
    """

    rules = (
        at_least_one("eta", "median", "mtbf", otherwise=f"The distribution is missing. {_PAIRS}"),
        at_most_one("eta", "median", "mtbf"),
        needs("eta", "beta", because="a Weibull distribution has both beta and eta."),
        needs("median", "sigma", because="a lognormal distribution has both sigma and median."),
        excludes("eta", "sigma", otherwise=f"does not go with eta. {_PAIRS}"),
        excludes("median", "beta", otherwise=f"does not go with median. {_PAIRS}"),
        excludes("mtbf", "beta", "sigma", otherwise=f"does not go with mtbf. {_PAIRS}"),
        Rule(_counts_cycles),
    )
    never_carried_in = frozenset({"mtbf"})  # Elsewhere it is a target.
    main_keys = ("beta", "eta", "mission", "quantile")

    model: Annotated[Model, ModelKeys(optional=True)]
    beta: Positive | None = Field(
        None, title="Weibull shape", description="Above 1 is wear-out. Such as 2.5."
    )
    eta: Duration | None = Field(
        None, title="Weibull scale, the 63% life", description="In hours, or with a unit: 1500, 5y."
    )
    sigma: Positive | None = Field(
        None,
        title="Or: lognormal sigma",
        description="The standard deviation of ln(life), such as 0.6.",
    )
    median: Duration | None = Field(
        None, title="Or: lognormal median life", description="In hours, such as 900."
    )
    mtbf: Duration | None = Field(
        None, title="Or: MTBF", description="For a constant failure rate. In hours, such as 50000."
    )
    mission: Duration | None = Field(None, title="Field life, for the reliability")
    quantile: Percentage | None = Field(
        None, title="A further life quantile", description="1% gives B1 life."
    )
    duty: Share = Field(
        1.0, title="Duty", description="Share of calendar time under the use stress."
    )

    @property
    def in_use(self) -> KnownLife:
        """In calendar time."""
        scale = (self.eta or self.median or self.mtbf or 0) * self.model.af / self.duty
        if self.beta:
            return KnownLife(WEIBULL, scale, 1 / self.beta)
        return KnownLife(LOGNORMAL if self.sigma else EXPONENTIAL, scale, self.sigma or 1)


def answer(request: LifeRequest) -> Reply:
    life, model, mission = request.in_use, request.model, request.mission
    fractions = dict.fromkeys([request.quantile or 0.1, 0.1, 0.5])
    lives = {fraction: life.quantile(fraction) for fraction in fractions}
    reliability = life.reliability(mission) if mission else None
    first = next(iter(lives))
    title = f"{figures.b_life(first)} life {figures.life(lives[first])}"
    claim = f"{figures.percent(first)} of parts fail by {figures.life_with_hours(lives[first])}"
    if mission and reliability is not None:
        surviving, at = figures.probability(reliability), figures.duration(mission)
        title, claim = f"Reliability {surviving} at {at}", f"{surviving} of parts last {at}"
    where = f" {model.conditions('use')}" if model.values else ""
    scale, sigma = figures.six_digits(life.scale), figures.six_digits(life.sigma)
    return Reply(
        title=title,
        headline=f"{claim}{where}{duty_words(request.duty)}.",
        results={
            "af": model.af,
            "b10": lives[0.1],
            "b50": lives[0.5],
            "mean": life.mean,
            "reliability": reliability,
            "quantile": lives[request.quantile] if request.quantile else None,
        },
        facts=(
            *(
                Fact(f"{figures.b_life(f)} life", figures.life_with_hours(t))
                for f, t in lives.items()
            ),
            Fact("Mean life", figures.life_with_hours(life.mean)),
            *([Fact("Acceleration factor", figures.factor(model.af))] if model.values else ()),
            *range_facts(model),
            *kelvin_facts(model),
        ),
        notes=(*model_notes(model), "The inputs are taken as exact, so there are no bounds."),
        warnings=tuple(request.cautions(model)),
        method=f"{life.dist.name.capitalize()} lives"
        + f", {model.title}" * bool(model.values)
        + ".",
        assumed=("duty",) if model.values else (),
        working=(
            *model.working(),
            (
                f"Life at a fraction p = {scale} h · exp({sigma} · z(p)), with z the standard "
                f"{'normal' if life.dist is LOGNORMAL else 'smallest extreme value'} quantile"
            ),
        ),
    )


COMMAND = Command(
    "life",
    "Life of a distribution",
    LifeRequest,
    answer,
    examples=[
        Example("A Weibull", "beta=2.5 eta=1500 mission=500"),
        Example(
            "B1 at use, from a lognormal at test",
            "arrhenius ea=0.7 tuse=55 tstress=125 sigma=0.6 median=900 quantile=1%",
        ),
    ],
)
