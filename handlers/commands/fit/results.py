"""The fields of a fit's JSON."""

import math
from collections.abc import Mapping
from typing import Any

from engine.life.bounds import Estimate
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.problem import FitProblem


def totals(problem: FitProblem, *fits: Analysis) -> dict[str, Any]:
    """A posterior has no maximum, and so no log-likelihood or AIC."""
    dists, has_maximum = {each.fit.dist.name for each in fits}, not fits[0].is_posterior
    return {
        "units": problem.data.units,
        "failures": problem.data.failures,
        "dist": dists.pop() if len(dists) == 1 else None,
        "loglik": sum(each.fit.loglik for each in fits) if has_maximum else None,
        "aic": sum(each.fit.aic for each in fits) if has_maximum else None,
        "time_unit": problem.life_unit.unit,
    }


def parameters(analysis: Analysis) -> dict[str, Any]:
    keys = [*(constant.key for constant in analysis.problem.model.spec.constants), "shape", "scale"]
    return {key: bounded(analysis.estimates.get(key)) for key in keys}


def lives(found: Mapping[str, Estimate]) -> dict[str, Any]:
    keys = ("b10", "b50", "mean", "reliability", "quantile")
    return {key: bounded(found.get(key)) for key in keys}


def bounded(found: Estimate | None) -> dict[str, float | None] | None:
    if found is None:
        return None
    value = found.value if math.isfinite(found.value) else None
    return {"value": value, "lower": found.lower, "upper": found.upper}
