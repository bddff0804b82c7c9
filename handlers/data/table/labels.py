"""Stress levels that are written as labels, such as `85°C/60%RH`, in headers and cells."""

import re

from handlers.grammar.numbers import NUMBER
from handlers.grammar.units import Unit, stress_unit

LEVEL = "Level"
"""The header of a column that the reader makes of the labels over or before the times."""
_LEVEL = re.compile(
    rf"(?<![\d.,])({NUMBER}) ?((?:° ?|deg ?)?[^\W\d_]+(?:/[mcµun]?m2?\b)?|% ?(?:RH|rh)?)"
)


def levels_in(text: str) -> list[tuple[str, Unit]]:
    """Each stress that a label such as `Hours at 85°C / 60% RH` names, as a number and a unit."""
    found = _LEVEL.findall(re.sub(r"(?<=\w)[-_](?=\d)", " ", text[:200]))
    return [(number, unit) for number, name in found if (unit := stress_unit(name.strip()))]


def level_headers(row: list[str]) -> list[int]:
    """The places of the cells that name levels of the same stresses, if there are several."""
    kinds = {i: [unit.kind for _, unit in levels_in(cell)] for i, cell in enumerate(row)}
    places = [i for i in kinds if kinds[i]]
    return places if len(places) > 1 and all(kinds[i] == kinds[places[0]] for i in places) else []
