"""No NaN and no infinity ever leaves a command."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from handlers.reply.errors import UserError


@contextmanager
def refusing_overflow() -> Iterator[None]:
    try:
        yield
    except (OverflowError, ZeroDivisionError, FloatingPointError):
        raise UserError(
            "The answer overflows: it is too large or too small to compute. "
            "Check the sizes of the values, and their units."
        ) from None


def as_json_value(value: Any) -> Any:
    """The value in JSON's own types, so that it comes back from the store unchanged."""
    if isinstance(value, float):
        if not math.isfinite(value):
            raise OverflowError
        return float(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, dict):
        return {key: as_json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json_value(item) for item in value]
    return (
        as_json_value(value.tolist()) if isinstance(value, np.generic | np.ndarray) else str(value)
    )
