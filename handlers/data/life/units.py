"""The units that appear in headers and cells."""

import re
from dataclasses import dataclass

from handlers.data.life.cells import NUMBER
from handlers.data.life.data import StressKind

_TIME = {
    "s": "s sec secs second seconds sekunden",
    "min": "min mins minute minutes minuten minutos",
    "h": "h hr hrs hour hours std stunden heures horas ore uur 小时 時間",
    "d": "d day days tage jours dias",
    "w": "w wk wks week weeks wochen",
    "mo": "mo month months monate mois meses",
    "y": "y yr yrs year years jahre",
    "cycles": "cycle cycles cyc zyklen ciclos",
    "km": "km kilometers kilometres",
    "miles": "mi mile miles",
}
TIME_UNITS = {word: unit for unit, words in _TIME.items() for word in words.split()}

_TEMPERATURE = re.compile(r"(?:°|deg(?:rees?)?\.?|o)?[ _]?(c|f|k|celsius|fahrenheit|kelvin)")
_STRESS: dict[StressKind, re.Pattern[str]] = {
    "humidity": re.compile(r"% ?(?i:r\.?h\.?)?|RH"),
    "voltage": re.compile(r"[mkKM]?[Vv](?i:olts?|dc|ac|rms)?(?:/[mcµun]?m)?"),
    "current": re.compile(r"[mµukM]?A(?:/[mcµu]?m[2²])?"),
    "vibration": re.compile(r"(?i:g ?rms)"),
    "other": re.compile(r"[kMG]?Pa|[kp]si|bar|k?N|lbf?|[mk]?W|rpm|k?Hz"),
}
_LEVEL = re.compile(
    rf"(?<![\d.,])({NUMBER}) ?((?:° ?|deg ?)?[^\W\d_]+(?:/[mcµun]?m2?\b)?|% ?(?:RH|rh)?)"
)


@dataclass(frozen=True)
class Unit:
    kind: StressKind
    name: str


def time_unit(text: str) -> str | None:
    return TIME_UNITS.get(text.lower().strip(". "))


def stress_unit(text: str) -> Unit | None:
    """
    >>> stress_unit("deg F"), stress_unit("kv")
    (Unit(kind='temperature', name='F'), Unit(kind='voltage', name='kV'))
    """
    if match := _TEMPERATURE.fullmatch(text.lower().replace("° ", "°")):
        return Unit("temperature", match[1][0].upper())
    for kind, pattern in _STRESS.items():
        if pattern.fullmatch(text):
            if kind == "voltage":
                text = re.sub(r"(?i)v(?:olts?|dc|ac|rms)?", "V", text).replace("K", "k")
            return Unit(kind, "%" if kind == "humidity" else text)
    return None


def levels_in(text: str) -> list[tuple[str, Unit]]:
    """Each stress that a label such as `Hours at 85°C / 60% RH` names, as a number and a unit."""
    found = _LEVEL.findall(re.sub(r"(?<=\w)[-_](?=\d)", " ", text[:200]))
    return [(number, unit) for number, name in found if (unit := stress_unit(name.strip()))]


def level_headers(row: list[str]) -> list[int]:
    """The places of the cells that name levels of the same stresses, if there are several."""
    kinds = {i: [unit.kind for _, unit in levels_in(cell)] for i, cell in enumerate(row)}
    places = [i for i in kinds if kinds[i]]
    return places if len(places) > 1 and all(kinds[i] == kinds[places[0]] for i in places) else []
