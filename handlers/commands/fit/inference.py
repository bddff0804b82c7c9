"""Reads the data, and finds the model from its columns where the command names none."""

from collections.abc import Mapping
from functools import lru_cache

from pydantic import ValidationError

from handlers.data.life.data import LifeData
from handlers.data.life.hints import Hints
from handlers.data.life.read import read_life_data
from handlers.data.life.selection import Selection
from handlers.data.table.log import listed, quoted
from handlers.data.table.stress_values import StressColumn
from handlers.grammar.numbers import unit_of
from handlers.grammar.statement import Token
from handlers.grammar.units import StressKind, stress_unit
from handlers.models.laws import STRESSES
from handlers.reply.errors import Choice, Problem, UserError
from handlers.reply.records import DataFile
from handlers.requests.arguments import NO_MODEL

_KIND_OF_KEY = {stress.use_key: stress.columns[0] for stress in STRESSES if not stress.header}


def read(
    file: DataFile, hints: Hints, keys: Mapping[str, object], selection: Selection
) -> LifeData:
    """The use stresses among `keys` tell what a column with no header holds."""
    if selection.modes and selection.groups:
        text = "modes and groups do not combine. Fit each group's modes, as with only=Supplier:A."
        raise UserError(Problem(text, "groups"))
    expected = tuple(kind for key, kind in _KIND_OF_KEY.items() if key in keys)
    return _read(file, hints.model_dump_json(), expected, selection)


@lru_cache(maxsize=1)  # The model, the answer and the charts each need the same file.
def _read(
    file: DataFile, hints: str, expected: tuple[StressKind, ...], selection: Selection
) -> LifeData:
    return read_life_data(file, Hints.model_validate_json(hints), expected, selection)


def varies(column: StressColumn) -> bool:
    return bool(column.values.min() < column.values.max())


def model_for(given: Mapping[str, str], file: DataFile) -> str:
    """The usual law for each stress that varies in the data, or whose use value is given."""
    typed = {key: given[key] for key in Hints.model_fields if given.get(key)}
    chosen = {key: typed[key].lower() for key in ("layout", "decimal", "badrows") if key in typed}
    try:
        hints = Hints.model_validate(typed | chosen)
    except ValidationError:
        return ""  # Reading the keys reports it.
    named = {kind for key, kind in _KIND_OF_KEY.items() if key in given}
    data = read(file, hints, given, Selection.of(given))
    columns = [column for column in data.stresses if varies(column) or column.kind in named]
    kinds = [column.kind for column in columns] or _stepped_kinds(data, named)
    # A stress that the file lacks still gets its law, so that the error can name the column.
    stand_ins = {"other": set(kinds) - {"temperature"}, "voltage": {"other"} & set(kinds)}
    kinds += [kind for kind in sorted(named) if kind not in kinds and not stand_ins.get(kind)]

    laws = [_law(kind, given, kinds) for kind in kinds if kind != "temperature"]
    if "dwelluse" in given or "solder" in given or {"swing", "temperature", "other"} == set(kinds):
        return "norris-landzberg"
    if "temperature" in kinds and not {"peck", "black"} & set(laws):
        laws.insert(0, _thermal_law(given))
    if len(set(laws)) < len(laws):
        raise _which_stress(columns)
    return "+".join(sorted(laws, key=lambda law: law in ("power", "voltage"))) or NO_MODEL


def _stepped_kinds(data: LifeData, named: set[StressKind]) -> list[StressKind]:
    """By the headers or the units of the profiles. The use stresses tell what bare numbers are."""
    if not data.profiles:
        return []
    profile = data.profiles[0]
    units = (stress_unit(unit_of(text)) for text in profile.segments[0].last)
    kinds = profile.kinds or [unit.kind if unit else "other" for unit in units]
    return [kind for kind in kinds if kind != "other" or not named]


def _thermal_law(given: Mapping[str, str]) -> str:
    if "q10" in given or "doubling" in given:
        return "q10"
    return "eyring" if "tpower" in given or "c" in given else "arrhenius"


def _law(kind: StressKind, given: Mapping[str, str], kinds: list[StressKind]) -> str:
    with_heat = "temperature" in kinds
    if kind == "humidity" and with_heat and ("rhuse" in given or "suse" not in given):
        return "peck"
    if "gamma" in given and kind in ("voltage", "other"):
        return "voltage"
    if "suse" in given:
        return "power"
    if kind == "current" and with_heat:
        return "black"
    return {"swing": "coffin-manson", "vibration": "vibration"}.get(kind, "power")


def _which_stress(columns: list[StressColumn]) -> UserError:
    heat = [column.header for column in columns if column.kind == "temperature"]
    rivals = [column.header for column in columns if column.kind != "temperature"]
    keys = [str(Token("stresscol", "+".join([*heat, rival]))) for rival in rivals]
    text = (
        f"{listed([quoted(rival) for rival in rivals])} all vary, and a model has one power law. "
        f"Name a model with a law for each, such as voltage+power, or add {listed(keys, 'or')}."
    )
    choices = [Choice(f"Fit {rival}"[:60], key) for rival, key in zip(rivals, keys, strict=True)]
    return UserError(Problem(text, "model"), choices=choices)
