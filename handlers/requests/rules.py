"""Which keys need or exclude each other.

A request declares each rule once. Validation reports what breaks it, and the resolver takes no
key from a record, a preset or a reference that would.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from handlers.models.spec import ModelSpec
from handlers.reply.errors import Problem
from handlers.reply.figures import listed

Given = Mapping[str, str]
"""The text of each key that has a value. Words are under the name of their field."""


@dataclass(frozen=True)
class Rule:
    """The faults in which keys were given, and the keys that must not be filled beside them."""

    problems: Callable[[Given, ModelSpec], Iterable[Problem]] = lambda *_: ()
    excluded: Callable[[Given, ModelSpec], Iterable[str]] = lambda *_: ()


Rules = tuple[Rule, ...]


def at_most_one(*keys: str) -> Rule:
    """Keys that say the same thing."""

    def problems(given: Given, _: ModelSpec) -> Iterable[Problem]:
        if len(both := [key for key in keys if key in given]) > 1:
            yield Problem(f"{listed(both)} say the same thing. Keep one of them.", both[-1])

    return Rule(problems, lambda given, _: keys if given.keys() & keys else ())


def at_least_one(*keys: str, otherwise: str) -> Rule:
    """Keys of which one is required. The error goes on the first."""
    return Rule(lambda given, _: () if given.keys() & keys else [Problem(otherwise, keys[0])])


def needs(key: str, *needed: str, because: str) -> Rule:
    """A key that means nothing without some others."""
    return Rule(
        lambda given, _: [
            Problem(f"{other} is missing: {because}", other)
            for other in needed
            if key in given and other not in given
        ]
    )


def excludes(key: str, *others: str, otherwise: str = "", unless: str | None = None) -> Rule:
    """A key beside which others are not filled in, `unless` it has that value.

    With `otherwise`, which follows the other key in the error, they may not be typed either.
    """

    def excluded(given: Given, _: ModelSpec) -> Iterable[str]:
        return others if key in given and given[key].lower() != unless else ()

    def problems(given: Given, spec: ModelSpec) -> Iterable[Problem]:
        typed = (other for other in excluded(given, spec) if otherwise and other in given)
        return [Problem(f"{other} {otherwise}", other) for other in typed]

    return Rule(problems, excluded)
