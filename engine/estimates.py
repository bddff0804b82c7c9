"""Moving an estimate's one-sided bound from one confidence to another."""

from statistics import NormalDist


def rescaled_bound(*, estimate: float, bound: float, confidence: float, to: float) -> float:
    """The bound at another confidence, in proportion to the normal quantile on its own side.

    >>> round(rescaled_bound(estimate=0.7, bound=0.6, confidence=0.9, to=0.95), 4)
    0.5717
    """
    z = NormalDist().inv_cdf
    return estimate + (bound - estimate) * max(z(to), 0) / z(confidence)
