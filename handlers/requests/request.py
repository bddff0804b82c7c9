"""A command's request. Its fields give the keys, units, form inputs, help and errors."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, SkipValidation
from pydantic.fields import FieldInfo

from handlers.grammar.quantities import TEXT, Kind, Text
from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Advanced, Key, Only, Words
from handlers.models.reading import ModelKeys
from handlers.models.spec import ModelSpec
from handlers.reply.answer import Input
from handlers.reply.errors import Problem
from handlers.reply.figures import listed
from handlers.reply.records import DataFile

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
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that say the same thing. Two of a group are an error, and one that is
    typed displaces one from a record, a preset or a reference."""

    never_carried_in: ClassVar[frozenset[str]] = frozenset()
    """Keys that a preset, or the record of another command, must not fill."""

    unrecorded: ClassVar[frozenset[str]] = frozenset()
    """Keys that steer a form or an error but change no result, and so are left off the record."""

    statement: SkipValidation[Statement]
    """The request as text, for carrying its inputs on to a next step."""

    @classmethod
    def key_for(cls, typed: str) -> str:
        """The key that a typed name means."""
        if typed in declaration(cls).keys:
            return typed
        return cls.aliases.get(typed) or _SPELLINGS.get(typed, typed)

    @classmethod
    def ruled_out(cls, given: Mapping[str, str], spec: ModelSpec) -> set[str]:
        """Keys that must not be inherited beside those given. Words are under their field."""
        groups = (group for group in cls.alternatives if any(key in given for key in group))
        return {key for group in groups for key in group}

    @classmethod
    def hidden(cls, chosen: Mapping[str, str], spec: ModelSpec) -> set[str]:
        """Keys that a form leaves out, given what has been chosen in it."""
        return set()

    @classmethod
    def asked_first(cls, given: Mapping[str, str], spec: ModelSpec) -> list[Key]:
        """Keys that lead a form, with choices and a default that depend on the rest."""
        return []

    @classmethod
    def check(cls, given: Mapping[str, str], spec: ModelSpec) -> Iterator[Problem]:
        """Faults in which keys were given, reported along with the faults in their values."""
        for group in cls.alternatives:
            if len(both := [key for key in group if key in given]) > 1:
                yield Problem(f"{listed(both)} say the same thing. Keep one of them.", both[-1])

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        """Takes out what the common grammar would refuse, such as a range or a repeated key.

        Returns the rest, and the values of fields. It may raise UserError.
        """
        return statement, {}

    @classmethod
    def inherit_groups(cls, typed: Statement, base: Statement) -> Statement:
        """For `Words(groups=True)`: what was typed, completed from a record or from presets."""
        return typed

    @classmethod
    def read_words(cls, entered: str) -> str:
        """Command text for what was entered in a form's words field. It may raise UserError."""
        return entered

    @classmethod
    def infer_model(cls, given: Mapping[str, str], data: DataFile) -> str:
        """The model's name, for a request with data that names none."""
        return ""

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

    def carried(self, command: str, *dropped: str, **changed: str) -> str:
        """A text for another command with these inputs. Keys that it lacks are dropped there."""
        gone = {*dropped, *changed}
        kept = (t for t in self.statement.tokens if self.key_for(t.key) not in gone)
        tokens = [token._replace(key=self.key_for(token.key)) for token in kept]
        tokens += [Token(key, value) for key, value in changed.items()]
        return str(Statement(command, tuple(tokens)))


class Calculation(Request):
    """A request that has a form, and whose answer Slack saves as a record."""

    note: Text = Field("", title="Note", description="Free text, such as where Ea came from.")


@dataclass(frozen=True)
class Declaration:
    keys: Mapping[str, Key]
    model: ModelKeys | None
    words: tuple[Key, Words] | None


@cache
def declaration(request: type[Request]) -> Declaration:
    keys: dict[str, Key] = {}
    model, words = None, None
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
    return Declaration(keys, model, words)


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
