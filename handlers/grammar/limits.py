"""The value at which a drifting measurement counts as failed: `80`, `-20%` or `start+50mV`."""

import re
from typing import NamedTuple

from handlers.grammar.numbers import NotANumberError
from handlers.grammar.quantities import Kind
from handlers.grammar.units import read_measured

_FORM = re.compile(r"(?i)(?P<start>start)?(?P<sign>[-+±]|\+/?-)?(?P<size>[\d.].*)")


class TypedLimit(NamedTuple):
    """A limit in parts. `sign` is +, -, ± or empty."""

    size: float
    sign: str
    unit: str
    is_from_start: bool

    @property
    def value(self) -> float:
        return -self.size if self.sign == "-" else self.size


def read_limit(text: str) -> TypedLimit:
    """Raises as `Kind.read` does. With a sign, a percentage is a change from the start.

    >>> read_limit("-20%")
    TypedLimit(size=20.0, sign='-', unit='%', is_from_start=True)
    """
    found = _FORM.fullmatch(text.replace(" ", ""))
    if not found or (found["start"] and not found["sign"]):
        raise NotANumberError
    sign = found["sign"] or ""
    sign, measured = (sign if len(sign) < 2 else "±"), read_measured(found["size"])
    is_from_start = bool(found["start"] or sign == "±" or (sign and measured.unit == "%"))
    if is_from_start and not measured.value:
        raise ValueError("is no change, so every unit would fail at once. Give a larger one.")
    return TypedLimit(measured.value, sign, measured.unit, is_from_start)


def _checked(text: str) -> str:
    read_limit(text)
    return text


LIMIT = Kind("a limit", "80, -20% or start+50mV", _checked, str, str)
