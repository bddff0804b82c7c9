"""A design's formulas with the numbers put in, for the report."""

import math
from collections.abc import Iterator

from handlers.commands.design import wording
from handlers.commands.design.inputs import at_level, estimated
from handlers.commands.design.rated_plan import RatedPlan
from handlers.reply import figures


def working(rated: RatedPlan) -> Iterator[str]:
    request, planning, rating, model = (
        rated.request,
        rated.planning,
        rated.rating,
        rated.request.model,
    )
    name = wording.quantile_name(request.quantile)
    z, sigma = _number(float(planning.dist.quantile(request.quantile))), _number(planning.sigma)
    variate = "normal" if request.sigma else "smallest extreme value"
    yield f"ln life = μ − ln AF + σ · z, where z is standard {variate}"
    yield f"From the planning values, μ = {_number(planning.log_scale)} and σ = {sigma}"
    yield f"ln {name} = μ + σ · ({z}) = {_number(planning.log_life)}"
    yield from at_level(model, rated.plan.stresses[-1]).working()
    yield f"The test stops at ζ = (ln {figures.precise(planning.length)} − μ + ln AF) / σ"
    stops = planning.stop(rated.plan.stresses)
    for values, stop, chance in zip(rated.plan.stresses, stops, rating.chance_to_fail, strict=True):
        yield (
            f"At {wording.level(model, values)}: AF = {_number(at_level(model, values).af)}, "
            f"ζ = {_number(stop)}, chance to fail = {_number(chance)}"
        )
    parameters = ", ".join(["μ", *(constant.symbol for constant in estimated(model)), "σ"])
    gradient = ", ".join(["1", *"0" * len(rating.se_constants), z])
    yield f"I = the sum over the units of the expected Fisher information for ({parameters}) at ζ"
    yield f"se(ln {name}) = √(g · I⁻¹ · g) = {_number(rating.se_log_life)}, with g = ({gradient})"
    if rated.log_width < math.log(1e100):
        yield (
            f"Factor either way = exp({_number(rated.margin(1))} · {_number(rating.se_log_life)}) "
            f"= {_number(math.exp(rated.log_width))}"
        )


def _number(value: float) -> str:
    return figures.figure(float(value), digits=5)
