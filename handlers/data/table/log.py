"""What the reader must tell the user: how it read the file, and each row that it left out."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from engine.life.arrays import Flags
from handlers.data.table.grid import Texts
from handlers.reply import figures
from handlers.reply.answer import Caution
from handlers.reply.errors import Choice, Problem, UserError, excerpt

_MOST_RUNS = 8


def named(rows: NDArray[np.int64]) -> str:
    """
    >>> named(np.array([4, 7, 8, 9]))
    'rows 4 and 7–9'
    """
    rows = np.unique(rows)
    firsts = rows[np.r_[True, np.diff(rows) > 1]][:_MOST_RUNS]
    lasts = rows[np.r_[np.diff(rows) > 1, True]][:_MOST_RUNS]
    runs = [f"{a}" if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True)]
    if more := int((rows > lasts[-1]).sum()):
        runs.append(f"{more:,} more")
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(runs)}"


def listed(items: list[str], last: str = "and") -> str:
    """Cut short, as a file may have any number of columns or values."""
    if len(items) > 10:
        items = [*items[:9], f"{len(items) - 9:,} more"]
    return figures.listed([excerpt(item, 100) for item in items], last)


def quoted(text: str) -> str:
    return f"“{excerpt(text)}”"


@dataclass
class Log:
    """A row is kept until it is omitted or rejected, and only its first fault is reported."""

    rows: NDArray[np.int64]
    notes: list[str] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    kept: Flags = field(init=False)

    def __post_init__(self) -> None:
        self.kept = np.ones(len(self.rows), dtype=bool)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def omit(self, which: Flags, reason: str) -> None:
        """Leaves out rows that say nothing about any unit's life."""
        if (which := which & self.kept).any():
            self.kept &= ~which
            self.note(f"Left out {named(self.rows[which])}: {reason}.")

    def reject(self, which: Flags, fault: str, cells: Texts | None = None) -> None:
        """Marks rows that cannot be read. The first of their `cells` is quoted."""
        if (which := which & self.kept).any():
            self.kept &= ~which
            example = "" if cells is None else f" ({quoted(cells[which.argmax()])})"
            self.faults.append(f"{named(self.rows[which])}: {fault}{example}.")

    def settle(self, *, skip: bool) -> None:
        """Rejected rows stop the reading, unless the user has agreed to lose them."""
        faults = [fault[0].upper() + fault[1:] for fault in self.faults]
        if not self.kept.any():
            raise UserError(*faults, *([] if faults else self.notes), "No row is left to read.")
        if faults and not skip:
            fix = "Correct them and send the data again, or add badrows=skip to leave them out."
            raise UserError(
                *faults, Problem(fix, "badrows"), choices=[Choice("Leave them out", "badrows=skip")]
            )
        self.notes += [f"Left out {fault}" for fault in self.faults]
