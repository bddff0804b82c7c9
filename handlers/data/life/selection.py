"""The columns that sort units, by failure mode, group or profile, and the rows that are kept."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Literal, Self

import numpy as np

from engine.life.arrays import Flags
from handlers.data.life.hints import Hints
from handlers.data.life.status import SURVIVED
from handlers.data.table.cells import MISSING, among, is_value
from handlers.data.table.grid import Texts
from handlers.data.table.headings import words_of
from handlers.data.table.naming import named_column
from handlers.data.table.table import Column, Table
from handlers.grammar.steps import StepProfile
from handlers.reply.errors import UserError

Sorting = Literal["modes", "groups", "steps"]
"""By the key that asks for the analysis."""

_HEADERS: dict[Sorting, re.Pattern[str]] = {
    "steps": re.compile(r"\b(?:profile|pattern|schedule)\b"),
    "modes": re.compile(r"\b(?:modes?|cause|mechanism|(?:failure|fault|defect) (?:type|code))\b"),
    "groups": re.compile(
        r"\b(?:group|supplier|vendor|manufacturer|lot|batch|design|material|version|revision|"
        r"variant|process|method|subset)\b"
    ),
}
_NO_PROFILE = [*MISSING, "none", "constant", "const"]


@dataclass(frozen=True)
class Selection:
    """The text of the keys that name columns or rows. `none` takes one back."""

    modes: str = ""
    groups: str = ""
    only: str = ""
    steps: str = ""

    @classmethod
    def of(cls, given: Mapping[str, str]) -> Self:
        texts = (given.get(key.name, "") for key in fields(cls))
        return cls(*("" if text.lower() == "none" else text for text in texts))


def take_named(
    table: Table, selection: Selection, hints: Hints
) -> tuple[Table, dict[Sorting, Column]]:
    """Takes out the columns that `modes` and `groups` name, so that they get no other role."""
    names: dict[Sorting, str] = {"modes": selection.modes, "groups": selection.groups}
    named = {key: named_column(table.columns, key, name) for key, name in names.items() if name}
    rest = [column for column in table.columns if column not in named.values()]
    if not rest:
        raise UserError("That leaves no column for the times. Name another.")
    if (modes := named.get("modes")) and not (hints.statuscol or hints.stopped):
        others = [c for c in rest if c.heading.role in ("status", "start") or _has_survivors(c)]
        blank = mode_names(modes) == ""
        if blank.any() and not others:
            status = np.where(blank, "S", "F").astype(modes.cells.dtype)
            rest.append(Column(modes.number, "Status", status))
            note = f"Read the units with no failure mode in {modes} as survivors."
            table = replace(table, notes=(*table.notes, note))
    return replace(table, columns=rest), named


def _says_survived(cells: Texts) -> Flags:
    # A single letter, such as C, is as likely the name of a mode.
    words = [w for w in np.unique(cells) if words_of(w) in SURVIVED and (len(w) > 1 or w in "Ss")]
    return among(cells, [word.lower() for word in words])


def _has_survivors(column: Column) -> bool:
    return any(words_of(cell) in SURVIVED or cell.endswith("+") for cell in column.sample)


def take_profile_column(table: Table, profiles: Sequence[StepProfile]) -> tuple[Table, Column]:
    """The name of each row's profile, which is empty where it ran at its own constant stress.

    The stresses of the other rows are filled with a value that can be read, and is not used.
    """
    names = [profile.name.lower() for profile in profiles if profile.name]
    stresses = [c for c in table.columns if c.heading.role == "stress"]
    headed = [c for c in table.columns if _HEADERS["steps"].search(words_of(c.header))]
    holding = [
        c for c in table.columns if among(c.cells, [n for n in names if not is_value(n)]).any()
    ]
    column = next(iter([c for c in holding if c in headed] or headed or holding), None)
    blank = np.zeros(len(table.rows), table.columns[0].cells.dtype)
    if column is None:
        unset = np.any([among(c.cells, MISSING) for c in stresses] or [blank != ""], axis=0)
        follows = unset if unset.any() else blank == ""
        labels = Column(0, "", np.where(follows, "profile", blank))
    else:
        # ALTA writes a profile's name in the stress column, among the constant stresses.
        is_shared = column in stresses and column not in headed
        constant = among(column.cells, _NO_PROFILE)
        if is_shared:
            constant |= np.array([is_value(cell) for cell in column.cells])
        follows, labels = ~constant, replace(column, cells=np.where(constant, blank, column.cells))
        if not is_shared:
            stresses = [c for c in stresses if c is not column]
    columns, notes = [], list(table.notes)
    for each in table.columns:
        if each in stresses and not follows.all():
            columns.append(
                replace(each, cells=np.where(follows, each.cells[~follows][0], each.cells))
            )
        elif each in stresses and each is not column and each.sample:
            notes.append(f"Not used: {each}, as every unit follows a profile.")
        elif each is not column and each not in stresses:
            columns.append(each)
    return Table(table.rows, columns, table.separator, tuple(notes)), labels


def likely_sortings(unused: Sequence[Column]) -> dict[Sorting, Column]:
    """The columns whose headers say that they sort the units, and that do."""
    found: dict[Sorting, Column] = {}
    for column in unused:
        words = words_of(column.header)
        key = next((key for key, header in _HEADERS.items() if header.search(words)), None)
        if key and len({cell.lower() for cell in column.sample}) > (key != "steps"):
            found.setdefault(key, column)
    return found


def mode_names(column: Column) -> Texts:
    """With an empty cell wherever it names no mode."""
    none = (
        among(column.cells, [*MISSING, "none"])
        | (column.cells == "0")
        | _says_survived(column.cells)
    )
    return np.where(none, np.zeros_like(column.cells), column.cells)
