"""What the simulated runs show, as planned and if the planning values are wrong."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.design.precision import PlanningValues
from engine.design.simulation import Runs, simulate
from handlers.commands.design import wording
from handlers.commands.design.inputs import estimated, planning_values
from handlers.commands.design.rated_plan import RatedPlan
from handlers.commands.design.request import FEWEST_RUNS
from handlers.reply import figures
from handlers.reply.answer import Fact, Table
from handlers.reply.errors import Problem, UserError

USUAL_RUNS = 2000
_MOST_LIVES = 2_000_000
_FEWEST_FITS = 20
_LIFE_DOUBT = 2


def most_runs(rated: RatedPlan) -> int:
    """0 where the plan is too large to simulate."""
    runs = _MOST_LIVES // rated.units
    return runs if runs >= FEWEST_RUNS else 0


@dataclass(frozen=True)
class Case:
    """The plan, run in a world where `planning` is the truth."""

    label: str
    planning: PlanningValues
    runs: Runs
    confidence: float

    @property
    def has_spread(self) -> bool:
        return len(self.runs.log_lives) >= _FEWEST_FITS

    @property
    def tails(self) -> list[float]:
        return [(1 - self.confidence) / 2, (1 + self.confidence) / 2]

    @property
    def log_miss(self) -> float:
        """ln of the factor within which `confidence` of the estimates lie from the truth."""
        return self.runs.log_miss(self.planning.log_life, self.confidence)


def as_planned(rated: RatedPlan) -> Case:
    return _case(rated, "As expected", rated.planning)


def cases(rated: RatedPlan) -> list[Case]:
    return [as_planned(rated), *(_case(rated, *other) for other in _other_truths(rated))]


def _case(rated: RatedPlan, label: str, planning: PlanningValues) -> Case:
    request = rated.request
    assert request.runs
    if request.runs > (most := most_runs(rated)):
        fix = f"Give runs={most} or fewer." if most else "Drop runs: it has too many units."
        text = f"That is too much to simulate for a plan of {rated.units:,} units. {fix}"
        raise UserError(Problem(text, "runs"))
    runs = simulate(planning, rated.plan, runs=request.runs, seed=request.seed)
    return Case(label, planning, runs, request.cl)


def _other_truths(rated: RatedPlan) -> Iterator[tuple[str, PlanningValues]]:
    model, planning = rated.request.model, rated.planning
    ranges = model.doubts[1]
    for constant in model.spec.constants:
        for value in ranges.get(constant.key, ()):
            other = planning_values(rated.request, model.at(**{constant.key: value}))
            yield f"{constant.symbol} {constant.kind.show(value)}", other
    for label, sign in (("÷", -1), ("×", 1)):
        log_scale = planning.log_scale + sign * math.log(_LIFE_DOUBT)
        yield f"Life {label} {_LIFE_DOUBT}", replace(planning, log_scale=log_scale)


def facts(rated: RatedPlan, case: Case) -> Iterator[Fact]:
    request, runs = rated.request, case.runs
    if case.has_spread:
        of_fits = f"in {figures.percent(request.cl)} of the simulated fits"
        low, high = (wording.life(request, end) for end in runs.log_life_quantiles(case.tails))
        yield Fact(f"{wording.quantile_name(request.quantile)} {of_fits}", f"{low} to {high}")
        ranges = runs.constant_quantiles(case.tails)
        for constant, ends in zip(estimated(request.model), ranges, strict=True):
            spread = wording.constant_range(constant, *ends)
            yield Fact(f"{constant.symbol} {of_fits}", spread)
    for label, share in (
        ("Runs in which a level saw no failure", runs.chance_of_an_empty_level),
        ("Runs that could not be fitted", runs.chance_of_no_fit),
    ):
        total = len(runs.failures)
        yield Fact(
            label, f"{round(share * total):,} of {total:,}{f' ({_share(share)})' * bool(share)}"
        )


def table(rated: RatedPlan, found: list[Case]) -> Table:
    name = wording.quantile_name(rated.request.quantile)
    rows = [
        (
            case.label,
            f"{wording.width(case.log_miss)}×" if case.has_spread else "–",
            _share(case.runs.chance_of_an_empty_level),
            _share(case.runs.chance_of_no_fit),
        )
        for case in found
    ]
    columns = ("Truth", f"{name} within", "Empty level", "No fit")
    return Table("If the planning values are wrong", columns, tuple(rows))


def _share(share: float) -> str:
    return wording.chance(share) if share else "0%"


def results(rated: RatedPlan, found: list[Case]) -> dict[str, Any]:
    planned, *others = (_results(rated, case) for case in found)
    labelled = [{"truth": c.label, **r} for c, r in zip(found[1:], others, strict=True)]
    return {"runs": rated.request.runs, **planned, "if_wrong": labelled}


def _results(rated: RatedPlan, case: Case) -> dict[str, Any]:
    runs, constants = case.runs, estimated(rated.request.model)
    found: dict[str, Any] = {
        "no_fit_probability": runs.chance_of_no_fit,
        "empty_level_probability": runs.chance_of_an_empty_level,
        **dict.fromkeys(["sd_log_life", "life", *(constant.key for constant in constants)]),
    }
    if case.has_spread:
        points = [case.tails[0], 0.5, case.tails[1]]
        spreads = {"life": np.exp(runs.log_life_quantiles(points).clip(max=700)).tolist()}
        for constant, values in zip(constants, runs.constant_quantiles(points), strict=True):
            spreads[constant.key] = sorted(map(constant.from_coefficient, values))
        found["sd_log_life"] = runs.sd_log_life
        for key, spread in spreads.items():
            found[key] = dict(zip(("low", "median", "high"), spread, strict=True))
    return found
