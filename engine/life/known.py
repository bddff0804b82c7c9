"""The figures of a life distribution whose parameters are known."""

import math
from dataclasses import dataclass

import numpy as np

from engine.life.distributions import Distribution


@dataclass(frozen=True)
class KnownLife:
    """`scale` is Weibull eta or the lognormal median, and a Weibull `sigma` is 1 / beta."""

    dist: Distribution
    scale: float
    sigma: float

    def quantile(self, fraction: float) -> float:
        """The time by which this fraction has failed."""
        return self.scale * math.exp(self.sigma * float(self.dist.quantile(fraction)))

    @property
    def mean(self) -> float:
        return self.scale * math.exp(float(self.dist.log_mean(np.asarray(self.sigma))[0]))

    def reliability(self, time: float) -> float:
        return float(self.dist.survival(math.log(time / self.scale) / self.sigma))
