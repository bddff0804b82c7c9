"""The kinds of value that a key can take, each read into hours, °C, eV or a fraction."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from pydantic_core import CoreSchema, core_schema

from engine.demonstration import MOST_UNITS
from engine.laws import ZERO_CELSIUS_IN_KELVIN
from handlers.grammar.numbers import NotANumberError, Slash, read_number, unit_of
from handlers.grammar.units import (
    COUNTED,
    EV_PER,
    FAHRENHEIT_PER_KELVIN,
    PERCENT,
    Measured,
    degree_scale,
    hours_in,
    read_measured,
    time_unit,
    to_celsius,
)
from handlers.reply import figures

HOTTEST = 5000.0
LONGEST_NOTE = 500


@dataclass(frozen=True)
class Kind:
    """How to read a value, show it to a person, and write it back into a command.

    As `Annotated` metadata it validates a request's field. A ValueError from `parse` finishes a
    sentence that starts with `key=value`.
    """

    noun: str
    hint: str
    parse: Callable[[str], Any]
    show: Callable[[Any], str] = figures.precise
    write: Callable[[Any], str] = figures.typed

    def read(self, text: str) -> Any:
        try:
            return self.parse(text)
        except NotANumberError:
            raise ValueError(f"is not {self.noun}. Write it like {self.hint}.") from None

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)


def _degrees(text: str) -> tuple[float, str]:
    value, unit = read_number(text, often_thousands=False)
    scale = degree_scale(unit)
    if scale is None:
        raise NotANumberError
    return value, scale


def _temperature(text: str) -> float:
    # 398.15K must be 125 °C exactly, or it would pass a limit of 125.
    in_celsius = round(float(to_celsius(*_degrees(text))), 11)
    if in_celsius <= -ZERO_CELSIUS_IN_KELVIN:
        raise ValueError("is at or below absolute zero. Give a temperature above −273.15 °C.")
    if in_celsius > HOTTEST:
        raise ValueError(f"is above {HOTTEST:,.0f} °C, where no part is solid. Check its digits.")
    return in_celsius


def _swing(text: str) -> float:
    if "/" in text:
        raise ValueError("has a slash. Give the peak less the low, or both ends as in -40..125.")
    if len(ends := text.split("..")) == 2:
        unit = unit_of(ends[0]) or unit_of(ends[1])
        low, high = (_temperature(end if unit_of(end) else end + unit) for end in ends)
        return _above_zero(abs(high - low))
    value, scale = _degrees(text)
    return _above_zero(value / FAHRENHEIT_PER_KELVIN if scale == "F" else value)


def _duration(text: str) -> float:
    unit = unit_of(text).lower()
    if unit == "m":
        raise ValueError("is ambiguous: m could be minutes or months. Write min or mo.")
    size = hours_in(unit)
    if size is None:
        raise NotANumberError
    count = read_number(text, often_thousands=size <= 24, slash="fraction")[0]
    hours = figures.TypedTime(_above_zero(count * size))
    hours.unit = time_unit(unit) or ""
    return hours


def _energy(text: str) -> float:
    size = EV_PER.get(unit_of(text).lower() or "ev")
    if size is None:
        raise NotANumberError
    return read_number(text, often_thousands=size < 0.005, slash="fraction")[0] * size


def _proportion(text: str, slash: Slash = "never") -> float:
    value, unit = read_number(text, often_thousands=False, slash=slash)
    if unit and unit.lower().replace(" ", "") not in PERCENT:
        raise NotANumberError
    if value == 1 and not unit:
        raise ValueError("is ambiguous: it could mean 1% or 100%. Add the % sign.")
    fraction = float(f"{value / 100:.15g}") if unit or value > 1 else value
    if not 0 < fraction <= 1:
        raise ValueError("is out of range. Give a value above 0% and up to 100%.")
    return fraction


def _probability(text: str) -> float:
    fraction = _proportion(text, "fraction")
    if fraction == 1:
        raise ValueError("is a certainty, which no test can give. Give a value below 100%.")
    return fraction


def _percentage(text: str) -> float:
    if not read_number(text, often_thousands=False)[1]:
        raise ValueError("needs its % sign: a small number could be a fraction or a percentage.")
    return _probability(text)


def _number(text: str, *, often_thousands: bool = False, slash: Slash = "always") -> float:
    value, unit = read_number(text, often_thousands=often_thousands, slash=slash)
    if unit.lower() == "k":
        return value * 1000
    if unit and unit.lower() not in COUNTED:
        raise NotANumberError
    return value


def _above_zero(value: float) -> float:
    if value <= 0:
        raise ValueError("must be above zero.")
    return value


def _whole(text: str, least: int) -> int:
    value = round(_number(text, often_thousands=True, slash="never"), 6)
    if not (value.is_integer() and least <= value <= MOST_UNITS):
        raise ValueError(f"must be a whole number from {least} to {MOST_UNITS:,}.")
    return int(value)


def _stress(text: str) -> Measured:
    measured = read_measured(text)
    _above_zero(measured.value)
    return measured


def _volts(text: str) -> float:
    measured = read_measured(text)
    try:
        return measured.to("V")
    except ValueError:
        raise NotANumberError from None


def _text(text: str) -> str:
    if len(text) > LONGEST_NOTE:
        raise ValueError(f"has {len(text):,} characters. Shorten it to {LONGEST_NOTE}.")
    return text


def _with(unit: str) -> Callable[[float], str]:
    return lambda value: f"{figures.figure(value, digits=6)} {unit}"


def _write_percent(fraction: float) -> str:
    return f"{figures.typed(fraction * 100)}%"


TEMPERATURE = Kind("a temperature", "85 (in °C), 185F or 358.15K", _temperature, figures.celsius)
SWING = Kind(
    "a temperature swing", "100 (in °C), 180F, or its ends as -40..125", _swing, figures.celsius
)
DURATION = Kind("a time", "1000 (in hours), 42d, 18mo or 10y", _duration, figures.duration)
ENERGY = Kind("an energy", "0.7 (in eV), 700meV or 67.5kJ/mol", _energy, _with("eV"))
SHARE = Kind(
    "a proportion",
    "60% or 0.6",
    partial(_proportion, slash="share"),
    figures.percent,
    _write_percent,
)
HUMIDITY = Kind(
    "a humidity", "85% or 0.85", _proportion, lambda v: f"{figures.percent(v)} RH", _write_percent
)
PROBABILITY = Kind("a proportion", "90% or 0.9", _probability, figures.percent, _write_percent)
PERCENTAGE = Kind("a percentage", "10% or 0.1%", _percentage, figures.percent, _write_percent)
NUMBER = Kind("a number", "2.5 or 1/3", _number)
POSITIVE = Kind("a number", "2.5 or 1/3", lambda text: _above_zero(_number(text)))
AMOUNT = Kind(
    "a number", "50, 1,000 or 10k", lambda text: _above_zero(_number(text, often_thousands=True))
)
COUNT = Kind("a whole number", "77", lambda text: _whole(text, 1))
TALLY = Kind("a whole number", "0 or 2", lambda text: _whole(text, 0))
ANY_STRESS = Kind("a stress", "60, 3.3V or 26kV", _stress)
VOLTS = Kind("a voltage", "3.3, 900mV or 26kV", _volts, _with("V"))
TEXT = Kind("text", "", _text, str, str)

Temperature = Annotated[float, TEMPERATURE]
Duration = Annotated[float, DURATION]
Share = Annotated[float, SHARE]
Probability = Annotated[float, PROBABILITY]
Percentage = Annotated[float, PERCENTAGE]
Positive = Annotated[float, POSITIVE]
"""For small numbers, such as a shape: a lone comma group is refused as ambiguous."""
Amount = Annotated[float, AMOUNT]
"""For positive numbers that run to thousands, such as cycles or FIT."""
Count = Annotated[int, COUNT]
Tally = Annotated[int, TALLY]
Text = Annotated[str, TEXT]
