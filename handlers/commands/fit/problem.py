"""A request's data, laid out for the fitter: levels, the terms to estimate and those held."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.laws import design_matrix
from engine.life.arrays import Floats, Indices
from engine.life.levels import split
from engine.life.sample import Sample, distinct_rows, sample_of
from handlers.commands.fit.columns import match
from handlers.commands.fit.inference import read, varies
from handlers.commands.fit.life_unit import LifeUnit
from handlers.commands.fit.omit import without_levels
from handlers.commands.fit.request import FitRequest
from handlers.data.life.data import LifeData
from handlers.models.definitions import LawTerm
from handlers.models.laws import ANY_STRESS
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.errors import excerpt

MOST_LEVELS = 50
"""With more, the stress was measured and not set, and no level is looked at by itself."""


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
        """Empty where the levels are too many."""
        return split(self.sample, self.level) if len(self.stresses) <= MOST_LEVELS else []

    @cached_property
    def seen(self) -> Floats:
        """For each row, the time of its failure or, for a survivor, its last time."""
        return np.where(self.sample.failed, self.sample.end, self.sample.start)

    def place(self, stresses: Floats) -> tuple[Floats, float]:
        """The terms and the offset at one set of stresses."""
        terms, offset = _design(self.model, stresses[None])
        return terms[0], float(offset[0])

    def design(self, stresses: Floats) -> tuple[Floats, Floats]:
        return _design(self.model, stresses)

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


def problem_of(request: FitRequest) -> FitProblem:
    data = without_levels(read(request.data, request.hints, request.model.values), request.omit)
    matched = match(request.model, data.stresses)
    model = matched.model
    used = [id(column) for column in matched.columns.values()]
    ignored = tuple(c.header for c in data.stresses if id(c) not in used and varies(c))

    # Merging identical rows is quicker, and makes the answer the same whatever their order.
    rows, which = distinct_rows(np.column_stack([*matched.values.values(), data.start, data.end]))
    stresses, level = distinct_rows(rows[:, :-2])
    terms, offset = _design(model, stresses)
    sample = sample_of(
        rows[:, -2].copy(),
        rows[:, -1].copy(),
        count=np.bincount(which, data.count),
        terms=terms[level],
        offset=offset[level],
    )
    data = replace(data, notes=(*data.notes, *matched.notes))
    life_unit = LifeUnit.of(data.time_unit, model)
    headers = tuple(matched.columns[stress].header for stress in model.spec.stresses)
    return FitProblem(request, data, model, life_unit, stresses, level, sample, headers, ignored)


def _design(model: Model, stresses: Floats) -> tuple[Floats, Floats]:
    """The design matrix and the offset of a model, at rows of its stresses."""
    spec, known = model.spec, model.values
    terms = [
        (t.transform, t.constant.to_coefficient(known[key]) if key in known else None)
        for t in spec.terms
        for key in [t.constant.key]
    ]
    return design_matrix(terms, stresses[:, [spec.stresses.index(t.stress) for t in spec.terms]])
