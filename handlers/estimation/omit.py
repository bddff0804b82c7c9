"""Leaves out the levels that `omit` names."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.life.arrays import Flags
from handlers.data.table.log import quoted
from handlers.data.table.naming import several
from handlers.data.table.stress_values import StressColumn
from handlers.grammar import quantities as kinds
from handlers.grammar.at_words import stresses_in
from handlers.grammar.numbers import unit_of
from handlers.grammar.units import read_measured
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError, excerpt

_MOST_LISTED = 8


def omitted_rows(stresses: Sequence[StressColumn], omit: str) -> Flags | None:
    """`150+175` names two levels, and `85/35` the one where two stresses have these values."""
    if omit.lower() in ("", "none"):
        return None
    each = []
    for level in several(omit):
        each.append(_rows_of(stresses, stresses_in(level)))
        if not each[-1].any():
            text = f"omit={excerpt(level)} is no level here. {_levels(stresses)}"
            raise UserError(Problem(text, "omit"))
    gone = np.asarray(np.any(each, axis=0))
    if each and gone.all():
        raise UserError(Problem(f"omit={excerpt(omit)} leaves no data. Keep a level.", "omit"))
    return gone if each else None


def _rows_of(stresses: Sequence[StressColumn], values: list[str]) -> Flags:
    rows = np.full(len(stresses[0].values) if stresses else 1, bool(stresses))
    for index, text in enumerate(values):
        found = [(i, at) for i, c in enumerate(stresses) if (at := _rows_at(c, text)).any()]
        if len(found) > 1 and len(values) == len(stresses):
            found = [(i, at) for i, at in found if i == index]
        if len(found) > 1:
            headers = figures.listed([quoted(stresses[i].header) for i, _ in found])
            fix = f"Add its unit, as in {text}C or {text}V."
            raise UserError(Problem(f"omit={text} is a level of {headers}. {fix}", "omit"))
        rows &= found[0][1] if found else False
    return rows


def _rows_at(column: StressColumn, text: str) -> Flags:
    """A bare temperature that is no level in °C may be one as the file wrote it, in K or °F."""
    bare_temperature = column.kind == "temperature" and not unit_of(text)
    for spelling in (text, f"{text}K", f"{text}F") if bare_temperature else (text,):
        with suppress(ValueError):
            # Replies show a temperature to two decimals, and any other stress to six digits.
            slack = 0.005 if column.unit == "°C" else 0
            rows = np.isclose(column.values, _value(column, spelling), rtol=5e-6, atol=slack)
            if rows.any():
                return rows
    return np.zeros(len(column.values), dtype=bool)


def _value(column: StressColumn, text: str) -> float:
    if text == "0":
        return 0.0
    kind = {"temperature": kinds.TEMPERATURE, "humidity": kinds.HUMIDITY, "swing": kinds.SWING}
    if column.kind in kind:
        return float(kind[column.kind].read(text))
    measured = read_measured(text)
    if measured.unit.upper() in ("C", "F", "%"):
        return measured.to(column.unit or "V")
    return measured.to(column.unit) if measured.unit and column.unit else measured.value


def _levels(stresses: Sequence[StressColumn]) -> str:
    sentences = []
    for column in stresses:
        levels = np.unique(column.values) * (100 if column.kind == "humidity" else 1)
        shown = [figures.typed(level, digits=6) for level in levels[:_MOST_LISTED]]
        shown += ["more"] * (len(levels) > _MOST_LISTED)
        sentences.append(f"{quoted(column.header)} has {figures.listed(shown)}.")
    return " ".join(sentences) or "The data has no stress column."
