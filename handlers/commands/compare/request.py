"""The keys of compare, and each mechanism read with those that it shares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase
from typing import Annotated, Any

from pydantic import Field

from handlers.demonstration.request import PassOrFail
from handlers.grammar.groups import KEY, Groups, groups_from_lines
from handlers.grammar.quantities import Amount
from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Only, Words
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.references import look_up
from handlers.models.spec import MODEL_KEYS
from handlers.reply import figures
from handlers.reply.answer import Input
from handlers.reply.errors import Problem, UserError, did_you_mean, excerpt
from handlers.requests.arguments import Arguments
from handlers.requests.request import declaration
from handlers.requests.rules import Rule
from handlers.requests.validation import validate

_MOST_PROBLEMS = 12
_CYCLING = Only(lambda spec: spec.counts_cycles, "is only for the cycling models.")


class MechanismRequest(PassOrFail):
    """One group of a comparison, with the shared keys that it uses."""

    model: Annotated[Model, ModelKeys()]
    fstress: Annotated[Amount | None, _CYCLING] = Field(None, title="Cycles a day in the test")


@dataclass(frozen=True)
class Mechanism:
    """One mechanism as it was read. `inputs` are its own, and `shared` the rest."""

    letter: str
    name: str
    request: MechanismRequest
    inputs: tuple[Input, ...]
    shared: tuple[Input, ...]


_GROUPS = Words(groups=True, each=MechanismRequest, read=groups_from_lines)


class CompareRequest(PassOrFail):
    """Find which of several failure mechanisms limits a test, and the test that covers them all.

    Split the mechanisms with vs. Each is a model with its keys, a mechanism= or an af=, and may
    have a name in quotes. Keys before the first apply to all that use them, unless one has its
    own. Beside a model that counts hours, a cycling one needs cycles, or fstress (cycles a day
    in the test). The limit is 20 mechanisms.
    """

    rules = (Rule(excluded=lambda *_: ["mechanism"]),)  # It starts a group, so it is never shared.

    mechanisms: Annotated[tuple[Mechanism, ...], _GROUPS] = Field(
        title="Mechanisms",
        description="Shared keys, then each model with its own keys, split by vs. Such as "
        "tuse=40 tstress=125 arrhenius ea=0.7 vs mechanism=corrosion.",
    )

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        groups = Groups.of(statement, cls.key_for)
        mechanisms = _read(groups, statement.command)
        own = (t for t in groups.shared if cls.key_for(t.key) in declaration(cls).keys)
        return statement.with_tokens(own), {KEY: mechanisms}

    def stated(self, inputs: tuple[Input, ...]) -> tuple[Input, ...]:
        """A mechanism's own keys follow its letter, as in B.ea."""
        shared = {given.key: given for each in self.mechanisms for given in each.shared}
        own = [
            Input(
                f"{m.letter}.{i.key}", f"{m.letter}. {i.title}", i.value, i.typed, i.shown, i.source
            )
            for m in self.mechanisms
            for i in m.inputs
        ]
        return (*(shared | {given.key: given for given in inputs}).values(), *own)


def _read(groups: Groups, command: str) -> tuple[Mechanism, ...]:
    if len(groups.own) < 2 or not all(groups.own):
        text = "Give two or more mechanisms, with vs between each two, such as"
        raise UserError(Problem(f"{text} arrhenius ea=0.7 vs arrhenius ea=1.0.", KEY))
    mechanisms, problems, unused = [], [], list(groups.shared)
    for number, group in enumerate(groups.own, 1):
        tokens = [token for token in group if not token.quoted]
        taken = Arguments(MechanismRequest, Statement("", tuple(tokens)), groups.shared).shared
        shared_keys = {MechanismRequest.key_for(token.key) for token in taken}
        unused = [token for token in unused if token not in taken]
        try:
            bound = validate(MechanismRequest, Statement(command, (*tokens, *taken)))
        except UserError as error:
            problems += [_placed(p, number, shared_keys) for p in error.problems]
            if any(problem.key in ("model", "mechanism") for problem in error.problems):
                unused = [token for token in unused if token.key not in MODEL_KEYS]
            continue
        own = tuple(given for given in bound.inputs if given.key not in shared_keys)
        shared = tuple(given for given in bound.inputs if given.key in shared_keys)
        letter, name = ascii_uppercase[number - 1], _name(group, bound.request)
        mechanisms.append(Mechanism(letter, name, bound.request, own, shared))
    if problems := [*_unused(unused), *problems]:
        raise UserError(*list(dict.fromkeys(problems))[:_MOST_PROBLEMS])
    return tuple(mechanisms)


def _placed(problem: Problem, number: int, shared_keys: set[str]) -> Problem:
    """A fault in a shared key is said once, and on that key's field if the form has one."""
    if problem.key not in shared_keys:
        return Problem(f"Mechanism {number}: {problem.text}", KEY)
    return problem if problem.key in declaration(CompareRequest).keys else replace(problem, key=KEY)


def _unused(tokens: Sequence[Token]) -> Iterator[Problem]:
    if not tokens:
        return
    known = {*MODEL_KEYS, *declaration(MechanismRequest).keys, "solder"}
    for token in tokens:
        key = MechanismRequest.key_for(token.key)
        if key in known:
            hint = " The sample size is units." if key == "n" else ""
            text = f"No mechanism uses the shared {token.key}. Remove it.{hint}"
        else:
            text = f"I don't know the key {token.key}.{did_you_mean(key, sorted(known))}"
        yield Problem(text, key if key in declaration(CompareRequest).keys else KEY)


def _name(group: Sequence[Token], request: MechanismRequest) -> str:
    model = request.model
    if label := " ".join(token.value for token in group if token.quoted):
        return excerpt(label)
    if request.mechanism:
        return look_up("mechanism", request.mechanism).title
    if model.spec.name == "arrhenius":
        return f"{model.title} {figures.figure(model.values['ea'], digits=4)} eV"
    return model.title if model.spec.laws else f"AF {figures.precise(model.af)}"
