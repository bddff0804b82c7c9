"""Reads the data, and finds the model from its columns where the command names none."""

from collections.abc import Mapping
from functools import lru_cache

from handlers.commands.fit.readings import pointing_to_degradation
from handlers.data.life.data import LifeData
from handlers.data.life.hints import Hints
from handlers.data.life.read import read_life_data
from handlers.data.life.selection import Selection
from handlers.estimation.inference import expected_kinds, typed_hints, usual_laws
from handlers.grammar.numbers import unit_of
from handlers.grammar.statement import Token
from handlers.grammar.units import StressKind, stress_unit
from handlers.reply.errors import Problem, UserError
from handlers.reply.records import DataFile


def read(
    file: DataFile, hints: Hints, keys: Mapping[str, object], selection: Selection
) -> LifeData:
    if selection.modes and selection.groups:
        text = "modes and groups do not combine. Fit each group's modes, as with only=Supplier:A."
        raise UserError(Problem(text, "groups"))
    return _read(file, hints.model_dump_json(), expected_kinds(keys), selection)


@lru_cache(maxsize=1)  # The model, the answer and the charts each need the same file.
def _read(
    file: DataFile, hints: str, expected: tuple[StressKind, ...], selection: Selection
) -> LifeData:
    return read_life_data(file, Hints.model_validate_json(hints), expected, selection)


def model_for(given: Mapping[str, str], file: DataFile) -> str:
    hints = typed_hints(Hints, given)
    if hints is None:
        return ""
    with pointing_to_degradation(file, [Token(*pair) for pair in given.items()]):
        data = read(file, hints, given, Selection.of(given))
    return usual_laws(given, data.stresses, _stepped_kinds(data, expected_kinds(given)))


def _stepped_kinds(data: LifeData, named: tuple[StressKind, ...]) -> list[StressKind]:
    """By the headers or the units of the profiles. The use stresses tell what bare numbers are."""
    if not data.profiles:
        return []
    profile = data.profiles[0]
    units = (stress_unit(unit_of(text)) for text in profile.segments[0].last)
    kinds = profile.kinds or [unit.kind if unit else "other" for unit in units]
    return [kind for kind in kinds if kind != "other" or not named]
