"""Life data once it has been read, whatever its layout was."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.life.arrays import Floats
from handlers.data.table.stress_values import StressColumn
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

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[np.isfinite(self.end)].sum())
