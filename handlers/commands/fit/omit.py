"""Leaves out the levels that `omit` names."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.life.arrays import Flags
from handlers.data.life.data import LifeData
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


def without_levels(data: LifeData, omit: str) -> LifeData:
    """`150+175` names two levels, and `85/35` the one where two stresses have these values."""
    if omit.lower() in ("", "none"):
        return data
    gone = np.zeros(len(data.count), dtype=bool)
    for level in several(omit):
        rows = _rows_of(data, stresses_in(level))
        if not rows.any():
            raise UserError(
                Problem(f"omit={excerpt(level)} is no level here. {_levels(data)}", "omit")
            )
        gone |= rows
    if gone.all():
        raise UserError(Problem(f"omit={excerpt(omit)} leaves no data. Keep a level.", "omit"))
    units, failures = data.count[gone].sum(), data.count[gone & np.isfinite(data.end)].sum()
    note = (
        f"Left out by omit={excerpt(omit)}: {figures.counted(int(units), 'unit')}, "
        f"of which {failures:,} failed."
    )
    return replace(data.rows(~gone), notes=(*data.notes, note))


def _rows_of(data: LifeData, values: list[str]) -> Flags:
    rows = np.ones(len(data.count), dtype=bool)
    for index, text in enumerate(values):
        found = [(i, at) for i, c in enumerate(data.stresses) if (at := _rows_at(c, text)).any()]
        if len(found) > 1 and len(values) == len(data.stresses):
            found = [(i, at) for i, at in found if i == index]
        if len(found) > 1:
            headers = figures.listed([quoted(data.stresses[i].header) for i, _ in found])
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


def _levels(data: LifeData) -> str:
    sentences = []
    for column in data.stresses:
        levels = np.unique(column.values) * (100 if column.kind == "humidity" else 1)
        shown = [figures.typed(level, digits=6) for level in levels[:_MOST_LISTED]]
        shown += ["more"] * (len(levels) > _MOST_LISTED)
        sentences.append(f"{quoted(column.header)} has {figures.listed(shown)}.")
    return " ".join(sentences) or "The data has no stress column."
