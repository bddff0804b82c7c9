"""A request's data, laid out for the fitter: levels, the terms to estimate and those held."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.laws import design_matrix
from engine.life.arrays import Floats, Indices
from engine.life.exposure import CONSTANT, Stepped, stepped
from engine.life.levels import split
from engine.life.sample import Sample, distinct_rows, sample_of
from handlers.commands.fit.columns import match
from handlers.commands.fit.inference import read, varies
from handlers.commands.fit.life_unit import LifeUnit
from handlers.commands.fit.omit import without_levels
from handlers.commands.fit.profiles import (
    Profiles,
    in_the_profiles_unit,
    last_stresses,
    profiles_of,
)
from handlers.commands.fit.request import FitRequest
from handlers.data.life.data import LifeData
from handlers.models.definitions import LawTerm
from handlers.models.laws import ANY_STRESS
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError, excerpt

MOST_LEVELS = 50
"""With more, the stress was measured and not set, and no level is looked at by itself."""
MOST_ROWS = 10_000
"""Of distinct rows, where every bound takes thousands of passes over them."""


@dataclass(frozen=True)
class FitProblem:
    """The data by level, with the model that is to be fitted to it."""

    request: FitRequest
    data: LifeData
    model: Model
    life_unit: LifeUnit
    stresses: Floats
    """(levels, stresses): the levels in rising order."""
    level: Indices
    """The level of each row of `sample`."""
    sample: Sample
    headers: tuple[str, ...]
    """Of the column that holds each of the model's stresses."""
    ignored: tuple[str, ...]
    """Headers of the stress columns that vary, but have no law in the model."""
    profiles: Profiles | None = None
    stepped: Stepped | None = None
    """Under profiles, a row's level is the stress at which it was last seen."""
    marks: Floats = field(default_factory=lambda: np.empty(0))
    """For one group in the common fit of several: its terms after those of the stresses."""

    @property
    def free(self) -> list[LawTerm]:
        """The terms whose constants are to be estimated."""
        return [t for t in self.model.spec.terms if t.constant.key not in self.model.values]

    @property
    def held(self) -> list[str]:
        """The keys of the constants that were given, and could have been estimated."""
        constants = self.model.spec.constants
        return [c.key for c in constants if c.default is None and c.key in self.model.values]

    @cached_property
    def use(self) -> Floats | None:
        """The use stresses, if they were given."""
        keys = [stress.use_key for stress in self.model.spec.stresses]
        known = self.model.values
        return np.array([known[key] for key in keys]) if known.keys() >= set(keys) else None

    @cached_property
    def age(self) -> float | None:
        """The mission as time under the use stress, in the file's unit."""
        request = self.request
        if request.mission is None:
            return request.age
        return self.life_unit.age(request.mission * request.duty)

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

    def place(self, stresses: Floats) -> tuple[Floats, float]:
        """The terms and the offset at one set of stresses."""
        terms, offset = self.design(stresses[None])
        return terms[0], float(offset[0])

    def design(self, stresses: Floats) -> tuple[Floats, Floats]:
        terms, offset = _design(self.model, stresses)
        return np.hstack([terms, np.tile(self.marks, (len(terms), 1))]), offset

    @cached_property
    def tested(self) -> Floats:
        """Rows of all the stresses in the test, with the ends of the profiles' segments."""
        ends = [e for p in self.profiles.each for e in (p.first, p.last)] if self.profiles else []
        every = np.vstack([self.stresses, *ends])
        return np.asarray(every[(every > [s.lowest for s in self.model.spec.stresses]).all(axis=1)])

    def label(self, stresses: Floats) -> str:
        pairs = zip(self.model.spec.stresses, stresses.tolist(), strict=True)
        return " / ".join(self.model.show(stress, value) for stress, value in pairs) or "All"

    @property
    def at_use(self) -> str:
        """For the end of a phrase: " at 40 °C", or nothing for one population."""
        if self.use is None or not self.model.spec.laws:
            return ""
        stresses, model = self.model.spec.stresses, self.model
        phrases = []
        for index, stress in enumerate(stresses):
            phrase = stress.phrase.format(model.show(stress, float(self.use[index])))
            is_bare = phrase[-1].isdigit() and stress.phrase == "{}"
            phrases.append(f"{self.name(index)} {phrase}" if is_bare else phrase)
        return f" at {figures.listed(phrases)}"

    def name(self, index: int) -> str:
        """What to call a stress. That of a power law could be anything, so its header tells."""
        stress = self.model.spec.stresses[index]
        header = re.sub(r"\s*[(\[].*", "", self.headers[index])
        return excerpt(header, 24) if stress is ANY_STRESS and header else stress.name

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
    return without_levels(data, request.omit)


def problem_of(request: FitRequest, data: LifeData | None = None) -> FitProblem:
    """Of all the request's data, or of the part that one mode or one group has."""
    data, model = data or data_of(request), request.model
    life_unit, profiles = LifeUnit.of(data.time_unit, model), None
    values = np.zeros((len(data.count), len(model.spec.stresses)))
    headers, ignored = ("",) * values.shape[1], tuple[str, ...]()
    if not data.profiles or (data.labels["steps"].cells == "").any():
        matched = match(model, data.stresses)
        model, used = matched.model, [id(column) for column in matched.columns.values()]
        ignored = tuple(c.header for c in data.stresses if id(c) not in used and varies(c))
        headers = tuple(matched.columns[stress].header for stress in model.spec.stresses)
        values = np.reshape(list(matched.values.values()), values.T.shape).T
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
    terms, offset = _design(model, stresses)
    sample = sample_of(
        rows[:, -2].copy(),
        rows[:, -1].copy(),
        count=np.bincount(which, data.count),
        terms=terms[level],
        offset=offset[level],
    )
    problem = FitProblem(request, data, model, life_unit, stresses, level, sample, headers, ignored)
    if profiles is None:
        return problem
    ages = stepped(sample, rows[:, -3].astype(np.intp), profiles.each, problem.design)
    return replace(problem, profiles=profiles, stepped=ages)


def _design(model: Model, stresses: Floats) -> tuple[Floats, Floats]:
    """The design matrix and the offset of a model, at rows of its stresses."""
    spec, known = model.spec, model.values
    terms = [
        (t.transform, t.constant.to_coefficient(known[key]) if key in known else None)
        for t in spec.terms
        for key in [t.constant.key]
    ]
    return design_matrix(terms, stresses[:, [spec.stresses.index(t.stress) for t in spec.terms]])
