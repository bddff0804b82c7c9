"""The fields of a fit's JSON."""

from typing import Any

from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.problem import FitProblem
from handlers.estimation.results import bounded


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
