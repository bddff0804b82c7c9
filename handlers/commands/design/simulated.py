"""What the simulated runs show, as planned and if the planning values are wrong."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.design.precision import Setting
from engine.design.simulation import Runs, simulate
from handlers.commands.design import wording
from handlers.commands.design.inputs import estimated, setting_of
from handlers.commands.design.request import FEWEST_RUNS
from handlers.commands.design.study import Study
from handlers.reply import figures
from handlers.reply.answer import Fact, Table
from handlers.reply.errors import Problem, UserError

USUAL_RUNS = 2000
_MOST_LIVES = 2_000_000
_FEWEST_FITS = 20
_LIFE_DOUBT = 2


def most_runs(study: Study) -> int:
    """0 where the plan is too large to simulate."""
    runs = _MOST_LIVES // study.units
    return runs if runs >= FEWEST_RUNS else 0


@dataclass(frozen=True)
class Case:
    """The plan, run in a world where `setting` is the truth."""

    label: str
    setting: Setting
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
        misses = np.abs(self.runs.log_lives - self.setting.log_life)
        return float(np.quantile(misses, self.confidence))


def as_planned(study: Study) -> Case:
    return _case(study, "As expected", study.setting)


def cases(study: Study) -> list[Case]:
    return [as_planned(study), *(_case(study, *other) for other in _other_truths(study))]


def _case(study: Study, label: str, setting: Setting) -> Case:
    request = study.request
    assert request.runs
    if request.runs > (most := most_runs(study)):
        fix = f"Give runs={most} or fewer." if most else "Drop runs: it has too many units."
        text = f"That is too much to simulate for a plan of {study.units:,} units. {fix}"
        raise UserError(Problem(text, "runs"))
    runs = simulate(setting, study.plan, runs=request.runs, seed=request.seed)
    return Case(label, setting, runs, request.cl)


def _other_truths(study: Study) -> Iterator[tuple[str, Setting]]:
    model, setting = study.request.model, study.setting
    ranges = model.doubts[1]
    for constant in model.spec.constants:
        for value in ranges.get(constant.key, ()):
            other = setting_of(study.request, model.at(**{constant.key: value}))
            yield f"{constant.symbol} {constant.kind.show(value)}", other
    for label, sign in (("÷", -1), ("×", 1)):
        log_scale = setting.log_scale + sign * math.log(_LIFE_DOUBT)
        yield f"Life {label} {_LIFE_DOUBT}", replace(setting, log_scale=log_scale)


def facts(study: Study, case: Case) -> Iterator[Fact]:
    request, runs = study.request, case.runs
    if case.has_spread:
        of_fits = f"in {figures.percent(request.cl)} of the simulated fits"
        low, high = (wording.life(request, end) for end in np.quantile(runs.log_lives, case.tails))
        yield Fact(f"{wording.quantile_name(request.quantile)} {of_fits}", f"{low} to {high}")
        for constant, values in zip(estimated(request.model), runs.constants.T, strict=True):
            spread = wording.constant_range(constant, *np.quantile(values, case.tails))
            yield Fact(f"{constant.symbol} {of_fits}", spread)
    for label, share in (
        ("Runs in which a level saw no failure", runs.chance_of_an_empty_level),
        ("Runs that could not be fitted", runs.chance_of_no_fit),
    ):
        total = len(runs.failures)
        yield Fact(
            label, f"{round(share * total):,} of {total:,}{f' ({_share(share)})' * bool(share)}"
        )


def table(study: Study, found: list[Case]) -> Table:
    name = wording.quantile_name(study.request.quantile)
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


def results(study: Study, found: list[Case]) -> dict[str, Any]:
    planned, *others = (_results(study, case) for case in found)
    labelled = [{"truth": c.label, **r} for c, r in zip(found[1:], others, strict=True)]
    return {"runs": study.request.runs, **planned, "if_wrong": labelled}


def _results(study: Study, case: Case) -> dict[str, Any]:
    runs, constants = case.runs, estimated(study.request.model)
    found: dict[str, Any] = {
        "no_fit_probability": runs.chance_of_no_fit,
        "empty_level_probability": runs.chance_of_an_empty_level,
        **dict.fromkeys(["sd_log_life", "life", *(constant.key for constant in constants)]),
    }
    if case.has_spread:
        points = [case.tails[0], 0.5, case.tails[1]]
        spreads = {"life": np.exp(np.quantile(runs.log_lives, points).clip(max=700)).tolist()}
        for constant, values in zip(constants, runs.constants.T, strict=True):
            spreads[constant.key] = sorted(
                map(constant.from_coefficient, np.quantile(values, points))
            )
        found["sd_log_life"] = runs.log_lives.std(ddof=1)
        for key, spread in spreads.items():
            found[key] = dict(zip(("low", "median", "high"), spread, strict=True))
    return found
