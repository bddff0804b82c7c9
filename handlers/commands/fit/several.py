"""What the replies for several failure modes and for several groups share."""

from collections.abc import Iterator, Mapping

from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.cautions import cautions
from handlers.commands.fit.wording import parameter_facts
from handlers.commands.fit.working import working
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact
from handlers.reply.errors import excerpt

Fits = Mapping[str, Analysis]

_MOST_UNASKED = 4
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


def parameters_of_each(fits: Fits) -> Iterator[Fact]:
    """A line for each, which reads on a phone where a table of bounds does not."""
    for number, (name, analysis) in enumerate(fits.items()):
        model = analysis.problem.model
        symbols = {constant.title: constant.symbol for constant in model.spec.constants}
        parts = (f"{symbols.get(f.label, f.label)} {f.text}" for f in parameter_facts(analysis))
        if text := " · ".join(parts):
            yield Fact(f"Fit of {excerpt(name)}", text, detail=number >= _MOST_UNASKED)


def working_of_each(fits: Fits) -> Iterator[str]:
    for name, analysis in fits.items():
        yield from (f"{excerpt(name)}: {line}" for line in working(analysis))
