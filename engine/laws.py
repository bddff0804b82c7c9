"""A law is a term in log life: a coefficient times a transform of one stress.

Temperatures are in °C throughout.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

BOLTZMANN_EV_PER_K = 8.617333262e-5
ZERO_CELSIUS_IN_KELVIN = 273.15


@dataclass(frozen=True)
class Transform:
    """A monotonic function of a stress, and its inverse. Both take a float or an array."""

    forward: Callable[[Any], Any]
    inverse: Callable[[Any], Any]
    formula: str = "f({})"
    """As a report writes it, with the stress in place of `{}`."""


INVERSE_KT = Transform(
    lambda celsius: 1 / (BOLTZMANN_EV_PER_K * (celsius + ZERO_CELSIUS_IN_KELVIN)),
    lambda x: 1 / (BOLTZMANN_EV_PER_K * x) - ZERO_CELSIUS_IN_KELVIN,
    "1/(k · {})",
)
MINUS_LOG_KELVIN = Transform(
    lambda celsius: -np.log(celsius + ZERO_CELSIUS_IN_KELVIN),
    lambda x: np.exp(-x) - ZERO_CELSIUS_IN_KELVIN,
    "(−ln {})",
)
MINUS_LOG = Transform(lambda stress: -np.log(stress), lambda x: np.exp(-x), "(−ln {})")
LOG = Transform(np.log, np.exp, "ln {}")
MINUS_PERCENT_SQUARED = Transform(
    lambda share: -((100 * share) ** 2), lambda x: np.sqrt(-x) / 100, "(−(100 · {})²)"
)
MINUS = Transform(lambda stress: -stress, lambda x: -x, "(−{})")
PLUS = Transform(lambda stress: stress, lambda x: x, "{}")


@dataclass(frozen=True)
class Term:
    """One term of log life."""

    coefficient: float
    transform: Transform


def log_af(terms: Sequence[Term], *, use: float, test: float) -> float:
    """The log of the acceleration factor that one stress gives through its terms.

    >>> round(math.exp(log_af([Term(0.7, INVERSE_KT)], use=90, test=150)), 2)
    23.85
    """
    return sum(
        term.coefficient * float(term.transform.forward(use) - term.transform.forward(test))
        for term in terms
    )


def design_matrix(
    terms: Sequence[tuple[Transform, float | None]], stresses: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A column for each term to estimate, and the sum of the terms whose coefficient is known.

    `stresses` has a row for each level and a column for each term.

    >>> design_matrix([(MINUS, None), (PLUS, 0.5)], np.array([[3.0, 10], [5, 20]]))
    (array([[-3.],
           [-5.]]), array([ 5., 10.]))
    """
    free, offset = [], np.zeros(len(stresses))
    for (transform, coefficient), values in zip(terms, stresses.T, strict=True):
        if coefficient is None:
            free.append(transform.forward(values))
        else:
            offset += coefficient * transform.forward(values)
    return np.reshape(free, (len(free), len(stresses))).T, offset


def stress_for(
    terms: Sequence[Term], *, use: float, wanted_log_af: float, lowest: float, highest: float
) -> float | None:
    """The test stress above `lowest` and up to `highest` that gives an AF, if there is one.

    >>> power = [Term(2, MINUS_LOG)]
    >>> round(stress_for(power, use=10, wanted_log_af=math.log(9), lowest=0, highest=100), 6)
    30.0
    """
    acting = [term for term in terms if term.coefficient]
    if not acting:
        return None
    if len(acting) > 1:
        return _nearest_root(acting, use, wanted_log_af, lowest, highest)
    transform = acting[0].transform
    with np.errstate(all="ignore"):
        wanted = transform.forward(np.float64(use)) - wanted_log_af / acting[0].coefficient
        stress = float(transform.inverse(wanted))
    return stress if lowest < stress <= highest and math.isfinite(stress) else None


def _nearest_root(
    terms: Sequence[Term], use: float, wanted_log_af: float, lowest: float, highest: float
) -> float | None:
    """Terms that pull against each other can give an AF twice: take the stress nearer to use."""

    def excess(test: Any) -> Any:
        gains = (
            t.coefficient * (t.transform.forward(use) - t.transform.forward(test)) for t in terms
        )
        return sum(gains) - wanted_log_af

    grid = np.linspace(lowest, highest, 2049)[1:]
    # Each pass narrows the bracket 2,047-fold, so five reach the precision of a float.
    for _ in range(5):
        with np.errstate(all="ignore"):
            signs = np.sign(excess(grid))
        crossings = np.flatnonzero(signs[:-1] * signs[1:] <= 0)
        if not crossings.size:
            return None
        nearest = crossings[np.argmin(np.abs(grid[crossings] - use))]
        grid = np.linspace(grid[nearest], grid[nearest + 1], 2048)
    return float(grid[0])
