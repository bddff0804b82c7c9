"""A key as the grammar, the forms and the help all see it, and the markers that shape one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic_core import CoreSchema, core_schema

from handlers.grammar.quantities import TEMPERATURE, TEXT, Kind
from handlers.models.spec import ModelSpec
from handlers.reply import figures
from handlers.reply.answer import Input


class Advanced:
    """Marks a key that a form shows only among its further options, unless it is a main key."""


@dataclass(frozen=True)
class Only:
    """Marks a key that some models do not use. `otherwise` follows the key in the error."""

    applies: Callable[[ModelSpec], bool]
    otherwise: str


@dataclass(frozen=True)
class Goal:
    """Something for a form to find that is no key's value, with the only own keys that it takes."""

    label: str
    targets: tuple[str, ...]
    """One of these is needed."""
    main_keys: tuple[str, ...]
    further_keys: tuple[str, ...]
    takes_model: bool = True

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.targets, *self.main_keys, *self.further_keys)


@dataclass(frozen=True, eq=False)
class SolveFor:
    """Marks the key that names the unknown. It leads a form, and is left off the record."""

    choices: Callable[[ModelSpec], tuple[str, ...]]
    left_out: Callable[[Mapping[str, str], ModelSpec], list[str]]
    """The choices that have no value among the keys given."""
    goals: Mapping[str, Goal] = field(default_factory=dict)


@dataclass(frozen=True)
class Words:
    """Marks the one field that takes the words with no key, as a tuple of strings.

    With `groups`, the text has several mechanisms, each read as the request `each`.
    `Request.split` must then fill the field, and a form shows there all that has no field of its
    own. `read` turns what was entered in a form into command text, and may raise UserError.
    """

    groups: bool = False
    each: Any = None
    read: Callable[[str], str] = str
    must_hold: str = ""
    """A word without this text is a stray."""
    takes_rows: bool = False
    """Whether `read` takes rows from a spreadsheet."""

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        return core_schema.any_schema()


@dataclass(frozen=True)
class Key:
    """One `key=value` of a command: how it is read, named, explained and defaulted."""

    name: str
    title: str
    kind: Kind = TEXT
    required: bool = False
    default: Any = None
    choices: tuple[Any, ...] = ()
    about: str = ""
    advanced: bool = False
    only: Only | None = field(default=None, compare=False)

    @property
    def hint(self) -> str:
        """What may be typed, and what is assumed if nothing is."""
        forms = figures.listed([str(c) for c in self.choices], "or") or self.kind.hint
        lead = "One of" if self.choices else "Such as"
        parts = [
            self.about,
            f"{lead} {forms}." if forms and (self.choices or not self.about) else "",
        ]
        if self.default not in (None, "", ()):
            parts.append(f"If empty: {self.write(self.default)}.")
        return " ".join(filter(None, parts))

    @property
    def choice_hint(self) -> str:
        """For where the choices are in sight."""
        assumed = "" if self.required or not self.default else f" If empty: {self.default}."
        return f"{self.about}{assumed}".strip()

    def choose(self, text: str) -> Any:
        """Raises as `Kind.read` does."""
        for choice in self.choices:
            if str(choice) == text.lower():
                return choice
        raise ValueError(f"must be {figures.listed([str(c) for c in self.choices], 'or')}.")

    def write(self, value: Any) -> str:
        return self.kind.write(value)

    def input(self, value: Any, typed: str = "", source: str = "", unit: str = "") -> Input:
        shown = f"{self.kind.show(value)} {unit}".strip()
        if self.kind is TEMPERATURE:
            shown += f" ({figures.kelvin(value)})"
        return Input(self.name, self.title, value, typed or self.write(value), shown, source)
