"""What a design rests on, and what could go wrong with it."""

from collections.abc import Iterator

from engine.design.sample_size import ENOUGH_FAILURES
from handlers.commands.design import wording
from handlers.commands.design.inputs import at_level
from handlers.commands.design.rated_plan import RatedPlan
from handlers.commands.design.tables import MOST_TEMPLATE_ROWS
from handlers.models.cautions import af_cautions, input_cautions, limit_cautions
from handlers.models.facts import model_notes
from handlers.models.laws import TEMPERATURE
from handlers.reply import figures
from handlers.reply.answer import Caution

_RISK_OF_NO_FAILURE = 0.1


def method(rated: RatedPlan) -> str:
    request = rated.request
    shape = (
        f"lognormal with sigma {figures.precise(request.sigma)}"
        if request.sigma
        else f"Weibull with beta {figures.precise(request.beta)}"
    )
    return (
        f"{request.model.title}, {shape}. Large-sample, two-sided bounds, with the shape estimated "
        "too and each failure's time known."
    )


def assumed(rated: RatedPlan) -> Iterator[str]:
    request, limits = rated.request, rated.limits
    yield from ("quantile", "cl")
    if not request.sigma:
        yield "beta"
    if limits and (rated.best or not request.plan):
        yield f"levels={limits.levels}"
        if limits.middle_share:
            yield "middle"
    if request.runs:
        yield "seed"


def notes(rated: RatedPlan) -> Iterator[str]:
    request, model = rated.request, rated.request.model
    yield from model_notes(model)
    key = model.spec.length_key
    pfail, length = request.token("pfail"), request.token(key)
    if pfail and length and pfail.source and not length.source:
        yield (
            f"pfail is a share within {key}, so other {key} mean another life. To compare test "
            "lengths for one life, give life= in its place."
        )
    if not request.plan and rated.plan.stresses[0, 0] == rated.planning.acceleration.use[0]:
        yield "Enough units fail at use that the lower level is best run there, unaccelerated."
    if len(rated.plan.units) == len(model.spec.stresses) + 1:
        yield f"{len(rated.plan.units)} levels can't show whether the life-stress line bends."
    if (
        request.width
        and not (request.units or request.plan)
        and rated.units_for(request.width) < 0.95 * rated.units
    ):
        yield "Fewer units would reach that width in theory, but leave too few failures to fit."
    if request.runs:
        given = request.life or request.pfail
        where = "its test level" if isinstance(given, tuple) else "use"
        yield f"Where a constant is wrong, the life at {where} stays as you gave it."
    if rated.units > MOST_TEMPLATE_ROWS:
        yield f"There is no data template past {MOST_TEMPLATE_ROWS:,} units."


def cautions(rated: RatedPlan) -> Iterator[Caution]:
    request, model, plan = rated.request, rated.request.model, rated.plan
    yield from input_cautions(model)
    yield from af_cautions(at_level(model, plan.stresses[-1]).af)
    if model.spec.has_temperature:
        hottest = plan.stresses[:, model.spec.stresses.index(TEMPERATURE)].max()
        yield from limit_cautions(float(hottest), request.limits)
    elif request.smax and plan.stresses.max() > model.read(model.spec.stresses[0], request.smax):
        yield Caution("over-limit", f"{wording.level(model, plan.stresses[-1])} is above smax.")
    if doubts := list(_few_failures(rated)):
        check = "" if request.runs else " Simulate the plan before you rely on the width."
        yield Caution("few-failures", " ".join(doubts) + check)


def _few_failures(rated: RatedPlan) -> Iterator[str]:
    rating = rated.rating
    if (failures := rating.expected_failures.sum()) < ENOUGH_FAILURES:
        yield f"Only about {failures:.1f} units will fail, so the bounds may well be wider."
    risks = [
        f"{wording.chance(risk)} at {wording.level(rated.request.model, values)}"
        for values, risk in zip(rated.plan.stresses, rating.chance_of_none, strict=True)
        if risk > _RISK_OF_NO_FAILURE
    ]
    if risks:
        yield f"The chance of no failure at all is {figures.listed(risks)}."
