"""Several failure mechanisms under one test, each read with the keys that it shares."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase
from typing import Any, Generic, Self, TypeVar

from pydantic import SkipValidation

from handlers.demonstration.prediction import Prediction
from handlers.demonstration.request import PassOrFail
from handlers.grammar.groups import KEY, Groups, has_groups
from handlers.grammar.statement import Statement, Token
from handlers.models.references import look_up
from handlers.models.spec import MODEL_KEYS
from handlers.reply import figures
from handlers.reply.answer import Input
from handlers.reply.errors import Problem, UserError, did_you_mean, excerpt
from handlers.requests.arguments import Arguments
from handlers.requests.request import declaration
from handlers.requests.validation import validate

Each = TypeVar("Each", bound=Prediction)
_MOST_PROBLEMS = 12
_ON_A_FIELD = declaration(PassOrFail).keys


@dataclass(frozen=True)
class Mechanism(Generic[Each]):
    """One mechanism as it was read. `inputs` are its own, and `shared` the rest."""

    letter: str
    name: str
    request: Each
    inputs: tuple[Input, ...]
    shared: tuple[Input, ...]


class SeveralMechanisms(Prediction):
    """A calculation for one model that also takes several, and answers for the most severe."""

    takes_mechanisms = True

    mechanisms: SkipValidation[tuple[Mechanism[Any], ...]] = ()
    """The most severe first. Empty where there is one model."""

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        if not has_groups(statement):
            return statement, {}
        found = read_mechanisms(cls, Groups.of(statement, cls.key_for), statement.command)
        if len({each.request.unknowns for each in found}) > 1:
            text = (
                "The mechanisms differ in what is left out, or in counting hours or cycles, so one "
                "answer can't cover them. Ask for each by itself, or use compare."
            )
            raise UserError(Problem(text, KEY))
        ranked = sorted(found, key=lambda each: -each.request.severity())
        return ranked[0].request.statement, {KEY: tuple(ranked)}

    @property
    def unknowns(self) -> tuple[object, ...]:
        """What must be the same for every mechanism, if their answers are to be ranked."""
        return ()

    def stated(self, inputs: tuple[Input, ...]) -> tuple[Input, ...]:
        in_order = sorted(self.mechanisms, key=lambda each: each.letter)
        return inputs_of(in_order, ()) if in_order else super().stated(inputs)

    def parts(self) -> list[tuple[str, Prediction]]:
        return [(each.letter, each.request) for each in self.mechanisms] or super().parts()

    def at_estimates(self) -> Self:
        return self._most_severe(Prediction.at_estimates)

    def at_bad_end(self) -> Self | None:
        if not any(request.model.ranges for _, request in self.parts()):
            return None
        return self._most_severe(lambda request: Prediction.at_bad_end(request) or request)

    def _most_severe(self, change: Callable[[Any], Any]) -> Self:
        changed: list[Self] = [change(request) for _, request in self.parts()]
        return max(changed, key=lambda request: request.severity())


def inputs_of(mechanisms: Sequence[Mechanism[Any]], inputs: tuple[Input, ...]) -> tuple[Input, ...]:
    """The shared inputs, then each mechanism's own after its letter, as in B.ea."""
    shared = {given.key: given for each in mechanisms for given in each.shared}
    own = [
        replace(given, key=f"{each.letter}.{given.key}", title=f"{each.letter}. {given.title}")
        for each in mechanisms
        for given in each.inputs
    ]
    return (*(shared | {given.key: given for given in inputs}).values(), *own)


def read_mechanisms(each: type[Each], groups: Groups, command: str) -> tuple[Mechanism[Each], ...]:
    """Validates each group, with the shared keys that it uses. Raises all problems at once."""
    if len(groups.own) < 2 or not all(groups.own):
        text = "Give two or more mechanisms, with vs between each two, such as"
        raise UserError(Problem(f"{text} arrhenius ea=0.7 vs arrhenius ea=1.0.", KEY))
    mechanisms, problems, unused = [], [], list(groups.shared)
    for number, group in enumerate(groups.own, 1):
        tokens = [token for token in group if not token.quoted]
        taken = Arguments(each, Statement("", tuple(tokens)), groups.shared).shared
        shared_keys = {each.key_for(token.key) for token in taken}
        unused = [token for token in unused if token not in taken]
        try:
            bound = validate(each, Statement(command, (*tokens, *taken)))
        except UserError as error:
            problems += [_placed(p, number, shared_keys) for p in error.problems]
            if any(problem.key in ("model", "mechanism") for problem in error.problems):
                unused = [token for token in unused if token.key not in MODEL_KEYS]
            continue
        own = tuple(given for given in bound.inputs if given.key not in shared_keys)
        shared = tuple(given for given in bound.inputs if given.key in shared_keys)
        letter, name = ascii_uppercase[number - 1], _name(group, bound.request)
        mechanisms.append(Mechanism(letter, name, bound.request, own, shared))
    if problems := [*_unused(each, unused), *problems]:
        raise UserError(*list(dict.fromkeys(problems))[:_MOST_PROBLEMS])
    return tuple(mechanisms)


def _placed(problem: Problem, number: int, shared_keys: set[str]) -> Problem:
    """A fault in a shared key is said once, and on that key's field if the form has one."""
    if problem.key not in shared_keys:
        return Problem(f"Mechanism {number}: {problem.text}", KEY)
    return problem if problem.key in _ON_A_FIELD else replace(problem, key=KEY)


def _unused(each: type[Prediction], tokens: Sequence[Token]) -> Iterator[Problem]:
    if not tokens:
        return
    known = {*MODEL_KEYS, *declaration(each).keys, "solder"}
    for token in tokens:
        key = each.key_for(token.key)
        if key in known:
            hint = " The sample size is units." if key == "n" else ""
            text = f"No mechanism uses the shared {token.key}. Remove it.{hint}"
        else:
            text = f"I don't know the key {token.key}.{did_you_mean(key, sorted(known))}"
        yield Problem(text, key if key in _ON_A_FIELD else KEY)


def _name(group: Sequence[Token], request: Prediction) -> str:
    model = request.model
    if label := " ".join(token.value for token in group if token.quoted):
        return excerpt(label)
    if request.mechanism:
        return look_up("mechanism", request.mechanism).title
    if model.spec.name == "arrhenius":
        return f"{model.title} {figures.figure(model.values['ea'], digits=4)} eV"
    return model.title if model.spec.laws else f"AF {figures.precise(model.af)}"
