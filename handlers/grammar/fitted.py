"""A constant that a fit estimated, written with its bounds: `ea=0.72[0.61,0.84]`."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

from handlers.grammar.quantities import POSITIVE
from handlers.reply import figures

CONFIDENCE = 0.9
"""Of each of the two bounds by itself."""
_WITH_BOUNDS = re.compile(r"([^\[]+)\[([^,]+),([^,]+)\]")


class Fitted(float):
    """An estimate that knows its one-sided bounds."""

    low: float
    high: float


def read_fitted(read: Callable[[str], float], text: str) -> float:
    """A plain value, or a `Fitted` one. Raises as `Kind.read` does."""
    if "[" not in text:
        return read(text)
    if not (parts := _WITH_BOUNDS.fullmatch(text)):
        raise ValueError("needs both of its bounds, with decimal points, as in 0.72[0.61,0.84].")
    value = Fitted(read(parts[1]))
    value.low, value.high = read(parts[2]), read(parts[3])
    if not value.low <= value <= value.high:
        raise ValueError("lies outside its own bounds. Write it like 0.72[0.61,0.84].")
    return value


def write_fitted(value: float, low: float, high: float, *, digits: int = 6) -> str:
    """With the bounds rounded outward.

    >>> write_fitted(0.7234567, 0.612349, 0.83451)
    '0.723457[0.61234,0.83451]'
    """
    estimate = figures.typed(value, digits=digits)
    ends = figures.typed(low, "down", digits=5), figures.typed(high, "up", digits=5)
    return f"{estimate}[{ends[0]},{ends[1]}]" if low < high else estimate


SHAPE = replace(POSITIVE, parse=lambda text: read_fitted(POSITIVE.parse, text))
Shape = Annotated[float, SHAPE]
