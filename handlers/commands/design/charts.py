"""A design's pictures: precision against the lower stress, and the simulated estimates."""

import math
from dataclasses import replace

import numpy as np

from engine.design.precision import Plan, rate
from engine.design.search import Room, best_splits, lower_stresses
from engine.life.arrays import Floats
from engine.life.distributions import LOGNORMAL
from handlers.commands.design import wording
from handlers.commands.design.request import DesignRequest
from handlers.commands.design.simulated import as_planned
from handlers.commands.design.study import Study, study_of
from handlers.models.axes import stress_axis
from handlers.reply import figures
from handlers.reply.chart import Axis, Chart, Mark, Series

_WORST_SHOWN = 2.5
"""The curve stops where its standard error is this many times the plan's."""
_LARGEST_LOG = 200


def charts(request: DesignRequest) -> list[Chart]:
    study = request.computed(study_of)
    drawn = [_precision(study, study.room)] if study.room and has_curve(study) else []
    return drawn + (_estimates(study) if request.runs else [])


def has_curve(study: Study) -> bool:
    has_best = study.best or not study.request.plan
    return bool(has_best) and study.log_width < _LARGEST_LOG


def _precision(study: Study, room: Room) -> Chart:
    request, setting, best = study.request, study.setting, study.best or study.plan
    model, name = request.model, wording.quantile_name(request.quantile)
    best_log_width = study.margin(rate(setting, best).se_log_life)
    widest = max(_WORST_SHOWN * min(best_log_width, study.log_width), 1.1 * study.log_width)

    def curve(room: Room, lows: Floats) -> tuple[list[float], list[float]]:
        log_widths = study.margin(1) * np.sqrt(best_splits(setting, room, lows, study.units)[1])
        shown = log_widths <= widest
        return lows[shown].tolist(), np.exp(log_widths[shown]).tolist()

    def point(label: str, plan: Plan, group: int) -> Series:
        log_width = min(study.margin(rate(setting, plan).se_log_life), _LARGEST_LOG)
        text = f"{label}: {wording.level(model, plan.stresses[0])}, {wording.width(log_width)}×"
        return Series(text, [float(plan.stresses[0, 0])], [math.exp(log_width)], "chosen", group)

    free = replace(room, set_points=())
    lows = np.union1d(
        np.linspace(setting.acceleration.use[0], room.top, 161)[:-1], best.stresses[0]
    )
    label = "Best split of units" + (", middle level halfway" if room.middle_share else "")
    series = [Series(label, *curve(free, lows))]
    if room.set_points:
        series.append(
            Series("At set points", *curve(room, lower_stresses(setting, room)), "points", 2)
        )
    series.append(point("Best plan" if study.best else "This plan", best, 0))
    if study.best:
        series.append(point("Your plan", study.plan, 1))
    (stress,) = model.spec.stresses
    among = "of the set points" if room.set_points else "levels"
    return Chart(
        "precision",
        f"Precision against the lower {stress.name}",
        f"With {study.units:,} units at {room.levels} {among}, a lower level of "
        f"{wording.level(model, best.stresses[0])} bounds {name} most tightly, to within a factor "
        f"of {wording.width(best_log_width)}.",
        replace(stress_axis(model, stress, "lower"), scale="linear"),
        Axis(f"{name} to within a factor of", "log" if widest > math.log(10) else "linear"),
        series,
        marks=[Mark("Wanted", request.width, "y")] if request.width else [],
    )


def _estimates(study: Study) -> list[Chart]:
    request, case, truth = study.request, as_planned(study), study.setting.log_life
    if not case.has_spread or study.log_width + abs(truth) > _LARGEST_LOG:
        return []
    name = wording.quantile_name(request.quantile)
    shares = np.linspace(0.01, 0.99, 50)
    simulated = np.quantile(case.runs.log_lives, shares).clip(-_LARGEST_LOG, _LARGEST_LOG)
    predicted = truth + study.rating.se_log_life * LOGNORMAL.quantile(shares)
    return [
        Chart(
            "simulation",
            f"{name} at use in {len(case.runs.log_lives):,} simulated fits",
            f"{figures.percent(request.cl)} of the estimates lie within a factor of "
            f"{wording.width(case.log_miss)} of the truth, where theory gives "
            f"{wording.width(study.log_width)}.",
            Axis(f"Estimate of {name} ({'cycles' if request.cycles else 'h'})", "log"),
            Axis("Fits with a lower estimate", "normal", percent=True),
            [
                Series("Simulated", np.exp(simulated).tolist(), shares.tolist(), "points"),
                Series(
                    "Large-sample theory", np.exp(predicted).tolist(), shares.tolist(), "dashed", 1
                ),
            ],
            marks=[Mark("Truth", math.exp(truth))],
        )
    ]
