"""What the plots of a fit share."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.life.arrays import Floats
from engine.life.fitting import Fit
from handlers.reply.chart import Series

MOST_POINTS = 150
"""In one series. More would only hide each other."""

_LONGEST_LOG = 230


def lives(fit: Fit, log_scale: ArrayLike, fraction: ArrayLike) -> Floats:
    """The times by which a fraction fails, kept within what an axis can show."""
    log_life = fit.log_quantile(log_scale, fraction)
    return np.asarray(np.exp(np.clip(log_life, -_LONGEST_LOG, _LONGEST_LOG)))


def curve(
    label: str,
    x: Floats,
    y: Floats,
    style: Literal["line", "dashed", "points", "chosen"] = "line",
    group: int = 0,
) -> Series:
    return Series(label, x.tolist(), y.tolist(), style, group)
