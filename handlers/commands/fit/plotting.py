"""What the plots of a fit share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.life.arrays import Floats
from engine.life.fitting import Fit
from handlers.commands.fit.analysis import Analysis
from handlers.commands.fit.problem import FitProblem
from handlers.reply.chart import Axis, Band, Chart, Mark, Series

_LONGEST_LOG = 230


def lives(fit: Fit, log_scale: ArrayLike, fraction: ArrayLike) -> Floats:
    """The times by which a fraction fails, kept within what an axis can show."""
    log_life = fit.log_quantile(log_scale, fraction)
    return np.asarray(np.exp(np.clip(log_life, -_LONGEST_LOG, _LONGEST_LOG)))


def b10_at_use(analysis: Analysis) -> Floats:
    """As the reply gives it, which for a posterior is not quite on the fitted line."""
    return np.clip([analysis.estimates["b10"].value], np.exp(-_LONGEST_LOG), np.exp(_LONGEST_LOG))


def reliability_chart(
    problem: FitProblem, finding: str, series: Sequence[Series], bands: Sequence[Band] = ()
) -> Chart:
    return Chart(
        "reliability",
        f"Reliability{problem.at_use}",
        finding,
        Axis(f"Age ({problem.life_unit.name})", "log"),
        Axis("Reliability", percent=True, limits=(0, 1)),
        series,
        bands,
        [Mark("Mission", problem.age)] if problem.age else [],
    )
