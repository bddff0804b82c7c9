"""The data as a table, so that a misread file shows."""

from collections.abc import Iterator

import numpy as np

from engine.life.exposure import CONSTANT
from handlers.commands.fit.problem import FitProblem
from handlers.commands.fit.profiles import Profiles
from handlers.reply import figures
from handlers.reply.answer import Table


def what_was_read(problem: FitProblem) -> Iterator[Table]:
    if problem.profiles:
        yield _each_segment(problem, problem.profiles)
    elif len(problem.stresses) > 1 or problem.model.spec.laws:
        yield _counts_by_level(problem)


def _counts_by_level(problem: FitProblem) -> Table:
    if problem.by_level:
        counts = list(
            zip(map(problem.label, problem.stresses), problem.units, problem.failures, strict=True)
        )
    else:
        ends = (problem.label(extreme(problem.stresses, axis=0)) for extreme in (np.min, np.max))
        counts = [(" to ".join(ends), problem.units.sum(), problem.failures.sum())]
    rows = tuple(
        (label, f"{units:,.0f}", f"{failed:,.0f}", f"{units - failed:,.0f}")
        for label, units, failed in counts
    )
    return Table("What was read", ("Level", "Units", "Failed", "Survived"), rows, detail=True)


def _each_segment(problem: FitProblem, profiles: Profiles) -> Table:
    data, rows = problem.data, []
    failed = np.isfinite(data.end)
    seen = np.where(failed, data.end, data.start)
    for number, (name, profile) in enumerate(zip(profiles.names, profiles.each, strict=True)):
        own = profiles.follows == number
        segment = profile.segment_at(seen[own])
        for index, end in enumerate(profile.ends):
            ends = dict.fromkeys(map(problem.label, (profile.first[index], profile.last[index])))
            counts = (
                data.count[own][(segment == index) & (failed[own] == f)] for f in (True, False)
            )
            rows.append(
                (name, " to ".join(ends), figures.precise(end), *(f"{c.sum():,}" for c in counts))
            )
    if (own := profiles.follows == CONSTANT).any():
        counts = (data.count[own & (failed == f)] for f in (True, False))
        rows.append(("None", "Constant", "–", *(f"{c.sum():,}" for c in counts)))
    columns = ("Profile", "Stress", f"Until ({problem.life_unit.name})", "Failed", "Survived")
    first = int(len({row[0] for row in rows}) == 1)
    return Table("What was read", columns[first:], tuple(r[first:] for r in rows), detail=True)
