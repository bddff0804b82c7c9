"""The numbers of a comparison of groups."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.life import groups, quantities
from engine.life.bounds import Estimate, z_for
from engine.life.existence import Obstacle
from engine.life.fitting import NoFitError
from engine.life.levels import RatioTest
from engine.life.sample import distinct_rows
from handlers.commands.fit.analysis import SIGNIFICANT, Analysis, analyse
from handlers.commands.fit.labelling import check_count, labelled, named
from handlers.commands.fit.problem import FitProblem, problem_of
from handlers.commands.fit.refusals import refusal
from handlers.data.life.data import LifeData
from handlers.data.table.log import quoted
from handlers.reply.errors import Problem, UserError


@dataclass(frozen=True)
class ByGroup:
    """The baseline is first in each mapping."""

    whole: FitProblem
    problems: Mapping[str, FitProblem]
    common: Analysis
    """One slope and one shape for the groups that have failures. Its lives are the baseline's."""
    tests: Mapping[str, RatioTest | None]
    """Of the same `life`, `slope` and `shape`."""

    @property
    def baseline(self) -> str:
        return next(iter(self.problems))

    @cached_property
    def in_common(self) -> dict[str, Analysis]:
        """The common fit, as each group that has failures sees it."""
        failing = {name: each for name, each in self.problems.items() if each.data.failures}
        views = {}
        for number, (name, problem) in enumerate(failing.items()):
            sample = groups.marked(problem.sample, number, len(failing))
            own = replace(problem, sample=sample, marks=np.eye(len(failing))[number, 1:])
            views[name] = replace(self.common, problem=own)
        return views

    @cached_property
    def differing(self) -> list[str]:
        """Which of the slope and the shape differ by more than chance."""
        return [k for k in ("slope", "shape") if (test := self.tests[k]) and test.p < SIGNIFICANT]

    @cached_property
    def separate(self) -> dict[str, Analysis]:
        """Where the groups differ, the own fit of each that has one."""
        fits = {}
        for name in self.in_common if self.differing else ():
            with suppress(UserError):
                if (found := analyse(self.problems[name])).estimates:
                    fits[name] = found
        return fits if len(fits) == len(self.in_common) else {}

    @property
    def leading(self) -> dict[str, Analysis]:
        """The fits that the reply leads with."""
        return self.separate or self.in_common

    @cached_property
    def ratios(self) -> dict[str, Estimate]:
        """Each other group's life over the baseline's, in the common fit."""
        stresses = np.zeros(len(self.whole.free))
        found = self.common.bounded(
            {
                name: quantities.acceleration(
                    self.common.fit, np.append(stresses, view.problem.marks)
                )
                for name, view in self.in_common.items()
                if name != self.baseline
            }
        )
        return {name: found.get(name) or self._at_least(name) for name in list(self.problems)[1:]}

    def life(self, name: str) -> Mapping[str, Estimate]:
        """In the common fit. A group with no failures has lower bounds only."""
        if name in self.in_common:
            return self.in_common[name].estimates
        return {} if self.whole.use is None else self._least_lives[name]

    @cached_property
    def _least_lives(self) -> dict[str, dict[str, Estimate]]:
        return {
            name: {"b10": self._at_least(name, 0.1), "b50": self._at_least(name, 0.5)}
            for name in self.problems.keys() - self.in_common.keys()
        }

    def _at_least(self, name: str, fraction: float | None = None) -> Estimate:
        """The ratio, or with a fraction, that life."""
        request, fit, use = self.whole.request, self.common.fit, self.whole.use
        survivors = groups.marked(self.problems[name].sample, 0, len(self.in_common))
        z = z_for(request.cl, request.sides)
        if fraction is None or use is None:
            return Estimate(math.inf, groups.least_ratio(fit, survivors, z), None)
        place = self.common.problem.place(use)
        return Estimate(math.inf, groups.least_life(fit, survivors, z, fraction, place), None)


def by_group(whole: FitProblem, data: LifeData) -> ByGroup:
    """`data` is the problem's, before any note was added to it."""
    request = whole.request
    names, which = labelled(data.labels["groups"].cells)
    check_count(len(names), "groups")
    if len(names) < 2:
        text = f"Every unit is in the group {quoted(names[0])}. Name a column that has two or more."
        raise UserError(Problem(text, "groups"))
    # Only the columns that the whole file gave the model, so that every group takes the same.
    used = replace(data, stresses=tuple(c for c in data.stresses if c.header in whole.headers))
    problems = {name: problem_of(request, used.rows(which == n)) for n, name in enumerate(names)}
    failing = [name for name, each in problems.items() if each.data.failures]
    if not failing:
        raise refusal(whole, Obstacle.NO_FAILURES)
    baseline = named(request.baseline, names, "baseline") if request.baseline else failing[0]
    if baseline not in failing:
        text = f"The baseline {quoted(baseline)} has no failures. Name a group that has some."
        raise UserError(Problem(text, "baseline"))
    if request.has_prior and len(failing) < len(names):
        text = (
            "groups and a prior do not combine where a group has no failures, as that one has no "
            "posterior. Give one value in place of the range."
        )
        raise UserError(Problem(text, "groups"))
    problems = {baseline: problems[baseline]} | problems
    common = _common(whole, [problems[name] for name in problems if name in failing])
    return ByGroup(whole, problems, common, _tests(common, list(problems.values())))


def _common(whole: FitProblem, failing: list[FitProblem]) -> Analysis:
    stresses, level = distinct_rows(np.vstack([each.stresses[each.level] for each in failing]))
    problem = replace(
        whole,
        stresses=stresses,
        level=level,
        sample=groups.common([each.sample for each in failing]),
        marks=np.zeros(len(failing) - 1),
    )
    try:
        return analyse(problem)
    except UserError as error:
        if whole.free and all(len(each.stresses) == 1 for each in failing) and len(stresses) > 1:
            text = (
                "Each group was tested at a level of its own, so the group and the stress cannot "
                f"be told apart. Give a known {whole.free[0].constant.key}=, or drop groups."
            )
            raise UserError(Problem(text, "groups"), choices=error.choices) from None
        raise


def _tests(common: Analysis, problems: list[FitProblem]) -> dict[str, RatioTest | None]:
    """A constant that has a prior is held at its posterior median."""
    request, keys = common.problem.request, [term.constant.key for term in common.problem.free]
    held = {i: float(common.constants[i]) for i, key in enumerate(keys) if key in request.priors}
    sigma = common.fit.sigma if request.sigma_prior else request.known_sigma
    try:
        tests = groups.Tests(
            [each.sample.holding(held) for each in problems], common.fit.dist, sigma
        )
    except NoFitError:
        return dict.fromkeys(("life", "slope", "shape"))
    return {"life": tests.same_life(), "slope": tests.same_slope(), "shape": tests.same_shape()}
