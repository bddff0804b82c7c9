"""A model with the values that a request gave it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Literal, Self

from engine.laws import BOLTZMANN_EV_PER_K, Term, log_af, stress_for
from handlers.grammar.quantities import ANY_STRESS
from handlers.models.definitions import Stress
from handlers.models.laws import EA, TEMPERATURE
from handlers.models.spec import NO_LAWS, ModelSpec
from handlers.reply import figures
from handlers.reply.answer import Input
from handlers.reply.errors import Problem, UserError

Side = Literal["use", "test"]

_EA_DOUBT_EV = 0.1
_EXPONENT_DOUBT = 0.1
_LARGEST_LOG = 700


@dataclass(frozen=True)
class Sensitivity:
    """The AF at both ends of the constants' ranges. It is no confidence interval."""

    label: str
    low: float
    high: float


@dataclass(frozen=True)
class Model:
    """`values` are by key, in °C, eV, hours and fractions, or in the unit that `units` names."""

    layout: ModelSpec = NO_LAWS
    """Read it as `spec`. The argument keeps the name under which it was released."""
    values: Mapping[str, float] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    """By stress name, for stresses whose unit the user chooses."""
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    inputs: tuple[Input, ...] = ()
    built_in: frozenset[str] = frozenset()
    """The keys whose values came from a reference entry, and not from a person."""

    @property
    def spec(self) -> ModelSpec:
        return self.layout

    @property
    def title(self) -> str:
        return self.spec.title or ("Given AF" if "af" in self.values else "No acceleration")

    def at(self, **values: float) -> Self:
        """The same model with some values changed or added."""
        # Not dataclasses.replace: it takes twice as long, and a sweep comes here for every row.
        merged = {**self.values, **values}
        return type(self)(self.spec, merged, self.units, self.ranges, self.inputs, self.built_in)

    def use(self, stress: Stress) -> float:
        return self.values[stress.use_key]

    def terms(self, stress: Stress) -> list[Term]:
        return [
            Term(term.constant.to_coefficient(self.values[term.constant.key]), term.transform)
            for term in self.spec.terms
            if term.stress is stress
        ]

    def log_factor(self, stress: Stress) -> float:
        use, test = self.values[stress.use_key], self.values[stress.test_key]
        return log_af(self.terms(stress), use=use, test=test)

    @cached_property
    def af(self) -> float:
        if not self.spec.laws:
            return self.values.get("af", 1.0)
        return self._exp(sum(map(self.log_factor, self.spec.stresses)))

    @property
    def factors(self) -> dict[str, float]:
        """The part of the AF that each stress gives."""
        return {stress.name: self._exp(self.log_factor(stress)) for stress in self.spec.stresses}

    def solved(self, stress: Stress, af: float) -> Self:
        """The model with the test value of one stress set to give this AF."""
        rest = sum(self.log_factor(s) for s in self.spec.stresses if s is not stress)
        value = stress_for(
            self.terms(stress),
            use=self.values[stress.use_key],
            wanted_log_af=math.log(af) - rest,
            lowest=stress.lowest,
            highest=stress.highest,
        )
        if value is None:
            text = (
                f"No possible {stress.test_key} gives the AF of {figures.factor(af)} that this "
                "needs. Allow a longer test, or ease the target."
            )
            raise UserError(Problem(text, stress.test_key))
        return self.at(**{stress.test_key: value})

    @cached_property
    def doubts(self) -> tuple[str, Mapping[str, tuple[float, float]]]:
        """What to vary, and its label: the ranges given, or else Ea or the first exponent."""
        if self.ranges:
            spans = [
                f"{c.symbol} is {figures.figure(low, digits=4)} to {c.kind.show(high)}"
                for c in self.spec.constants
                if c.key in self.ranges
                for low, high in [self.ranges[c.key]]
            ]
            return f"If {figures.listed(spans)}", self.ranges
        if EA in self.spec.constants:
            constant, doubt, words = EA, _EA_DOUBT_EV, f"{_EA_DOUBT_EV} eV"
        else:
            constant, words = self.spec.constants[0], figures.percent(_EXPONENT_DOUBT)
            doubt = abs(self.values[constant.key]) * _EXPONENT_DOUBT
        value = self.values[constant.key]
        label = f"If {constant.symbol} is off by {words}"
        return label, {constant.key: (value - doubt, value + doubt)}

    def sensitivity(self) -> Sensitivity | None:
        if not self.spec.laws:
            return None
        label, ranges = self.doubts
        corners = (dict(zip(ranges, ends, strict=True)) for ends in product(*ranges.values()))
        afs = [self.at(**corner).af for corner in corners]
        return Sensitivity(label, min(afs), max(afs))

    def unit(self, stress: Stress) -> str:
        return self.units.get(stress.name, stress.unit)

    def read(self, stress: Stress, text: str) -> float:
        """A further value of a stress, in the model's unit. Raises as `Kind.read` does."""
        value = stress.kind.read(text)
        return float(value.to(self.unit(stress)) if stress.kind is ANY_STRESS else value)

    def show(self, stress: Stress, value: float) -> str:
        if stress.kind is ANY_STRESS:
            return f"{figures.figure(value, digits=6)} {self.unit(stress)}".strip()
        return stress.kind.show(value)

    def write(self, stress: Stress, value: float) -> str:
        """The value as it would be typed."""
        return stress.kind.write(value) + self.units.get(stress.name, "")

    def conditions(self, side: Side) -> str:
        """For a sentence: "at 85 °C and 85% RH", or "in the test" where no stress is known."""
        phrases = [
            stress.phrase.format(self.show(stress, self.values[key]))
            for stress in self.spec.stresses
            if (key := stress.use_key if side == "use" else stress.test_key) in self.values
        ]
        if not phrases:
            return "in use" if side == "use" else "in the test"
        return f"at {figures.listed(phrases)}"

    def working(self) -> list[str]:
        """The formula, then the same with the numbers put in."""
        if not self.spec.laws:
            return [f"AF = {figures.precise(self.af)}"]
        symbols, numbers = [], []
        for term in self.spec.terms:
            constant, use, test = term.keys
            symbols.append(term.formula.format(constant=constant, use=use, test=test))
            numbers.append(
                term.formula.format(
                    constant=term.constant.kind.show(self.values[constant]),
                    use=self._in_formula(term.stress, self.values[use]),
                    test=self._in_formula(term.stress, self.values[test]),
                )
            )
        boltzmann = f", with k = {BOLTZMANN_EV_PER_K} eV/K" if EA in self.spec.constants else ""
        return [
            f"AF = {' · '.join(symbols)}{boltzmann}",
            f"AF = {' · '.join(numbers)} = {figures.figure(self.af, digits=6)}",
        ]

    def _in_formula(self, stress: Stress, value: float) -> str:
        return figures.kelvin(value) if stress is TEMPERATURE else self.show(stress, value)

    def _exp(self, log: float) -> float:
        if not abs(log) < _LARGEST_LOG:
            keys = [constant.key for constant in self.spec.constants]
            size = "small" if log < 0 else "large"
            text = (
                f"The acceleration factor overflows: it is too {size} to compute. "
                f"Check {figures.listed([*keys, 'the stresses'])}, and their units."
            )
            raise UserError(Problem(text, keys[0]))
        return math.exp(log)
