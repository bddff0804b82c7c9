"""What the replies for several failure modes and for several groups share."""

import math
from collections.abc import Iterator, Mapping

from engine.life.bounds import Estimate
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.cautions import cautions
from handlers.commands.fit.wording import span
from handlers.commands.fit.working import working
from handlers.reply import figures
from handlers.reply.answer import Caution, Table
from handlers.reply.errors import excerpt

Fits = Mapping[str, Analysis]

_ABOUT_LIFE_AT_USE = ("extrapolation", "mission-beyond-test", "af-high", "af-below-one")


def cautions_of_each(fits: Fits, *, about_life: str | None) -> Iterator[Caution]:
    """Each once, after the names that it holds for. Only one fit's life at use is warned of."""
    names: dict[Caution, list[str]] = {}
    for name, analysis in fits.items():
        for caution in cautions(analysis):
            if name == about_life or caution.code not in _ABOUT_LIFE_AT_USE:
                names.setdefault(caution, []).append(excerpt(name))
    for caution, own in names.items():
        for_all = len(own) == len(fits)
        yield (
            caution if for_all else Caution(caution.code, f"{figures.listed(own)}: {caution.text}")
        )


def constants_table(fits: Fits, noun: str) -> Table:
    first = next(iter(fits.values()))
    constants = [c for c in first.problem.model.spec.constants if c.default is None]
    lognormal = {analysis.fit.dist.name == "lognormal" for analysis in fits.values()}
    shape = "Shape" if len(lognormal) > 1 else "Sigma" if True in lognormal else "β"
    titles = [c.symbol + f" ({c.unit})" * bool(c.unit) for c in constants]
    keys = [*(constant.key for constant in constants), "shape"]
    rows = tuple(
        (excerpt(name), *(with_bounds(analysis.estimates.get(key)) for key in keys))
        for name, analysis in fits.items()
    )
    return Table(f"Each {noun.lower()}'s own fit", (noun, *titles, shape), rows)


def with_bounds(found: Estimate | None) -> str:
    if found is None or not math.isfinite(found.value):
        return "–"
    bounds = "held" if found.lower == found.upper == found.value else span(found)
    return f"{figures.figure(found.value)} ({bounds})"


def working_of_each(fits: Fits) -> Iterator[str]:
    for name, analysis in fits.items():
        yield from (f"{excerpt(name)}: {line}" for line in working(analysis))
