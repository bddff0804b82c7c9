"""Life data once it has been read, whatever its layout was."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from handlers.reply.answer import Caution

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
StressKind = Literal["temperature", "humidity", "voltage", "current", "swing", "vibration", "other"]

HOURS_PER = {
    "s": 1 / 3600,
    "min": 1 / 60,
    "h": 1.0,
    "d": 24.0,
    "w": 168.0,
    "mo": 730.0,
    "y": 8760.0,
}
"""The time units that measure time. The others are `cycles`, `km` and `miles`."""


@dataclass(frozen=True)
class Stress:
    """A stress column, with a value for each row. It may hold one level only.

    A temperature or a swing is in °C, and a humidity is a fraction. Any other stress is in the
    file's own `unit`, such as `kV`, which is empty where the file names none.
    """

    header: str
    kind: StressKind
    unit: str
    values: Floats


@dataclass(frozen=True)
class LifeData:
    """In each row, `count` units (1 or more) failed after `start` and no later than `end`.

    An exact failure has `start == end`, a survivor an infinite `end`, and a unit that had failed
    by the first readout a `start` of 0. Identical rows are not merged.
    """

    start: Floats
    end: Floats
    count: NDArray[np.int64]
    stresses: tuple[Stress, ...] = ()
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
