"""A request's data, laid out for the fitter: levels, the terms to estimate and those held."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.life.arrays import Floats, Indices
from engine.life.exposure import CONSTANT, Stepped, stepped
from engine.life.levels import split
from engine.life.sample import Sample, distinct_rows, sample_of
from handlers.commands.fit.inference import read
from handlers.commands.fit.profiles import (
    Profiles,
    in_the_profiles_unit,
    last_stresses,
    profiles_of,
)
from handlers.commands.fit.request import FitRequest
from handlers.data.life.data import LifeData
from handlers.estimation.columns import match
from handlers.estimation.life_unit import LifeUnit
from handlers.estimation.omit import omitted_rows
from handlers.estimation.problem import MOST_LEVELS, ModelAtLevels, design_of
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError, excerpt

MOST_ROWS = 10_000
"""Of distinct rows, where every bound takes thousands of passes over them."""


@dataclass(frozen=True)
class FitProblem(ModelAtLevels):
    """The data by level, with the model that is to be fitted to it."""

    request: FitRequest
    data: LifeData
    level: Indices
    """The level of each row of `sample`."""
    sample: Sample
    profiles: Profiles | None = None
    stepped: Stepped | None = None
    """Under profiles, a row's level is the stress at which it was last seen."""
    marks: Floats = field(default_factory=lambda: np.empty(0))
    """For one group in the common fit of several: its terms after those of the stresses."""

    @cached_property
    def units(self) -> Floats:
        return np.bincount(self.level, self.sample.count).astype(float)

    @cached_property
    def failures(self) -> Floats:
        return np.bincount(self.level, self.sample.count * self.sample.failed).astype(float)

    @cached_property
    def by_level(self) -> list[Sample]:
        """Empty where the levels are too many, mix groups, or are those of profiles."""
        has_levels = len(self.stresses) <= MOST_LEVELS and not (self.stepped or len(self.marks))
        return split(self.sample, self.level) if has_levels else []

    def design(self, stresses: Floats) -> tuple[Floats, Floats]:
        terms, offset = super().design(stresses)
        return np.hstack([terms, np.tile(self.marks, (len(terms), 1))]), offset

    @cached_property
    def tested(self) -> Floats:
        """Rows of all the stresses in the test, with the ends of the profiles' segments."""
        ends = [e for p in self.profiles.each for e in (p.first, p.last)] if self.profiles else []
        every = np.vstack([self.stresses, *ends])
        return np.asarray(every[(every > [s.lowest for s in self.model.spec.stresses]).all(axis=1)])

    @property
    def counts(self) -> str:
        units, failures = self.data.units, self.data.failures
        return (
            f"{figures.counted(units, 'unit')}: {failures:,} failed, {units - failures:,} survived"
        )


def data_of(request: FitRequest) -> LifeData:
    data = read(request.data, request.hints, request.model.values, request.selection)
    if data.profiles and request.omit.lower() not in ("", "none"):
        text = "omit and steps do not combine, as a unit on a profile has no one level. Use only=."
        raise UserError(Problem(text, "omit"))
    gone = omitted_rows(data.stresses, request.omit)
    if gone is None:
        return data
    left_out = data.rows(gone)
    note = (
        f"Left out by omit={excerpt(request.omit)}: {figures.counted(left_out.units, 'unit')}, "
        f"of which {left_out.failures:,} failed."
    )
    return replace(data.rows(~gone), notes=(*data.notes, note))


def problem_of(request: FitRequest, data: LifeData | None = None) -> FitProblem:
    """Of all the request's data, or of the part that one mode or one group has."""
    data, model = data or data_of(request), request.model
    life_unit, profiles = LifeUnit.of(data.time_unit, model), None
    values = np.zeros((len(data.count), len(model.spec.stresses)))
    headers, ignored = ("",) * values.shape[1], tuple[str, ...]()
    if not data.profiles or (data.labels["steps"].cells == "").any():
        matched = match(model, data.stresses)
        model, values = matched.model, matched.table(len(values))
        headers, ignored = matched.headers, matched.ignored
        data = replace(data, notes=(*data.notes, *matched.notes))
    follows = np.full(len(values), CONSTANT)
    if data.profiles:
        model = in_the_profiles_unit(model, data)
        profiles = profiles_of(data, model, life_unit)
        values, follows = last_stresses(profiles, data, values, model), profiles.follows

    # Merging identical rows is quicker, and makes the answer the same whatever their order.
    rows, which = distinct_rows(np.column_stack([values, follows, data.start, data.end]))
    if (profiles or request.known.ranges) and len(rows) > MOST_ROWS:
        raise UserError(
            f"There are {len(rows):,} distinct rows, and the limit with a profile or a prior is "
            f"{MOST_ROWS:,}. Round the times, so that more rows are the same."
        )
    stresses, level = distinct_rows(rows[:, :-3])
    terms, offset = design_of(model, stresses)
    sample = sample_of(
        rows[:, -2].copy(),
        rows[:, -1].copy(),
        count=np.bincount(which, data.count),
        terms=terms[level],
        offset=offset[level],
    )
    problem = FitProblem(request, model, life_unit, stresses, headers, ignored, data, level, sample)
    if profiles is None:
        return problem
    ages = stepped(sample, rows[:, -3].astype(np.intp), profiles.each, problem.design)
    return replace(problem, profiles=profiles, stepped=ages)
