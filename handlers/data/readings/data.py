"""Readings once they have been read, whatever their layout was."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from engine.life.arrays import Flags, Floats, Indices
from handlers.data.table.grid import Texts
from handlers.data.table.log import quoted
from handlers.data.table.stress_values import StressColumn
from handlers.reply.answer import Caution


@dataclass(frozen=True)
class ReadingData:
    """A row for each reading. A unit has one stress, which its reading at time 0 shares."""

    rows: NDArray[np.int64]
    """As a spreadsheet numbers them."""
    unit: Indices
    """Numbered from 0, with no gaps."""
    names: Texts
    """Of each reading's unit, as the file has it. Empty where it names none."""
    time: Floats
    value: Floats
    stresses: tuple[StressColumn, ...]
    time_unit: str | None
    value_header: str
    value_unit: str
    notes: tuple[str, ...] = ()
    """How the file was read and what was left out: the reply must show them."""
    warnings: tuple[Caution, ...] = ()

    def where(self, which: Flags) -> Self:
        return replace(
            self,
            rows=self.rows[which],
            unit=np.unique(self.unit[which], return_inverse=True)[1],
            names=self.names[which],
            time=self.time[which],
            value=self.value[which],
            stresses=tuple(replace(each, values=each.values[which]) for each in self.stresses),
        )

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))

    def of_units_with(self, which: Flags) -> Flags:
        """All the readings of the units that have one of these."""
        return np.isin(self.unit, self.unit[which])

    def unit_names(self, which: Flags) -> list[str]:
        """Each with its first row among these readings, as names may repeat."""
        firsts = np.flatnonzero(which)[np.unique(self.unit[which], return_index=True)[1]]
        return [
            f"{quoted(name)} (row {row})" if name else f"row {row}"
            for name, row in zip(self.names[firsts], self.rows[firsts], strict=True)
        ]

    @property
    def units(self) -> int:
        return int(self.unit.max(initial=-1)) + 1

    @property
    def is_repeated(self) -> bool:
        return self.units < len(self.unit)
