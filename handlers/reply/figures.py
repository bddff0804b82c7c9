"""Numbers as people read them. A bound or a requirement rounds to its safe side."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from engine.laws import ZERO_CELSIUS_IN_KELVIN

Rounding = Literal["nearest", "down", "up"]

HOURS_PER_YEAR = 8760
_TIME_UNITS = {
    "min": ("minute", 1 / 60),
    "d": ("day", 24),
    "w": ("week", 168),
    "mo": ("month", 730),
    "y": ("year", HOURS_PER_YEAR),
}


class TypedTime(float):
    """Hours that remember the unit that they were typed in, so that a reply can use it too."""

    unit: str = ""


def unit_of_time(hours: float | None) -> str:
    """The unit that a time was typed in: h, min, d, w, mo or y. Empty if it had none."""
    return hours.unit if isinstance(hours, TypedTime) else ""


def in_unit(hours: float, unit: str, rounding: Rounding = "nearest", digits: int = 3) -> str:
    """
    >>> in_unit(2190, "d", "up"), in_unit(168, "w"), in_unit(2190, "h")
    ('91.3 days', '1 week', '2,190 h')
    """
    if unit not in _TIME_UNITS:
        return f"{figure(hours, rounding, digits)} h"
    name, size = _TIME_UNITS[unit]
    count = figure(hours / size, rounding, digits)
    return f"{count} {name}{'s' * (count != '1')}"


def rounded(value: float, decimals: int, rounding: Rounding = "nearest") -> float:
    """Rounds one way, but never a whole step for the last bits of a float."""
    nearest = round(value, decimals)
    if rounding == "nearest" or math.isclose(value, nearest, rel_tol=1e-12):
        return nearest
    if (nearest > value) == (rounding == "up"):
        return nearest
    return round(nearest + 10.0**-decimals * (1 if rounding == "up" else -1), decimals)


@lru_cache(maxsize=1024)  # A reply shows most of its numbers several times.
def figure(value: float, rounding: Rounding = "nearest", digits: int = 3) -> str:
    """
    >>> figure(5_097_287, "down"), figure(196.18, "up"), figure(0.12574), figure(3.2e17)
    ('5,090,000', '197', '0.126', '3.2e17')
    """
    if not math.isfinite(value):
        raise OverflowError
    if value == 0:
        return "0"
    exponent = math.floor(math.log10(abs(value)))
    decimals = digits - 1 - exponent
    value = rounded(value, decimals, rounding)
    if not -5 <= exponent < 12:
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        return f"{_trimmed(mantissa)}e{int(power)}"
    return _trimmed(f"{value:,.{max(decimals, 0)}f}")


def precise(value: float) -> str:
    """An input, with all the digits that anyone types."""
    return figure(value, digits=10)


def six_digits(value: float) -> str:
    """With the digits that a reviewer needs to follow the working."""
    return figure(value, digits=6)


def typed(value: float, rounding: Rounding = "nearest", digits: int = 10) -> str:
    """A number for a command text, where a comma could be read two ways."""
    return figure(value, rounding, digits).replace(",", "")


def requirement(value: float) -> str:
    """A test length: rounded up, to the whole hour or cycle at the coarsest.

    >>> requirement(1472.88), requirement(12.31)
    ('1,473', '12.4')
    """
    return f"{rounded(value, 0, 'up'):,.0f}" if 100 <= value < 1e9 else figure(value, "up")


def factor(af: float) -> str:
    return f"{figure(af)}×"


def years(hours: float, rounding: Rounding = "nearest") -> str:
    """The number of years alone, to a tenth from one year up."""
    count = hours / HOURS_PER_YEAR
    return figure(count, rounding, digits=2 if count < 10 else 3)


def life(hours: float, rounding: Rounding = "nearest") -> str:
    """
    >>> life(152_427), life(8760), life(125.7)
    ('17.4 years', '1 year', '126 h')
    """
    if hours < HOURS_PER_YEAR:
        return f"{figure(hours, rounding)} h"
    count = years(hours, rounding)
    return "1 year" if count == "1" else f"{count} years"


def life_with_hours(hours: float, rounding: Rounding = "nearest") -> str:
    in_words = life(hours, rounding)
    return in_words if hours < HOURS_PER_YEAR else f"{in_words} ({figure(hours, rounding)} h)"


def duration(hours: float) -> str:
    """A given time, in the unit that it was typed in, or in years where that loses nothing."""
    if unit := unit_of_time(hours):
        return in_unit(hours, unit, digits=6)
    in_years = hours / HOURS_PER_YEAR
    if in_years >= 1 and math.isclose(in_years, round(in_years, 2), rel_tol=1e-12):
        return "1 year" if in_years == 1 else f"{precise(in_years)} years"
    return f"{figure(hours, digits=6)} h"


def percent(fraction: float) -> str:
    """A given proportion."""
    return f"{figure(fraction * 100, digits=12)}%"


def probability(fraction: float, rounding: Rounding = "nearest") -> str:
    """A computed reliability or chance. It never rounds to 100%.

    >>> probability(0.978186, "down"), probability(0.99999712), probability(1.0)
    ('97.8%', '99.99971%', '99.9999999%')
    """
    if fraction < 0.1:
        return f"{figure(fraction * 100, rounding, digits=2)}%"
    fraction = min(fraction, 1 - 1e-9)
    decimals = max(1, 1 - math.floor(math.log10(100 * (1 - fraction)) + 1e-6))
    return _trimmed(f"{rounded(fraction * 100, decimals, rounding):.{decimals}f}") + "%"


def share(fraction: float, sign: str = "%") -> str:
    """A part of a whole, which never rounds to nothing or to all.

    >>> share(0.256), share(0.0002), share(0.99999), share(1)
    ('25.6%', '<0.1%', '>99.9%', '100%')
    """
    if 0 < fraction < 0.001:
        return f"<0.1{sign}"
    if 0.999 < fraction < 1 - 1e-12:
        return f">99.9{sign}"
    return f"{round(fraction * 100, 1):g}{sign}"


def in_ev(ea: float) -> str:
    return f"{figure(ea)} eV"


def b_life(fraction: float) -> str:
    """The name of the life by which a fraction has failed.

    >>> b_life(0.1), b_life(0.001)
    ('B10', 'B0.1')
    """
    return f"B{percent(fraction).removesuffix('%')}"


def celsius(temperature: float) -> str:
    return f"{figure(round(temperature, 2), digits=7)} °C"


def kelvin(temperature: float) -> str:
    return f"{figure(round(temperature + ZERO_CELSIUS_IN_KELVIN, 2), digits=7)} K"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(words: Sequence[str], last: str = "and") -> str:
    """
    >>> listed(["hours", "units", "tstress"], "or")
    'hours, units or tstress'
    """
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def _trimmed(digits: str) -> str:
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
