"""What each column of a pasted table holds, from its heading or from its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from handlers.grammar.numbers import read_number, unit_of
from handlers.grammar.quantities import HOURS_IN
from handlers.grammar.stress_units import is_stress_unit
from handlers.reply.errors import UserError

PERIODS = {word: size for word, size in HOURS_IN.items() if size in (24, 168, 730, 8760)}

_TOO_HOT_FOR_A_MISSION = 500
_WORDS = re.compile(r"[^\W\d_]+|[%°℃℉#]")
_PERIOD = re.compile(r"(?:/|\bper\b|\beach\b)\s*([a-z]+)")
_BRACKETED = re.compile(r"[(\[]([^)\]]+)[)\]]")
_DEGREES = {
    "c": "C",
    "℃": "C",
    "celsius": "C",
    "f": "F",
    "℉": "F",
    "fahrenheit": "F",
    "k": "K",
    "kelvin": "K",
}


class Role(IntEnum):
    """The amounts by preference, then the stresses in the order that the models take them."""

    TIME = 1
    SHARE = 2
    SWING = 3
    TEMPERATURE = 4
    HUMIDITY = 5
    OTHER_STRESS = 6
    PACE = 7
    LABEL = 8
    UNKNOWN = 9


_SIGNS = {
    Role.HUMIDITY: "rh humidity",
    Role.SWING: "swing delta δt dt",
    Role.TEMPERATURE: "temp temperature ° ℃ ℉ celsius fahrenheit kelvin degc degf tj ta tuse",
    Role.PACE: "dwell frequency rate",
    Role.OTHER_STRESS: "voltage volts v kv mv current stress vibration grms g pressure",
    Role.SHARE: "% share percent percentage fraction proportion",
    Role.TIME: "time duration life lifetime mttf cycles annual "
    + " ".join(HOURS_IN.keys() - {"k"}),
    Role.LABEL: "# no nr row step segment phase mode name label",
}


@dataclass(frozen=True)
class Column:
    role: Role
    unit: str = ""
    """For the cells that have none of their own."""
    period: str = ""
    """Such as `/year`, where the amounts repeat."""


def number(cell: str) -> float | None:
    try:
        value, unit = read_number(cell, often_thousands=True)
    except ValueError:
        return None
    return value if len(unit) <= 12 and (len(unit.split()) < 2 or unit[0] in "%°") else None


def from_heading(heading: str, cells: Sequence[str]) -> Column:
    if all(number(cell) is None for cell in cells):
        return Column(Role.LABEL)
    lower = heading.lower()
    words = _WORDS.findall(_PERIOD.sub("", lower))
    signed = (role for role, signs in _SIGNS.items() if set(words) & set(signs.split()))
    is_degrees = any(word in _DEGREES or word == "t" for word in words)
    role = next(signed, Role.TEMPERATURE if is_degrees else _from_cells(cells))
    if role in (Role.TEMPERATURE, Role.SWING):
        units = (word.removeprefix("deg") for word in reversed(words))
        return Column(role, next((_DEGREES[unit] for unit in units if unit in _DEGREES), ""))
    if role in (Role.SHARE, Role.HUMIDITY):
        says_percent = "%" in words or any(word.startswith("percent") for word in words)
        return Column(role, "%" if says_percent or _largest(cells) > 1 else "fraction")
    if role is Role.TIME:
        per = _PERIOD.search(lower)
        period = f"/{per[1]}" if per and per[1] in PERIODS else "/y" * ("annual" in words)
        return Column(role, _time_unit(words), period)
    bracketed = _BRACKETED.search(heading)
    unit = bracketed[1].replace(" ", "") if bracketed else (heading.split() or [""])[-1]
    return Column(role, unit if is_stress_unit(unit) or unit.lower() in HOURS_IN else "")


def without_headings(columns: Sequence[Sequence[str]]) -> list[Column]:
    """Bare numbers are never told apart by their order alone."""
    roles = [_from_cells(cells) for cells in columns]
    numeric = [index for index, role in enumerate(roles) if role is not Role.LABEL]
    bare = [index for index in numeric if roles[index] is Role.UNKNOWN]
    shares = [index for index in numeric if roles[index] is Role.SHARE]
    large = [index for index in bare if _largest(columns[index]) > _TOO_HOT_FOR_A_MISSION]
    unit = ""
    if Role.TIME in roles:
        amount = roles.index(Role.TIME)
    elif shares and (shares[0] == numeric[0] or len(numeric) == 2 or not bare):
        amount = shares[0]
    elif len(bare) == 1 and len(numeric) > 1:
        amount = bare[0]
    elif len(large) == 1 and (large[0] == numeric[0] or len(numeric) == 2):
        amount = large[0]
        # Time came second on the belief that the first is a temperature: other laws must refuse.
        unit = "C" if amount != numeric[0] else ""
    else:
        raise UserError(
            "I can't tell which column is the time. Add a header row, such as hours, °C, "
            "or give the cells their units."
        )
    found = [Column(Role.LABEL if role is Role.LABEL else Role.OTHER_STRESS) for role in roles]
    if not bare:
        found = [Column(Role.HUMIDITY if role is Role.SHARE else role) for role in roles]
    if unit:
        found[numeric[0]] = Column(Role.OTHER_STRESS, unit)
    found[amount] = Column(Role.SHARE if amount in shares else Role.TIME)
    return found


def _from_cells(cells: Sequence[str]) -> Role:
    numbers = [cell for cell in cells if number(cell) is not None]
    if not numbers:
        return Role.LABEL
    unit = next(filter(None, map(unit_of, numbers)), "")
    words = _WORDS.findall(unit.lower())
    if not words or unit == "k":
        return Role.UNKNOWN
    if "rh" in words:
        return Role.HUMIDITY
    if words[-1].removeprefix("deg") in _DEGREES or words == ["°"]:
        return Role.TEMPERATURE
    if words[0] in HOURS_IN or words[0] == "cycles":
        return Role.TIME
    return Role.SHARE if words == ["%"] else Role.OTHER_STRESS


def _time_unit(words: Sequence[str]) -> str:
    """The last that is named, as in `Days (h)`. A lone m is passed on, to be refused."""
    named = (word for word in reversed(words) if word in HOURS_IN or word in ("cycles", "m"))
    unit = next(named, "")
    return "h" if HOURS_IN.get(unit) == 1 else unit


def _largest(cells: Sequence[str]) -> float:
    return max(number(cell) or 0 for cell in cells)
