"""Life data once it has been read, whatever its layout was."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from engine.life.arrays import Flags, Floats
from handlers.data.life.selection import Sorting
from handlers.data.table.stress_values import StressColumn
from handlers.data.table.table import Column
from handlers.grammar.steps import StepProfile
from handlers.reply.answer import Caution


@dataclass(frozen=True)
class LifeData:
    """Units and their lives. In each row, `count` units failed after `start` and by `end`.

    An exact failure has `start == end`, a survivor an infinite `end`, and a unit that had failed
    by the first readout a `start` of 0. Identical rows are not merged.
    """

    start: Floats
    end: Floats
    count: NDArray[np.int64]
    stresses: tuple[StressColumn, ...] = ()
    time_unit: str | None = None
    notes: tuple[str, ...] = ()
    """How the file was read and what was left out: the reply must show them."""
    warnings: tuple[Caution, ...] = ()
    labels: Mapping[Sorting, Column] = field(default_factory=dict)
    """The columns that sort the units: those that were named, or else those that seem to."""
    profiles: tuple[StepProfile, ...] = ()

    def rows(self, which: Flags) -> Self:
        return replace(
            self,
            start=self.start[which],
            end=self.end[which],
            count=self.count[which],
            stresses=tuple(replace(each, values=each.values[which]) for each in self.stresses),
            labels={
                key: replace(each, cells=each.cells[which]) for key, each in self.labels.items()
            },
        )

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[np.isfinite(self.end)].sum())
