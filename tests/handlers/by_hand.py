"""Every law worked by hand, apart from the engine."""

from datetime import UTC, datetime
from math import exp
from typing import NamedTuple

from handlers.reply.records import Record
from tests.ask import answer


def heat(ea, use, test):
    return exp(ea / 8.617333262e-5 * (1 / (use + 273.15) - 1 / (test + 273.15)))


class Case(NamedTuple):
    """`use` and `test` are by stress prefix, in the model's order."""

    constants: str
    use: dict
    test: dict
    af: float

    @property
    def counts_cycles(self):
        return "dt" in self.use

    def keys(self, *left_out):
        pairs = {f"{k}use": v for k, v in self.use.items()}
        pairs |= {f"{k}stress": v for k, v in self.test.items()}
        return " ".join(
            [self.constants, *(f"{k}={v}" for k, v in pairs.items() if k not in left_out)]
        )


HOT = heat(0.7, 40, 110)
T_USE, T_TEST = {"t": 40}, {"t": 110}
CASES = [
    Case("arrhenius ea=0.7", T_USE, T_TEST, HOT),
    Case("power n=3", {"s": 16}, {"s": 48}, 27),
    Case("ipl n=3", {"v": 16}, {"v": 48}, 27),
    Case("peck ea=0.7 m=3", T_USE | {"rh": 0.4}, T_TEST | {"rh": 0.8}, HOT * 8),
    Case("lawson ea=0.7 b=5e-4", T_USE | {"rh": 0.4}, T_TEST | {"rh": 0.8}, HOT * exp(2.4)),
    Case("eyring ea=0.7", T_USE, T_TEST, HOT * 383.15 / 313.15),
    Case("eyring ea=0.7 tpower=2 c=0.01", T_USE, T_TEST, HOT * (383.15 / 313.15) ** 2 * exp(-0.7)),
    Case("voltage gamma=2", {"v": 3}, {"v": 4.5}, exp(3)),
    Case("q10 q10=3", {"t": 25}, {"t": 55}, 27),
    Case("q10 doubling=8", {"t": 25}, {"t": 57}, 16),
    Case("black ea=0.7 n=2", T_USE | {"j": 2}, T_TEST | {"j": 6}, HOT * 9),
    Case("coffin-manson n=2", {"dt": 40}, {"dt": 160}, 16),
    Case(
        "norris-landzberg n=2 m=1/3 ea=0.7",
        {"dt": 40, "t": 40, "f": 3},
        {"dt": 160, "t": 110, "f": 24},
        16 * HOT / 2,
    ),
    Case(
        "norris-landzberg n=2 m=0.5 ea=0.7",
        {"dt": 40, "t": 40, "dwell": 8},
        {"dt": 160, "t": 110, "dwell": 0.5},
        16 * HOT / 4,
    ),
    Case("vibration n=4", {"g": 1.5}, {"g": 3}, 16),
    Case("arrhenius+voltage ea=0.7 gamma=2", T_USE | {"v": 3}, T_TEST | {"v": 4}, HOT * exp(2)),
    Case("mlcc ea=0.7 n=3", T_USE | {"v": 10}, T_TEST | {"v": 20}, HOT * 8),
    Case(
        "thb ea=0.7 m=3 n=1",
        T_USE | {"rh": 0.4, "v": 3},
        T_TEST | {"rh": 0.8, "v": 6},
        HOT * 16,
    ),
]


def saved(text):
    return Record(1, answer(text), "U1", "Engineer", "C1", datetime(2026, 1, 1, tzinfo=UTC), "1")
