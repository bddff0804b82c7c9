"""A design's pictures: precision against the lower stress, and the simulated estimates."""

import math
from dataclasses import replace

import numpy as np

from engine.design.precision import Plan, rate
from engine.design.search import DesignLimits, best_splits, lower_stresses
from engine.life.arrays import Floats
from engine.life.distributions import LOGNORMAL
from handlers.commands.design import wording
from handlers.commands.design.rated_plan import RatedPlan, rated_plan
from handlers.commands.design.request import DesignRequest
from handlers.commands.design.simulated import as_planned
from handlers.models.axes import stress_axis
from handlers.reply import figures
from handlers.reply.chart import Axis, Chart, Mark, Series

_WORST_SHOWN = 2.5
"""The curve stops where its standard error is this many times the plan's."""
_LARGEST_LOG = 200


def charts(request: DesignRequest) -> list[Chart]:
    rated = request.computed(rated_plan)
    drawn = [_precision(rated, rated.limits)] if rated.limits and has_curve(rated) else []
    return drawn + (_estimates(rated) if request.runs else [])


def has_curve(rated: RatedPlan) -> bool:
    has_best = rated.best or not rated.request.plan
    return bool(has_best) and rated.log_width < _LARGEST_LOG


def _precision(rated: RatedPlan, limits: DesignLimits) -> Chart:
    request, planning, best = rated.request, rated.planning, rated.best or rated.plan
    model, name = request.model, wording.quantile_name(request.quantile)
    best_log_width = rated.margin(rate(planning, best).se_log_life)
    widest = max(_WORST_SHOWN * min(best_log_width, rated.log_width), 1.1 * rated.log_width)

    def curve(limits: DesignLimits, lows: Floats) -> tuple[list[float], list[float]]:
        log_widths = rated.margin(1) * np.sqrt(best_splits(planning, limits, lows, rated.units)[1])
        shown = log_widths <= widest
        return lows[shown].tolist(), np.exp(log_widths[shown]).tolist()

    def point(label: str, plan: Plan, group: int) -> Series:
        log_width = min(rated.margin(rate(planning, plan).se_log_life), _LARGEST_LOG)
        text = f"{label}: {wording.level(model, plan.stresses[0])}, {wording.width(log_width)}×"
        return Series(text, [float(plan.stresses[0, 0])], [math.exp(log_width)], "chosen", group)

    free = replace(limits, set_points=())
    lows = np.union1d(
        np.linspace(planning.acceleration.use[0], limits.top, 161)[:-1], best.stresses[0]
    )
    label = "Best split of units" + (", middle level halfway" if limits.middle_share else "")
    series = [Series(label, *curve(free, lows))]
    if limits.set_points:
        series.append(
            Series("At set points", *curve(limits, lower_stresses(planning, limits)), "points", 2)
        )
    series.append(point("Best plan" if rated.best else "This plan", best, 0))
    if rated.best:
        series.append(point("Your plan", rated.plan, 1))
    (stress,) = model.spec.stresses
    among = "of the set points" if limits.set_points else "levels"
    return Chart(
        "precision",
        f"Precision against the lower {stress.name}",
        f"With {rated.units:,} units at {limits.levels} {among}, a lower level of "
        f"{wording.level(model, best.stresses[0])} bounds {name} most tightly, to within a factor "
        f"of {wording.width(best_log_width)}.",
        replace(stress_axis(model, stress, "lower"), scale="linear"),
        Axis(f"{name} to within a factor of", "log" if widest > math.log(10) else "linear"),
        series,
        marks=[Mark("Wanted", request.width, "y")] if request.width else [],
    )


def _estimates(rated: RatedPlan) -> list[Chart]:
    request, case, truth = rated.request, as_planned(rated), rated.planning.log_life
    if not case.has_spread or rated.log_width + abs(truth) > _LARGEST_LOG:
        return []
    name = wording.quantile_name(request.quantile)
    shares = np.linspace(0.01, 0.99, 50)
    simulated = case.runs.log_life_quantiles(shares.tolist()).clip(-_LARGEST_LOG, _LARGEST_LOG)
    predicted = truth + rated.rating.se_log_life * LOGNORMAL.quantile(shares)
    return [
        Chart(
            "simulation",
            f"{name} at use in {len(case.runs.log_lives):,} simulated fits",
            f"{figures.percent(request.cl)} of the estimates lie within a factor of "
            f"{wording.width(case.log_miss)} of the truth, where theory gives "
            f"{wording.width(rated.log_width)}.",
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
