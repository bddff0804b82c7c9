"""A command's form, for any surface: its fields, and the statement that they make."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from handlers.grammar import groups
from handlers.grammar.parser import clean, parse
from handlers.grammar.quantities import TEXT
from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Goal, Key, Words
from handlers.models.references import REFERENCE_KEYS, entries
from handlers.models.spec import MODEL_KEYS, NO_LAWS, ModelSpec, spec_of
from handlers.reply.errors import Problem, UserError, excerpt
from handlers.requests import form_keys, form_models
from handlers.requests.arguments import NO_MODEL, Arguments, accepted_keys
from handlers.requests.command import Command
from handlers.requests.form_models import FROM_DATA, GIVEN_AF, MODEL_LABELS, OptionGroups
from handlers.requests.form_text import IN_YEARS, YEARS_HINT, as_in_a_command
from handlers.requests.request import Declaration, declaration

MODEL, TIMES = "model", "times"
REPEATS = ";"

_MECHANISMS = Key(
    groups.KEY, "Mechanisms", required=True, about="Shared keys, then each model, split by vs."
)


@dataclass(frozen=True)
class FormField:
    """One input of a form, with what has been entered in it."""

    key: Key
    value: str
    options: Mapping[str, str]
    """Labels by value, for a field that is a choice."""
    multiline: bool = False
    groups: OptionGroups = field(default_factory=dict)
    """The same options under headings, for a long list."""


@dataclass(frozen=True)
class Form:
    """A command's form. `values` also keeps fields that are hidden now, for when they return."""

    command: Command[Any]
    values: Mapping[str, str]
    expanded: bool = False

    @cached_property
    def model(self) -> str:
        """The choice in the model field, or empty for a form that has none."""
        chosen = self.values.get(MODEL, "")
        if not self._model_groups:
            return ""
        is_listed = any(chosen in options for options in self._model_groups.values())
        return chosen if is_listed else form_models.usual_model(self.command)

    @cached_property
    def fields(self) -> list[FormField]:
        """What to find, the model, use, the test and the target. Further options come last."""
        keys = self._keys
        entered = {name: value for name, value in self._entered.items() if name in keys}
        entered |= self._solved
        required = set(form_keys.needed(self.command.request_type, self._spec, keys, entered))
        main = [name for name in self._main_keys if name in keys]
        offered = (
            (keys.keys() - MODEL_KEYS if self.model == FROM_DATA else keys) if self.expanded else ()
        )
        rest = [
            name for name in keys if name not in main and name in {*offered, *entered, *required}
        ]
        shown = (
            self._field(replace(keys[name], required=True) if name in required else keys[name])
            for name in (*main, *rest)
        )
        return [*self._solve_for, *self._model_fields(), *shown]

    @property
    def missing(self) -> list[str]:
        """The required keys that are still empty."""
        return [f.key.name for f in self.fields if f.key.required and not f.value.strip()]

    @cached_property
    def fills(self) -> dict[str, str]:
        """The values that the chosen mechanism, standard test and solder stand for."""
        naming = (*REFERENCE_KEYS, *self._spec.options)
        named = [Token(key, value) for key, value in self._entered.items() if key in naming]
        model = self._model_tokens() or [Token("", NO_MODEL)]
        arguments = Arguments(self.command.request_type, Statement("", (*model, *named)))
        return {key: arguments.pairs[key].value for key in arguments.fills if key in self._keys}

    def check_values(self) -> None:
        """Each value by itself, for a command that cannot be tried until its data is read."""
        problems = []
        for each in self.fields:
            if each.value.strip() and not each.options and not each.multiline:
                token = Token(each.key.name, as_in_a_command(each.key.name, each.value.strip()))
                plain, _ = self.command.request_type.split(Statement(self.command.name, (token,)))
                try:
                    for kept in plain.tokens:
                        each.key.kind.read(kept.value)
                except ValueError as error:
                    problems.append(Problem(f"{excerpt(each.value)} {error}", each.key.name))
        if problems:
            raise UserError(*problems)

    def statement(self) -> Statement:
        """Only what is shown counts. Raises UserError for words that cannot be read."""
        tokens = self._model_tokens()
        words: tuple[Token, ...] = ()
        for each in self.fields:
            name, value = each.key.name, " ".join(clean(each.value).split())
            is_goal = self._goal and each in self._solve_for
            # A value that a reference filled is left to it, so that the reply cites its source.
            if not value or name in (MODEL, TIMES) or is_goal or self.fills.get(name) == value:
                continue
            if each.multiline:
                words = self._words(name, each.value)
            elif each.key.kind.noun == TEXT.noun:
                tokens.append(Token(name, value))
            else:
                parts = filter(None, map(str.strip, value.split(REPEATS)))
                tokens += [Token(name, as_in_a_command(name, part)) for part in parts]
        return Statement(self.command.name, (*tokens, *words))

    @property
    def _declared(self) -> Declaration:
        return declaration(self.command.request_type)

    @cached_property
    def _entered(self) -> dict[str, str]:
        return {key: value for key, value in self.values.items() if value.strip()}

    @property
    def _is_grouped(self) -> bool:
        """A plan that came from a comparison keeps all of its mechanisms, in one field."""
        return self.command.request_type.takes_mechanisms and groups.KEY in self._entered

    @property
    def _goal(self) -> Goal | None:
        if self._declared.solve_for is None or self._is_grouped:
            return None
        key, unknown = self._declared.solve_for
        return unknown.goals.get(self.values.get(key.name, ""))

    @cached_property
    def _model_groups(self) -> OptionGroups:
        has_none = self._is_grouped or (self._goal and not self._goal.takes_model)
        return {} if has_none else form_models.model_groups(self.command)

    @property
    def _words_field(self) -> tuple[Key, Words] | None:
        if self._is_grouped:
            return _MECHANISMS, Words(read=groups.groups_from_lines)
        return self._declared.words

    @property
    def _words_keys(self) -> list[Key]:
        return [self._words_field[0]] if self._words_field else []

    @cached_property
    def _spec(self) -> ModelSpec:
        with suppress(UserError):  # The preview reports a product that cannot be.
            return spec_of(self._model_name, self._entered) if self._law else NO_LAWS
        return spec_of(self._law, self._entered)

    @property
    def _law(self) -> str:
        entry = form_models.mechanism_of(self.model)
        return entry.model if entry else self.model * (self.model in MODEL_LABELS)

    @property
    def _model_name(self) -> str:
        times = self.values.get(TIMES, "")
        return self._law + f"+{times}" * (times not in ("", NO_MODEL))

    def _model_tokens(self) -> list[Token]:
        if self.model in ("", GIVEN_AF, FROM_DATA):
            return []
        entry = form_models.mechanism_of(self.model)
        named = [Token("", self._model_name if self._law else NO_MODEL)]
        if entry is None:
            return named
        return [*named * (self._model_name != entry.model), Token("mechanism", entry.name)]

    @cached_property
    def _every_key(self) -> dict[str, Key]:
        request = self.command.request_type
        of_model = form_keys.model_keys(request, self._spec, self.model)
        own = [
            k for k in accepted_keys(request, self._spec).values() if k.name in self._declared.keys
        ]
        return {key.name: key for key in (*of_model, *self._words_keys, *own)}

    @cached_property
    def _keys(self) -> dict[str, Key]:
        """Those that can be given, beside the choices that have been made."""
        left_out = self._excluded()
        for each in self._solve_for:
            left_out = left_out - each.options.keys() | {each.key.name, each.value}
        is_listed = any(o.startswith("mechanism") for g in self._model_groups.values() for o in g)
        if form_models.mechanism_of(self.model) or (is_listed and "mechanism" not in self._entered):
            left_out.add("mechanism")
        keys = {name: key for name, key in self._every_key.items() if name not in left_out}
        if goal := self._goal:
            own = {*self._declared.keys, *(key.name for key in self._words_keys)}
            own |= {"af"} if self._law else set()
            keys = {n: k for n, k in keys.items() if n in goal.keys or n not in own}
            if not self._entered.keys() & goal.targets[1:]:
                keys[goal.targets[0]] = replace(keys[goal.targets[0]], required=True)
        return keys

    @property
    def _main_keys(self) -> list[str]:
        """Use comes before the test's stresses, and a profile or a standard test between them."""
        own = self._declared.keys
        chosen = self._goal.main_keys if self._goal else self.command.request_type.main_keys
        words = self._words_keys
        if not chosen:
            chosen = tuple(key.name for key in (*words, *own.values()) if not key.advanced)
        of_model = [k for k in self._keys.values() if k.name not in own and k not in words]
        use = [k.name for k in of_model if not (k.advanced or form_keys.is_of_test(k))]
        test = [k.name for k in of_model if not k.advanced and form_keys.is_of_test(k)]
        between = [key.name for key in words if key.required or key.advanced]
        between = [name for name in (*between, "test") if name in (*chosen, *self._entered)]
        return list(dict.fromkeys([*use, *between, *test, *chosen]))

    def _excluded(self) -> set[str]:
        """The keys that cannot be given at all, or not beside a profile that has been entered."""
        given = {}
        if self._is_grouped:
            return {"af", "mechanism", "per", "solve"}
        if (words := self._declared.words) and words[0].advanced and words[0].name in self._entered:
            with suppress(UserError):
                tokens = self._words(words[0].name, self._entered[words[0].name])
                given[words[0].name] = " ".join(token.value for token in tokens)
        return self._declared.excluded(given, self._spec)

    def _words(self, name: str, entered: str) -> tuple[Token, ...]:
        words = self._words_field
        assert words is not None
        try:
            return parse(words[1].read(entered), ()).tokens
        except UserError as error:
            raise UserError(*(Problem(problem.text, name) for problem in error.problems)) from None

    @cached_property
    def _solve_for(self) -> list[FormField]:
        """The choice of the unknown, which starts on the first that has no value."""
        if self._declared.solve_for is None or self._is_grouped:
            return []
        key, unknown = self._declared.solve_for
        choices = unknown.choices(self._spec)
        options = {name: self._every_key[name].title for name in choices}
        options |= {name: goal.label for name, goal in unknown.goals.items()}
        chosen = self.values.get(key.name, "").lower()
        if chosen not in options:
            chosen = next(iter(unknown.left_out(self._entered, self._spec)), choices[0])
        return [FormField(Key(key.name, key.title, required=True), chosen, options)]

    @property
    def _solved(self) -> dict[str, str]:
        return {each.key.name: each.value for each in self._solve_for if not self._goal}

    def _model_fields(self) -> Iterator[FormField]:
        if not self.model:
            return
        options = {k: v for group in self._model_groups.values() for k, v in group.items()}
        has_mechanisms = any(map(form_models.mechanism_of, options))
        title = "Failure mechanism or model" if has_mechanisms else "Model"
        key = Key(MODEL, title, required=True, about=form_models.about(self.model))
        yield FormField(key, self.model, options, groups=self._model_groups)
        times = self.values.get(TIMES, "")
        if self._law and (self.expanded or times not in ("", NO_MODEL)):
            key = Key(TIMES, "Multiplied by", about="A second model, for a second stress.")
            options = {NO_MODEL: "Nothing", **MODEL_LABELS}
            yield FormField(key, times, {times: times} | options if times else options)

    def _field(self, key: Key) -> FormField:
        value = self.values.get(key.name, "")
        if key.name in (words.name for words in self._words_keys):
            return FormField(key, value, {}, multiline=True)
        if key.name == IN_YEARS:
            key = replace(key, title=f"{key.title}, in years", about=YEARS_HINT)
        options = {str(choice): str(choice) for choice in key.choices}
        if key.name in REFERENCE_KEYS:
            options = {name: entry.title for name, entry in entries(key.name).items()}
        if options and value.lower() not in options:
            value = str(key.default) if key.required and key.default else ""
        return FormField(key, value.lower() if options else value, options)
