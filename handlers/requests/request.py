"""A command's request. Its fields give the keys, units, form inputs, help and errors."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, SkipValidation
from pydantic.fields import FieldInfo

from handlers.grammar.quantities import TEXT, Kind, Text
from handlers.grammar.statement import Statement
from handlers.models.keys import Advanced, Key, Only, SolveFor, Words
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply.answer import Input
from handlers.reply.errors import Problem
from handlers.requests.rules import Given, Rule, Rules

T = TypeVar("T")

_SPELLINGS = {
    "confidence": "cl",
    "reliability": "r",
    "ttest": "tstress",
    "samples": "units",
    "time": "hours",
}


class Request(BaseModel):
    """The docstring of a subclass is the command's description.

    A field with a title is a key. Its type carries a `Kind`, or is a `Literal` of its choices,
    and its description, if any, replaces the kind's hint. Fields with no title are filled by
    name: `model`, `data`, `records`, and whatever `split` returns.
    """

    model_config = ConfigDict(frozen=True, defer_build=True, arbitrary_types_allowed=True)

    aliases: ClassVar[Mapping[str, str]] = {}
    """Further spellings of keys."""
    takes_free_text: ClassVar[bool] = False
    """Whether all that follows its name and an id is one text, such as a comment."""
    rules: ClassVar[Rules] = ()
    """Which keys need or exclude each other. Those of the base classes hold too."""
    never_carried_in: ClassVar[frozenset[str]] = frozenset()
    """Keys that a preset, or the record of another command, must not fill."""
    main_keys: ClassVar[tuple[str, ...]] = ()
    """The keys that its form opens with, after the model's. If empty, all but the `Advanced`."""
    takes_mechanisms: ClassVar[bool] = False
    """Whether, in place of one model, it may be given several with `vs` between them."""

    statement: SkipValidation[Statement]
    """The request as text, for carrying its inputs on to a next step."""

    @classmethod
    def key_for(cls, typed: str) -> str:
        """The key that a typed name means."""
        if typed in declaration(cls).keys:
            return typed
        return cls.aliases.get(typed) or _SPELLINGS.get(typed, typed)

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        """Takes out what the common grammar would refuse, such as a range or a repeated key.

        Returns the rest, and the values of fields. It may raise UserError.
        """
        return statement, {}

    def derived(self) -> Self:
        """The request with what follows from its values worked out. It may raise UserError."""
        return self

    def stated(self, inputs: tuple[Input, ...]) -> tuple[Input, ...]:
        """The inputs to report: those that were read, with what `split` took out put back."""
        return inputs

    def computed(self, compute: Callable[[Self], T]) -> T:
        """`compute(self)`, done once, so that a reply and its charts share one fit."""
        if compute not in self._computed:
            self._computed[compute] = compute(self)
        return cast(T, self._computed[compute])

    @cached_property
    def _computed(self) -> dict[object, object]:
        return {}


class Calculation(Request):
    """A request that has a form, and whose answer Slack saves as a record."""

    note: Annotated[Text, Advanced] = Field(
        "", title="Note", description="Free text, such as where Ea came from."
    )
    project: Annotated[Text, Advanced] = Field(
        "", title="Project", description="Groups results in history and in a dossier."
    )
    part: Annotated[Text, Advanced] = Field("", title="Part", description="Its name or number.")
    lot: Annotated[Text, Advanced] = Field("", title="Lot", description="Its number or date code.")


@dataclass(frozen=True)
class Declaration:
    """What a request's class declares, gathered from its fields and its bases."""

    keys: Mapping[str, Key]
    model: ModelKeys | None
    words: tuple[Key, Words] | None
    solve_for: tuple[Key, SolveFor] | None
    rules: tuple[Rule, ...]

    @property
    def group(self) -> type[Request] | None:
        """For a text with `vs` groups, the request that each is read as."""
        return self.words[1].each if self.words else None

    def problems(self, given: Given, spec: ModelSpec) -> list[Problem]:
        """The faults in which keys were given."""
        return [problem for rule in self.rules for problem in rule.problems(given, spec)]

    def excluded(self, given: Given, spec: ModelSpec) -> set[str]:
        """The keys that must not be filled beside those given."""
        return {key for rule in self.rules for key in rule.excluded(given, spec)}


@cache
def declaration(request: type[Request]) -> Declaration:
    keys: dict[str, Key] = {}
    model, words, solve_for = None, None, None
    # A command's own keys come before those that it inherits, in forms and in help.
    names = dict.fromkeys(n for c in request.__mro__ for n in getattr(c, "__annotations__", ()))
    for name in filter(request.model_fields.__contains__, names):
        info = request.model_fields[name]
        markers = list(_markers(info.rebuild_annotation()))
        model = _first(markers, ModelKeys) or model
        if marker := _first(markers, Words):
            words = (_key(name, info, markers), marker)
        elif info.title:
            keys[name] = _key(name, info, markers)
            if marker := _first(markers, SolveFor):
                solve_for = (keys[name], marker)
    rules = (rule for base in reversed(request.__mro__) for rule in vars(base).get("rules", ()))
    return Declaration(keys, model, words, solve_for, tuple(rules))


def _key(name: str, info: FieldInfo, markers: list[Any]) -> Key:
    return Key(
        name,
        info.title or name,
        _first(markers, Kind) or TEXT,
        info.is_required(),
        None if info.is_required() else info.default,
        next((get_args(m) for m in markers if get_origin(m) is Literal), ()),
        info.description or "",
        Advanced in markers,
        _first(markers, Only),
    )


def _markers(annotation: Any) -> Iterator[Any]:
    """The annotation and everything inside it, through unions and `Annotated`."""
    yield annotation
    if get_origin(annotation) is Annotated or type(None) in get_args(annotation):
        for part in get_args(annotation):
            yield from _markers(part)


def _first(markers: list[Any], kind: type[Any]) -> Any:
    return next((marker for marker in markers if isinstance(marker, kind)), None)
