"""The shapes of a drift: each makes g(value) a straight line in h(time)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.life.arrays import Flags, Floats


@dataclass(frozen=True)
class Path:
    """g is the value itself, or ln(sign · (value − origin)). Each method also takes a float.

    >>> float(PATHS["exp-sqrt"].g(1.0)), float(PATHS["exp-sqrt"].h(9.0))
    (0.0, 3.0)
    """

    name: str
    takes_log: bool
    time_power: float
    """h is time to this power. 0 stands for ln(time)."""
    sign: float = 1.0
    origin: float = 0.0

    def g(self, value: Any) -> Any:
        return self.sign * np.log(self.sign * (value - self.origin)) if self.takes_log else value

    def value(self, g: Any) -> Any:
        """The inverse of g. Both rise, whatever the sign."""
        return self.origin + self.sign * np.exp(self.sign * g) if self.takes_log else g

    def h(self, time: Any) -> Any:
        return time**self.time_power if self.time_power else np.log(time)

    def log_time(self, h: Any) -> Any:
        """ln of the inverse of h, which is −∞ for an h that no time has."""
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(h, 0)) / self.time_power if self.time_power else h

    def takes_time(self, time: Floats) -> Flags:
        return (time > 0) | bool(self.time_power)

    def takes_value(self, value: Any) -> Any:
        return (self.sign * (value - self.origin) > 0) | (not self.takes_log)

    def log_jacobian(self, value: Floats) -> float:
        """What turns a log-likelihood of the g's into one of the raw values."""
        return -self.sign * float(self.g(value).sum()) if self.takes_log else 0.0


PATHS = {
    path.name: path
    for path in (
        Path("linear", takes_log=False, time_power=1),
        Path("sqrt", takes_log=False, time_power=0.5),
        Path("log", takes_log=False, time_power=0),
        Path("exponential", takes_log=True, time_power=1),
        Path("exp-sqrt", takes_log=True, time_power=0.5),
        Path("power", takes_log=True, time_power=0),
    )
}
