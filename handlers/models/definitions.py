"""The parts that a law is defined from."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from engine.laws import Transform
from handlers.grammar.quantities import Kind
from handlers.grammar.units import StressKind
from handlers.reply.chart import Scale


@dataclass(frozen=True, eq=False)
class Stress:
    """What a law acts on. Its keys are `prefix` with `use` or `stress`.

    A test value lies in (`lowest`, `highest`].
    """

    name: str
    prefix: str
    kind: Kind
    unit: str = ""
    """The unit that values are held in. Empty where the user chooses, or for a fraction."""
    phrase: str = "{}"
    """How a value reads in a sentence, after "at"."""
    lowest: float = 0
    highest: float = math.inf
    columns: tuple[StressKind, ...] = ("other",)
    """The kinds of column that can hold it in a file, best first."""
    header: str = ""
    """A pattern that its column's header must match, where the kind does not tell."""
    hints: tuple[str, str] = ("", "")
    """For its value in use and in the test. If empty, the kind's hint serves."""

    @property
    def use_key(self) -> str:
        return f"{self.prefix}use"

    @property
    def test_key(self) -> str:
        return f"{self.prefix}stress"


@dataclass(frozen=True, eq=False)
class Constant:
    """A law's constant. `to_coefficient` serves one that is not itself the coefficient."""

    key: str
    title: str
    kind: Kind
    default: float | None = None
    to_coefficient: Callable[[float], float] = float
    from_coefficient: Callable[[float], float] = float
    unit: str = ""
    hint: str = ""

    @property
    def symbol(self) -> str:
        """As it is written in a sentence."""
        return "Ea" if self.key == "ea" else self.key


@dataclass(frozen=True, eq=False)
class LawTerm:
    """A term of a law. `formula` is its factor of the AF, in `{constant}`, `{use}`, `{test}`."""

    constant: Constant
    stress: Stress
    transform: Transform
    formula: str
    scale: Scale = "log"
    """The axis on which log life is a straight line."""
    synonym: bool = False
    """The same term under other keys, which a form need not offer as well."""

    @property
    def keys(self) -> tuple[str, str, str]:
        return self.constant.key, self.stress.use_key, self.stress.test_key


@dataclass(frozen=True)
class Fill:
    """Keys that a word such as `solder=sac` or `mechanism=` stands for, and their source."""

    source: str
    keys: Mapping[str, str]
    model: str = ""
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Law:
    """An acceleration law. Each entry of `terms` lists alternatives, and the keys choose one."""

    name: str
    title: str
    about: str
    terms: tuple[tuple[LawTerm, ...], ...]
    example: str
    counts_cycles: bool = False
    options: Mapping[str, Mapping[str, Fill]] = field(default_factory=dict)
