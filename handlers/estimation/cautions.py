"""The warnings on measured constants."""

from collections.abc import Iterator, Mapping

from engine.life.arrays import Floats
from engine.life.bounds import Estimate
from handlers.data.table.log import quoted
from handlers.estimation.columns import written
from handlers.estimation.problem import ModelAtLevels
from handlers.models.cautions import ea_cautions, limit_cautions
from handlers.models.laws import EA, TEMPERATURE
from handlers.reply import figures
from handlers.reply.answer import Caution


def wrong_direction(problem: ModelAtLevels, constants: Floats, swapped: str) -> Iterator[Caution]:
    for term, coefficient in zip(problem.free, constants, strict=True):
        if coefficient < 0:
            text = (
                f"{term.constant.symbol} says that a harsher {term.stress.name} gives a longer "
                f"life. Check that {swapped} are not swapped."
            )
            yield Caution("wrong-direction", text)


def ignored_stress(problem: ModelAtLevels) -> Iterator[Caution]:
    if headers := problem.ignored:
        text = (
            f"The model has no law for {figures.listed(list(map(quoted, headers)))}, so units at "
            "different levels are pooled. Name a model that has one, or keep one level with omit."
        )
        yield Caution("stress-ignored", text)


def off_the_line(problem: ModelAtLevels, harshest: Floats) -> Caution:
    """For levels that depart from the law."""
    pairs = zip(problem.model.spec.stresses, harshest.tolist(), strict=True)
    level = "/".join(written(problem.model, stress, value) for stress, value in pairs)
    fix = f"Try without {figures.listed(problem.held)}, or" if problem.held else "Try"
    text = (
        "Life does not follow the model's line, so life at use may be far off. The harshest level "
        f"may fail another way. {fix} omit={level}."
    )
    return Caution("nonlinear", text)


def thermal_cautions(
    problem: ModelAtLevels, found: Mapping[str, Estimate], tested: Floats
) -> Iterator[Caution]:
    """About a measured Ea, and a test that is too hot for the part."""
    if any(term.constant is EA for term in problem.free):
        yield from ea_cautions(found[EA.key].value)
    if problem.model.spec.has_temperature:
        hottest = tested[:, problem.model.spec.stresses.index(TEMPERATURE)].max()
        yield from limit_cautions(float(hottest), problem.request.limits)
