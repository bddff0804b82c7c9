"""Every unit that a command, a header or a cell may name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from engine.laws import ZERO_CELSIUS_IN_KELVIN
from handlers.grammar.numbers import NotANumberError, read_number
from handlers.reply.figures import HOURS_PER_YEAR

T = TypeVar("T")
StressKind = Literal["temperature", "humidity", "voltage", "current", "swing", "vibration", "other"]


def _spellings(words_by_meaning: Mapping[T, str]) -> dict[str, T]:
    return {word: meaning for meaning, words in words_by_meaning.items() for word in words.split()}


TIME_UNITS = _spellings(
    {
        "s": "s sec secs second seconds sekunden",
        "min": "min mins minute minutes minuten minutos",
        "h": "h hr hrs hour hours std stunden heures horas ore uur 小时 時間",
        "d": "d day days tage jours dias",
        "w": "w wk wks week weeks wochen",
        "mo": "mo mos month months monate mois meses",
        "y": "y yr yrs year years jahre",
        "ms": "ms msec msecs millisecond milliseconds",
        "µs": "µs usec microsecond microseconds",
        "kh": "kh khr khrs khour khours kilohour kilohours",
        "cycles": "cycle cycles cyc zyklen ciclos",
        "kcycles": "kcyc kcycle kcycles kilocycle kilocycles",
        "Mcycles": "mcyc mcycle mcycles megacycle megacycles",
        "revolutions": "revs revolutions",
        **{count: count for count in ("operations", "actuations", "reversals", "pulses", "shots")},
        "km": "km kilometers kilometres",
        "miles": "mi mile miles",
    }
)
"""The name of each unit of life, by its spellings."""
HOURS_PER: Mapping[str, float] = {
    "µs": 1 / 3.6e9, "ms": 1 / 3.6e6, "s": 1 / 3600, "min": 1 / 60, "h": 1, "kh": 1000,
    "d": 24, "w": 168, "mo": 730, "y": HOURS_PER_YEAR,
}  # fmt: skip
"""The units of life that measure time."""
CYCLES_PER: Mapping[str, float] = {"cycles": 1, "kcycles": 1e3, "Mcycles": 1e6}
PERIODS = {w: HOURS_PER[unit] for w, unit in TIME_UNITS.items() if unit in ("d", "w", "mo", "y")}
"""The hours in what may follow the slash of `8h/day`."""

_KJ_PER_MOL = 1 / 96.48533212
EV_PER = {
    "ev": 1, "mev": 1e-3,
    "kj/mol": _KJ_PER_MOL, "j/mol": _KJ_PER_MOL / 1000, "kcal/mol": _KJ_PER_MOL * 4.184,
}  # fmt: skip
PERCENT = ("%", "%rh", "rh", "percent", "pct")
COUNTED = ("cycles", "cycle", "units", "pcs", "fit", "fits", "x", "×", "/day", "/d")

FAHRENHEIT_PER_KELVIN = 1.8
_SCALES = _spellings({"C": "c ℃ celsius", "F": "f ℉ fahrenheit", "K": "k kelvin"})
_DEGREE_SIGN = re.compile(r"^[°º˚]*(?:deg(?:rees?)?\.?)?_?")

_PREFIXES = {
    "p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "c": 1e-2,
    "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9,
}  # fmt: skip
_BASES = _spellings(
    {
        "V": "v volt volts vdc vac vrms",
        "A": "a amp amps",
        "g": "g grms",
        "lbf": "lb lbf",
        **{
            name: name.lower()
            for name in ("W", "N", "J", "m", "Pa", "bar", "psi", "ksi", "Hz", "rpm", "%")
        },
    }
)
_KINDS: dict[str, StressKind] = {"V": "voltage", "A": "current", "g": "vibration"}
# In a file these are more often part of a name, as in `lot 3a`, than a unit.
_NAMES_AS_WELL = re.compile(r"[pnuµμmckKMG]?(?:[anwjJmMgG]|amps?)|[pncKG][AVv]|[pnuµμcK][NW]")
_UNIT = re.compile(r"[^\W\d_][\w/^·]*|%")
_POWER = re.compile(r"(.+?)\^?([23²³])?")


def time_unit(text: str) -> str | None:
    """The name of the unit of life that a word spells."""
    return TIME_UNITS.get(text.lower().strip(". "))


def hours_in(unit: str) -> float | None:
    """The size of the unit after a duration. With none, or a bare k, it counts hours."""
    if unit.lower() == "ms":  # Typed after a number, it could be months.
        return None
    return HOURS_PER.get(time_unit(unit + "h" if unit.lower() in ("", "k") else unit) or "")


def life_ratio(unit: str | None, to: str | None) -> float | None:
    """The size of one unit of life in another, if they convert.

    >>> life_ratio("kh", "h"), life_ratio("cycles", "h")
    (1000.0, None)
    """
    for sizes in (HOURS_PER, CYCLES_PER):
        if unit and to and unit in sizes and to in sizes:
            return sizes[unit] / sizes[to]
    return 1.0 if unit == to else None


def degree_scale(unit: str) -> str | None:
    """C, F or K, or empty for a degree sign or nothing at all. None for any other unit."""
    text = unit.lower().replace(" ", "")
    bare = text[1:] if text in ("oc", "of", "ok") else _DEGREE_SIGN.sub("", text)
    return _SCALES.get(bare) if bare else ""


def to_celsius(value: Any, scale: str) -> Any:
    """A temperature, or an array of them."""
    if scale == "F":
        return (value - 32) / FAHRENHEIT_PER_KELVIN
    return value - ZERO_CELSIUS_IN_KELVIN if scale == "K" else value


def is_unit(word: str) -> bool:
    """Whether a word that follows a number belongs to it, as in `10 years`."""
    if word.lower() in (*EV_PER, *PERCENT, *COUNTED) or hours_in(word):
        return True
    is_degrees = degree_scale(word) is not None and word.lower() not in ("of", "ok")
    return is_degrees or _scale_and_base(word)[0] is not None


@dataclass(frozen=True)
class Unit:
    """A unit of stress, and the kind of stress that it measures."""

    kind: StressKind
    name: str


def stress_unit(text: str) -> Unit | None:
    """The unit in a header or a cell, where it cannot well be anything else.

    >>> stress_unit("deg F"), stress_unit("kv")
    (Unit(kind='temperature', name='F'), Unit(kind='voltage', name='kV'))
    """
    if scale := degree_scale(text):
        return Unit("temperature", scale)
    if re.fullmatch(r"% ?(?i:r\.?h\.?)?|RH", text):
        return Unit("humidity", "%")
    top, slash, bottom = text.replace(" ", "").partition("/")
    size, base = _scale_and_base(top + slash + bottom)
    is_name = _NAMES_AS_WELL.fullmatch(top) and top not in ("KV", "Kv")
    if not (top and size) or is_name or not re.fullmatch(r"\w+1/(?:m.)?", base):
        return None
    kind = _KINDS.get(base.partition("1")[0], "other")
    if kind == "voltage":
        text = re.sub(r"(?i)v(?:olts?|dc|ac|rms)?", "V", text).replace("K", "k")
    return Unit(kind, text)


@dataclass(frozen=True)
class Measured:
    """A stress in whichever unit it was given in."""

    value: float
    unit: str

    def to(self, unit: str) -> float:
        """The value in another unit. A bare number only matches a unit with no prefix.

        >>> Measured(26, "kV").to("V"), Measured(2, "MA/cm2").to("A/mm²")
        (26000.0, 20000.0)
        """
        if unit == self.unit:
            return self.value
        own_scale, own_base = _scale_and_base(self.unit)
        scale, base = _scale_and_base(unit)
        if own_base == base and own_scale and scale:
            return float(f"{self.value * own_scale / scale:.15g}")
        if not (unit and self.unit) and scale == own_scale == 1:
            return self.value
        raise ValueError(
            f"is in {self.unit or 'no stated unit'}, which I can't match with "
            f"{unit or 'a number that has no unit'}. Give both in one unit."
        )


def read_measured(text: str) -> Measured:
    """Raises as `read_number` does."""
    # Nobody writes 3 as 3,000, but 1,200 could be 1.2 V.
    value, unit = read_number(text, often_thousands=bool(re.search(r",000(?![0-9])", text)))
    if unit in ("k", "K"):
        return Measured(value * 1000, "")
    if unit and not (_UNIT.fullmatch(unit) and len(unit) <= 12):
        raise NotANumberError
    return Measured(value, unit)


def _scale_and_base(unit: str) -> tuple[float | None, str]:
    """The size of a unit in its base unit, or None for a unit that we don't know."""
    if not unit:
        return 1, ""
    top, _, bottom = unit.partition("/")
    top_scale, top_base = _simple(top)
    bottom_scale, bottom_base = _simple(bottom) if bottom else (1, "")
    scale = top_scale / bottom_scale if top_scale and bottom_scale else None
    return scale, f"{top_base}/{bottom_base}"


def _simple(unit: str) -> tuple[float | None, str]:
    match = _POWER.fullmatch(unit)
    if not match:
        return None, unit
    name, power = match[1], {"2": 2, "²": 2, "3": 3, "³": 3}.get(match[2], 1)
    if name.lower() in _BASES:
        return 1, f"{_BASES[name.lower()]}{power}"
    if name[0] in _PREFIXES and name[1:].lower() in _BASES:
        return _PREFIXES[name[0]] ** power, f"{_BASES[name[1:].lower()]}{power}"
    return None, unit
