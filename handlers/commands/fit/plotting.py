"""What the plots of a fit share."""

import numpy as np
from numpy.typing import ArrayLike

from engine.life.arrays import Floats
from engine.life.fitting import Fit
from handlers.commands.fit.analysis import Analysis

_LONGEST_LOG = 230


def lives(fit: Fit, log_scale: ArrayLike, fraction: ArrayLike) -> Floats:
    """The times by which a fraction fails, kept within what an axis can show."""
    log_life = fit.log_quantile(log_scale, fraction)
    return np.asarray(np.exp(np.clip(log_life, -_LONGEST_LOG, _LONGEST_LOG)))


def b10_at_use(analysis: Analysis) -> Floats:
    """As the reply gives it, which for a posterior is not quite on the fitted line."""
    return np.clip([analysis.estimates["b10"].value], np.exp(-_LONGEST_LOG), np.exp(_LONGEST_LOG))
