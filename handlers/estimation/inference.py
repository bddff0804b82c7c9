"""Finds the model from a file's columns, where the command names none."""

from collections.abc import Container, Mapping, Sequence
from typing import TypeVar

from pydantic import ValidationError

from handlers.data.table.hints import TableHints
from handlers.data.table.log import listed, quoted
from handlers.data.table.stress_values import StressColumn
from handlers.estimation.columns import varies
from handlers.grammar.statement import Token
from handlers.grammar.units import StressKind
from handlers.models.laws import STRESSES
from handlers.reply.errors import Choice, Problem, UserError
from handlers.requests.arguments import NO_MODEL

_KIND_OF_KEY = {stress.use_key: stress.columns[0] for stress in STRESSES if not stress.header}

HintsT = TypeVar("HintsT", bound=TableHints)


def expected_kinds(keys: Container[str]) -> tuple[StressKind, ...]:
    """The stresses whose use values are given. They tell what a column with no header holds."""
    return tuple(kind for key, kind in _KIND_OF_KEY.items() if key in keys)


def typed_hints(hints: type[HintsT], given: Mapping[str, str]) -> HintsT | None:
    """None where one is wrong, which reading the keys will report."""
    typed = {key: given[key] for key in hints.model_fields if given.get(key)}
    chosen = {key: typed[key].lower() for key in ("layout", "decimal", "badrows") if key in typed}
    try:
        return hints.model_validate(typed | chosen)
    except ValidationError:
        return None


def usual_laws(
    given: Mapping[str, str], stresses: Sequence[StressColumn], otherwise: Sequence[StressKind] = ()
) -> str:
    """A law for each stress that varies in the data, or whose use value is given."""
    named = set(expected_kinds(given))
    columns = [column for column in stresses if varies(column) or column.kind in named]
    kinds = [column.kind for column in columns] or list(otherwise)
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
