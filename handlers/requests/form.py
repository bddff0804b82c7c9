"""A command's form, for any surface: its fields, and the statement that they make."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from handlers.grammar import groups
from handlers.grammar.parser import clean, parse
from handlers.grammar.quantities import TEXT
from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Key, Words
from handlers.models.laws import ANY_STRESS, HUMIDITY, LAWS, SHORTHANDS, TEMPERATURE
from handlers.models.spec import NO_LAWS, ModelSpec, spec_of
from handlers.reply.errors import Problem, UserError, excerpt
from handlers.requests.arguments import NO_MODEL, Arguments, accepted_keys
from handlers.requests.command import Command
from handlers.requests.request import declaration

MODEL, TIMES = "model", "times"
GIVEN_AF, FROM_DATA = "af", "auto"

REPEATS = ";"
_MECHANISMS = Key(
    groups.KEY, "Mechanisms", required=True, about="Shared keys, then each model, split by vs."
)
_MODEL_LABELS = {
    **{name: law.title for name, law in LAWS.items()},
    **{
        name: f"{name.upper()} ({spec_of(name).title})"
        for name, full in SHORTHANDS.items()
        if "+" in full
    },
}
_OTHER_LABELS = {
    GIVEN_AF: "None: I know the AF",
    NO_MODEL: "None: no acceleration",
    FROM_DATA: "Find it from the columns",
}


@dataclass(frozen=True)
class FormField:
    """One input of a form, with what has been entered in it."""

    key: Key
    value: str
    options: Mapping[str, str]
    """Labels by value, for a field that is a choice."""
    multiline: bool = False


@dataclass(frozen=True)
class Form:
    """A command's form. `values` also keeps fields that are hidden now, for when they return."""

    command: Command[Any]
    values: Mapping[str, str]
    expanded: bool = False

    @cached_property
    def model(self) -> str:
        """The choice in the model field, or empty for a command that takes no model."""
        options = {} if self._is_grouped else self._model_options()
        chosen = self.values.get(MODEL, "")
        return chosen if chosen in options else next(iter(options), "")

    @cached_property
    def fields(self) -> list[FormField]:
        spec = self._spec()
        keys = {key.name: key for key in self._keys(spec)}
        leading = [] if self._is_grouped else self._solve_for(spec, keys)
        left_out = self._left_out(spec)
        for field in leading:
            left_out = left_out - field.options.keys() | {field.key.name, field.value}
        shown = [key for key in keys.values() if key.name not in left_out]
        usual = [self._field(key, {}) for key in shown if not key.advanced]
        further = (k for k in shown if k.advanced and (self.expanded or k.name in self._entered))
        words = self._words_field
        if words and (not words[0].advanced or self.expanded or words[0].name in self._entered):
            listed = FormField(words[0], self.values.get(words[0].name, ""), {}, multiline=True)
            usual.insert(0 if words[0].required or not self.model else len(usual), listed)
        return [*self._model_fields(), *leading, *usual, *(self._field(key, {}) for key in further)]

    @property
    def missing(self) -> list[str]:
        """The required keys that are still empty."""
        return [f.key.name for f in self.fields if f.key.required and not f.value.strip()]

    def check_values(self) -> None:
        """Each value by itself, for a command that cannot be tried until its data is read."""
        problems = []
        for field in self.fields:
            if field.value.strip() and not field.options and not field.multiline:
                try:
                    field.key.kind.read(_as_in_a_command(field.value))
                except ValueError as error:
                    problems.append(Problem(f"{excerpt(field.value)} {error}", field.key.name))
        if problems:
            raise UserError(*problems)

    def statement(self) -> Statement:
        """Only what is shown counts. Raises UserError for words that cannot be read."""
        tokens = [Token("", self._model_name())] if self._model_name() else []
        words: tuple[Token, ...] = ()
        for field in self.fields:
            name, value = field.key.name, " ".join(clean(field.value).split())
            if not value or name in (MODEL, TIMES):
                continue
            if field.multiline:
                words = self._words(name, field.value)
            elif field.key.kind is TEXT:
                tokens.append(Token(name, value))
            else:
                parts = filter(None, map(str.strip, value.split(REPEATS)))
                tokens += [Token(name, _as_in_a_command(part)) for part in parts]
        return Statement(self.command.name, (*tokens, *words))

    @cached_property
    def _entered(self) -> dict[str, str]:
        return {key: value for key, value in self.values.items() if value.strip()}

    @property
    def _is_grouped(self) -> bool:
        """A plan that came from a comparison keeps all of its mechanisms, in one field."""
        return self.command.request_type.takes_mechanisms and groups.KEY in self._entered

    @property
    def _words_field(self) -> tuple[Key, Words] | None:
        if self._is_grouped:
            return _MECHANISMS, Words(read=groups.groups_from_lines)
        return declaration(self.command.request_type).words

    def _left_out(self, spec: ModelSpec) -> set[str]:
        """The keys that cannot be given at all, or not beside a profile that has been entered."""
        declared, given = declaration(self.command.request_type), {}
        if self._is_grouped:
            return {"af", "mechanism", "per", "solve"}
        if (words := declared.words) and words[0].advanced and words[0].name in self._entered:
            with suppress(UserError):
                tokens = self._words(words[0].name, self._entered[words[0].name])
                given[words[0].name] = " ".join(token.value for token in tokens)
        return declared.excluded(given, spec)

    def _words(self, name: str, entered: str) -> tuple[Token, ...]:
        words = self._words_field
        assert words is not None
        try:
            return parse(words[1].read(entered), ()).tokens
        except UserError as error:
            raise UserError(*(Problem(problem.text, name) for problem in error.problems)) from None

    def _solve_for(self, spec: ModelSpec, keys: Mapping[str, Key]) -> list[FormField]:
        """The choice of the unknown, which starts on the first that has no value."""
        if not (declared := declaration(self.command.request_type).solve_for):
            return []
        key, unknown = declared
        choices = unknown.choices(spec)
        default = next(iter(unknown.left_out(self._entered, spec)), choices[0])
        choice = Key(key.name, key.title, required=True, default=default, choices=choices)
        return [self._field(choice, keys)]

    def _model_options(self) -> dict[str, str]:
        takes = declaration(self.command.request_type).model
        if takes is None:
            return {}
        before = [FROM_DATA] * self.command.takes_data
        after = [GIVEN_AF] * (takes.af != "unused") + [NO_MODEL] * takes.optional
        labels = _MODEL_LABELS | _OTHER_LABELS
        return {name: labels[name] for name in (*before, *_MODEL_LABELS, *after)}

    def _model_fields(self) -> Iterator[FormField]:
        if not self.model:
            return
        about = LAWS[self.model].about + "." if self.model in LAWS else ""
        yield FormField(
            Key(MODEL, "Model", required=True, about=about), self.model, self._model_options()
        )
        times = self.values.get(TIMES, "")
        if self.model in _MODEL_LABELS and (self.expanded or times):
            key = Key(TIMES, "Multiplied by", about="A second model, for a second stress.")
            options = {NO_MODEL: "Nothing", **_MODEL_LABELS}
            yield FormField(key, times, {times: times} | options if times else options)

    def _model_name(self) -> str:
        if self.model in (GIVEN_AF, FROM_DATA):
            return ""
        times = self.values.get(TIMES, "")
        multiplied = times not in ("", NO_MODEL) and self.model in _MODEL_LABELS
        return f"{self.model}+{times}" if multiplied else self.model

    def _spec(self) -> ModelSpec:
        if self.model not in _MODEL_LABELS:
            return NO_LAWS
        with suppress(UserError):  # The preview reports a product that cannot be.
            return spec_of(self._model_name(), self._entered)
        return spec_of(self.model, self._entered)

    def _keys(self, spec: ModelSpec) -> Iterator[Key]:
        """With each term's alternatives as well, and nothing required that has another source."""
        request = self.command.request_type
        keys = dict(accepted_keys(request, spec))
        if self.model == FROM_DATA:
            usual = [s.use_key for s in (TEMPERATURE, HUMIDITY, ANY_STRESS)]
            anywhere = accepted_keys(request, spec_of("thb"))
            keys = {n: replace(k, required=False) for n, k in anywhere.items() if n in usual} | keys
        elif self.model and not spec.laws and "af" in keys:
            af = keys.pop("af")
            keys = {"af": replace(af, required=True)} | keys if self.model == GIVEN_AF else keys
        optional = set(self._filled(spec))
        own = declaration(request).keys
        of_model = {name: key for name, key in keys.items() if name not in own}
        for group in (group for law in spec.laws for group in law.terms):
            others = [term for term in group if term not in spec.terms and not term.synonym]
            for term in others if all(not term.synonym for term in group) else ():
                of_model = {**of_model, **accepted_keys(request, ModelSpec(spec.laws, (term,)))}
                optional |= {
                    k for t in group for k in t.keys if not all(k in u.keys for u in group)
                }
        ordered = {name: key for name, key in of_model.items() if name not in own} | keys
        for key in ordered.values():
            yield replace(key, required=False) if key.name in optional else key

    def _filled(self, spec: ModelSpec) -> Iterator[str]:
        """The keys that a reference entry or a law's option would fill if they were left empty."""
        naming = [
            Token(key, value)
            for key, value in self._entered.items()
            if key in ("mechanism", "test", *spec.options)
        ]
        model = Token("", spec.name or NO_MODEL)
        yield from Arguments(self.command.request_type, Statement("", (model, *naming))).fills

    def _field(self, key: Key, named: Mapping[str, Key]) -> FormField:
        """A choice that is one of the `named` keys is shown by that key's title."""
        value = self.values.get(key.name, "")
        options = {str(c): named[c].title if c in named else str(c) for c in key.choices}
        if options and value.lower() not in options:
            value = str(key.default) if key.required and key.default else ""
        return FormField(key, value.lower() if options else value, options)


def _as_in_a_command(value: str) -> str:
    """`10 years` as `10years`, by the grammar's own rules. What is not one value stays as it is."""
    with suppress(UserError):
        tokens = parse(f"key={value}", ()).tokens
        if len(tokens) == 1:
            return tokens[0].value
    return value
