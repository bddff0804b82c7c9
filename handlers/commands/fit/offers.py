"""The further analyses that a file or a request calls for, and that it did not ask for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.life.sample import distinct_rows
from handlers.commands.fit.labelling import MOST_LABELS, labelled
from handlers.commands.fit.problem import FitProblem
from handlers.commands.fit.readings import SEEMS_READINGS, as_degradation, holds_readings
from handlers.commands.fit.request import FitRequest
from handlers.commands.next_command import carried
from handlers.data.life.data import LifeData
from handlers.data.life.selection import mode_names
from handlers.data.table.table import Column
from handlers.grammar.statement import Token
from handlers.reply import figures
from handlers.reply.answer import Caution, NextCommand
from handlers.reply.errors import Problem, UserError


class Offer(NamedTuple):
    """A button, and the warning that goes with it if the answer may be wrong without it."""

    step: NextCommand
    caution: Caution | None = None


def offers(problem: FitProblem) -> Iterator[Offer]:
    request, data = problem.request, problem.data
    if data.failures == data.units and holds_readings(request.data):
        step = NextCommand("Find life from drift", as_degradation(request.statement.tokens), True)
        text = f"{SEEMS_READINGS} If so, this answer is wrong: use degradation, with a limit."
        yield Offer(step, Caution("readings-suspected", text))
    for label, key, column, why in _unused_sortings(request, data):
        text = f"{why} To tell them apart, add {Token(key, _name(column))}."
        step = NextCommand(label, carried(request, "fit", **{key: _name(column)}))
        yield Offer(step, Caution("pooled", text))
    if (profiles := data.labels.get("steps")) and not data.profiles:
        text = (
            f"{profiles} seems to name stress profiles, and each unit is taken as at one stress "
            "throughout. Give the profiles with steps=, or as a second table."
        )
        step = NextCommand("Enter the profiles", carried(request, "fit"), opens_form=True)
        yield Offer(step, Caution("pooled", text))
    model = request.model
    spans = {
        k: "..".join(map(figures.typed, model.ranges[k])) for k in model.ranges if k in problem.held
    }
    if spans and request.dist != "auto" and request.bounds != "wald":
        yield Offer(NextCommand("Use the range as a prior", carried(request, "fit", **spans)))


def with_offers(error: UserError, data: LifeData) -> UserError:
    """A refusal that may be for want of the profiles says so."""
    if not (column := data.labels.get("steps")) or data.profiles:
        return error
    text = (
        f"{column} seems to name stress profiles. Give each segment's length and stress, as in "
        'steps="250@85 100@105", or add their table to the file, or send it as a second file.'
    )
    return UserError(Problem(text, "steps"), *error.problems, choices=error.choices)


def _unused_sortings(request: FitRequest, data: LifeData) -> Iterator[tuple[str, str, Column, str]]:
    """Modes and groups do not combine, so neither is offered beside the other."""
    if request.selection.modes or request.selection.groups:
        return
    if column := data.labels.get("modes"):
        names = set(np.strings.lower(mode_names(column)[np.isfinite(data.end)]).tolist()) - {""}
        if 1 < len(names) <= 2 * MOST_LABELS:
            why = (
                f"The failure modes in {column} are pooled. The one that leads in the test may "
                "not lead in use, so this life can be far too long."
            )
            yield "Fit each failure mode", "modes", column, why
    if (column := data.labels.get("groups")) and _sorts_within_levels(column, data):
        why = f"The groups in {column} are pooled, as if they had one life."
        yield "Compare the groups", "groups", column, why


def _sorts_within_levels(column: Column, data: LifeData) -> bool:
    """Not where it only names the levels, or nearly every unit has its own value."""
    if data.profiles or not 1 < len(set(column.sample)) <= min(MOST_LABELS, data.units / 3):
        return False
    _, group = labelled(column.cells)
    table = np.column_stack([group, *(stress.values for stress in data.stresses)])
    return len(distinct_rows(table)[0]) > len(distinct_rows(table[:, 1:])[0])


def _name(column: Column) -> str:
    return column.header if 0 < len(column.header) <= 40 else str(column.number)
