"""A number as people write it, in a command or a cell, apart from the unit that follows it.

Each ValueError finishes a sentence that starts with what was typed.
"""

import math
import re
from typing import Literal

NUMBER = r"[-+]?(?:[0-9]+(?:[.,'’ ][0-9]+)*|[.,][0-9]+)(?:\.?[eE][-+]?[0-9]+)?"
LONGEST_NUMBER = 60
_TYPED = re.compile(
    rf"(?P<number>{NUMBER})[.,]?(?:/(?P<divisor>[0-9]+(?:\.[0-9]+)?))?\s*(?P<unit>.*)", re.DOTALL
)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_ONE_GROUP = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}(?![0-9,.])")
_FINEST_FRACTION = 12

Slash = Literal["never", "fraction", "share", "always"]
"""Where a slash divides: nowhere, in a half or the like, in any part of a whole, or anywhere."""


class NotANumberError(ValueError):
    """The caller knows what was wanted, and words the message."""


def to_float(number: str, decimal: str) -> float:
    """A match of `NUMBER`, or NaN. The decimal mark matters only where it could go either way.

    >>> [to_float(number, ".") for number in ("1,253", "1253,6", "1.253,6", "1 253", "1.253")]
    [1253.0, 1253.6, 1253.6, 1253.0, 1.253]
    """
    grouped = _GROUPED.fullmatch(number)
    if grouped and (grouped[2] != decimal or grouped[3] or number.count(decimal) > 1):
        number = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    try:
        return float(number.replace(",", "."))
    except ValueError:
        return math.nan


def unit_of(text: str) -> str:
    """What follows the number, or nothing."""
    match = _TYPED.fullmatch(text.strip())
    return match["unit"] if match else ""


def is_zero(text: str) -> bool:
    """Whether a value's number is 0, which most kinds of value refuse."""
    match = _TYPED.fullmatch(text.strip())
    return bool(match and to_float(match["number"], ".") == 0)


def read_number(text: str, *, often_thousands: bool, slash: Slash = "never") -> tuple[float, str]:
    """The number and its unit. Where thousands are rare, 1,039 might be 1.039 and is refused.

    >>> read_number("1,000h", often_thousands=True), read_number("0,7", often_thousands=False)
    ((1000.0, 'h'), (0.7, ''))
    """
    match = _TYPED.fullmatch(text.strip())
    if not match or len(text) > LONGEST_NUMBER:
        raise NotANumberError
    number, divisor = match["number"], float(match["divisor"] or 1)
    if (group := _ONE_GROUP.match(number)) and not (often_thousands and group[0] == number):
        raise ValueError(
            "is ambiguous: the comma could be a decimal mark or mark thousands. "
            f"Write {number.replace(',', '.')} or {number.replace(',', '')}."
        )
    if match["divisor"] and not _divides(number, divisor, slash):
        raise ValueError("has a slash, which I don't read as division here. Give one value.")
    if not divisor or math.isnan(value := to_float(number, ".") / divisor):
        raise NotANumberError
    if abs(value) > 1e100:
        raise ValueError("is too large to compute with. Check its exponent.")
    if 0 < abs(value) < 1e-100:
        raise ValueError("is too small to compute with. Check its exponent.")
    return value, match["unit"]


def _divides(number: str, divisor: float, slash: Slash) -> bool:
    """Engineers also write pairs with a slash: 85/85, 168/500 and 0/77 are no quotients."""
    if slash in ("never", "always"):
        return slash == "always"
    is_part = number.isdecimal() and divisor.is_integer() and 0 < int(number) < divisor
    return is_part and (slash == "share" or divisor <= _FINEST_FRACTION)
