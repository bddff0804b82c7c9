"""A plan's levels as a table, and the sheet on which its results are to be written."""

from collections.abc import Iterator, Sequence

from handlers.commands.design import wording
from handlers.commands.design.rated_plan import RatedPlan
from handlers.models.laws import FREQUENCY, HUMIDITY
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.answer import Table

MOST_TEMPLATE_ROWS = 5000


def levels_table(rated: RatedPlan) -> Table:
    plan, rating = rated.plan, rated.rating
    levels = zip(
        plan.stresses, plan.units, rating.chance_to_fail, rating.expected_failures, strict=True
    )
    rows = tuple(
        (
            wording.level(rated.request.model, values),
            f"{units:,.0f}",
            wording.chance(chance),
            f"{failures:,.1f}",
        )
        for values, units, chance, failures in levels
    )
    return Table("Levels", ("Level", "Units", "Will fail", "Failures expected"), rows)


def template(rated: RatedPlan) -> Iterator[Table]:
    """A row for each unit, under headers that `fit` reads."""
    if rated.units > MOST_TEMPLATE_ROWS:
        return
    model, plan = rated.request.model, rated.plan
    by_level = [stress_cells(model, values) for values in plan.stresses.tolist()]
    levels = [c for c, units in zip(by_level, plan.units, strict=True) for _ in range(int(units))]
    yield Table(
        "Data template",
        ("Unit", *by_level[0], model.spec.length_key.capitalize(), "Status (F or S)"),
        tuple((str(n), *cells.values(), "", "") for n, cells in enumerate(levels, 1)),
        download="Data template",
        download_only=True,
    )


def stress_cells(model: Model, values: Sequence[float]) -> dict[str, str]:
    """A level's stresses, by headers that `fit` reads."""
    cells = {}
    for stress, value in zip(model.spec.stresses, values, strict=True):
        unit = "%" if stress is HUMIDITY else model.unit(stress)
        name = f"{stress.name.capitalize()} ({unit})" if unit else stress.name.capitalize()
        shown = round(100 * value, 6) if stress is HUMIDITY else wording.round_level(stress, value)
        cells[unit.capitalize() if stress is FREQUENCY else name] = figures.typed(shown)
    return cells
