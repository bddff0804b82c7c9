"""A plan's levels as a table, and the sheet on which its results are to be written."""

from collections.abc import Iterator

from handlers.commands.design import wording
from handlers.commands.design.rated_plan import RatedPlan
from handlers.models.laws import FREQUENCY, HUMIDITY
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
    model, headers = rated.request.model, []
    stresses = model.spec.stresses
    for stress in stresses:
        unit = "%" if stress is HUMIDITY else model.unit(stress)
        name = f"{stress.name.capitalize()} ({unit})" if unit else stress.name.capitalize()
        headers.append(unit.capitalize() if stress is FREQUENCY else name)
    levels: list[list[float]] = []
    for values, units in zip(rated.plan.stresses.tolist(), rated.plan.units, strict=True):
        level = [
            round(100 * value, 6) if stress is HUMIDITY else wording.round_level(stress, value)
            for stress, value in zip(stresses, values, strict=True)
        ]
        levels += [level] * int(units)
    yield Table(
        "Data template",
        ("Unit", *headers, model.spec.length_key.capitalize(), "Status (F or S)"),
        tuple((str(n), *map(figures.typed, level), "", "") for n, level in enumerate(levels, 1)),
        download="Data template",
        download_only=True,
    )
