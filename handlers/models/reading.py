"""Which of a model's keys a command takes, and reading their values into a Model."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from pydantic_core import CoreSchema, core_schema

from handlers.grammar import quantities as kinds
from handlers.grammar.fitted import read_fitted
from handlers.grammar.numbers import read_number, unit_of
from handlers.grammar.statement import Token
from handlers.models.definitions import Constant, Fill, Stress
from handlers.models.keys import Key
from handlers.models.laws import FREQUENCY
from handlers.models.model import Model
from handlers.models.spec import ModelSpec
from handlers.reply.answer import ASSUMED, Input
from handlers.reply.errors import Problem, excerpt
from handlers.reply.records import DataFile

Need = Literal["required", "optional", "unused"]

_AF = "Field hours for each test hour, such as 50."
_NOT_IN_DATA = "For a test at one level, if the file does not give it."
_SPREAD = re.compile(r"±|\+/?-")


@dataclass(frozen=True)
class ModelKeys:
    """`Annotated` metadata for a request's `model` field."""

    constants: Need = "required"
    use: Need = "required"
    test: Need | Literal["if-not-in-data"] = "required"
    af: Literal["stands-in", "also-a-target", "unused"] = "stands-in"
    optional: bool = False
    """Whether the command runs with no model at all, which `none` also asks for."""
    infer: Callable[[Mapping[str, str], DataFile], str] | None = None
    """For a command that takes data: the model's name, from the keys given and the columns."""

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        return core_schema.any_schema()


@lru_cache(maxsize=512)
def keys_of(spec: ModelSpec, takes: ModelKeys) -> dict[str, Key]:
    keys = [
        Key(name, name.capitalize(), choices=tuple(fills), about="Fills the constants.")
        for name, fills in spec.options.items()
    ]
    if takes.constants != "unused":
        needed = takes.constants == "required"
        keys += [
            Key(c.key, c.title, c.kind, needed and c.default is None, c.default, about=c.hint)
            for c in spec.constants
        ]
    for stress in spec.stresses:
        sides = [(stress.use_key, "Use", takes.use), (stress.test_key, "Test", takes.test)]
        keys += [
            Key(key, f"{side} {stress.name}", stress.kind, need == "required", about=hint)
            if need != "if-not-in-data"
            else Key(key, f"{side} {stress.name}", stress.kind, about=_NOT_IN_DATA, advanced=True)
            for (key, side, need), hint in zip(sides, stress.hints, strict=True)
            if need != "unused"
        ]
    if spec.counts_cycles and FREQUENCY not in spec.stresses:
        hint = "Turns cycles into years. Such as 2."
        keys.append(Key(FREQUENCY.use_key, "Cycles a day in use", FREQUENCY.kind, about=hint))
    if takes.af == "also-a-target" and spec.laws:
        keys.append(
            Key("af", "Acceleration factor to reach", kinds.AMOUNT, about=_AF, advanced=True)
        )
    elif takes.af != "unused" and not spec.laws:
        keys.append(Key("af", "Acceleration factor", kinds.AMOUNT, about=_AF))
    return {key.name: key for key in keys}


def read_model(
    spec: ModelSpec, takes: ModelKeys, given: Mapping[str, Token], fills: Mapping[str, Fill]
) -> tuple[Model, list[Problem]]:
    """`fills` holds, for each key that a reference entry filled, that entry."""
    reader = _Reader(spec)
    for key in keys_of(spec, takes).values():
        token = given.get(key.name)
        if token is None:
            reader.assume(key)
            continue
        try:
            reader.read(key, token)
        except ValueError as error:
            reader.problems.append(Problem(f"{token.key}={excerpt(token.value)} {error}", key.name))
    ranges = {
        key: fill.ranges[key]
        for key, fill in fills.items()
        if key in fill.ranges and key in reader.values
    }
    model = Model(
        spec,
        reader.values,
        reader.units,
        ranges | reader.ranges,
        tuple(reader.inputs),
        frozenset(fills),
    )
    return model, reader.problems


class _Reader:
    def __init__(self, spec: ModelSpec) -> None:
        self.constants = {constant.key: constant for constant in spec.constants}
        self.stresses = {key: s for s in spec.stresses for key in (s.use_key, s.test_key)}
        self.values: dict[str, float] = {}
        self.units: dict[str, str] = {}
        self.ranges: dict[str, tuple[float, float]] = {}
        self.inputs: list[Input] = []
        self.problems: list[Problem] = []

    def assume(self, key: Key) -> None:
        if key.default is not None:
            self.values[key.name] = key.default
            self.inputs.append(key.input(key.default, source=ASSUMED))

    def read(self, key: Key, token: Token) -> None:
        if key.choices:
            self.inputs.append(key.input(key.choose(token.value), token.value, token.source))
            return
        unit = ""
        if key.name in self.constants:
            value = self._constant(self.constants[key.name], token.value)
        elif key.kind is kinds.ANY_STRESS:
            value, unit = self._measured(self.stresses[key.name], token.value)
        else:
            value = key.kind.read(token.value)
        self.values[key.name] = value
        self.inputs.append(key.input(value, token.value, token.source, unit))

    def _measured(self, stress: Stress, text: str) -> tuple[float, str]:
        measured = stress.kind.read(text)
        unit = self.units.setdefault(stress.name, measured.unit)
        value = measured.to(unit)
        self.units[stress.name] = unit or measured.unit
        return value, self.units[stress.name]

    def _constant(self, constant: Constant, text: str) -> Any:
        """Reads `0.7`, `0.7±0.05`, `700±50meV`, `3±10%` or `0.7[0.6,0.8]`."""
        centre, *spread = _SPREAD.split(text, maxsplit=1)
        if not spread:
            return read_fitted(constant.kind.read, text)
        centre_unit, spread_unit = unit_of(centre), unit_of(spread[0])
        if spread_unit == "%":
            value = constant.kind.read(centre)
            doubt = value * read_number(spread[0], often_thousands=False)[0] / 100
        else:
            value = constant.kind.read(centre + ("" if centre_unit else spread_unit))
            doubt = constant.kind.read(spread[0] + ("" if spread_unit else centre_unit))
        low, high = value - abs(doubt), value + abs(doubt)
        try:
            constant.kind.read(repr(low))
        except ValueError:
            raise ValueError("has a range that reaches zero. Narrow it.") from None
        self.ranges[constant.key] = (low, high)
        return value
