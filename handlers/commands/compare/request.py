"""The keys of compare, and each mechanism read with those that it shares."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase
from typing import Annotated, Any

from pydantic import Field

from handlers.demonstration.request import PassOrFail
from handlers.grammar.parser import parse
from handlers.grammar.quantities import Amount
from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Only, Words
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.references import look_up
from handlers.models.spec import MODEL_KEYS, ModelSpec
from handlers.reply import figures
from handlers.reply.answer import Input
from handlers.reply.errors import Problem, UserError, did_you_mean, excerpt
from handlers.requests.groups import KEY, Groups, starts_group
from handlers.requests.request import declaration
from handlers.requests.validation import bind

_MOST_PROBLEMS = 12
_CYCLING = Only(lambda spec: spec.counts_cycles, "is only for the cycling models.")


class MechanismRequest(PassOrFail):
    model: Annotated[Model, ModelKeys()]
    fstress: Annotated[Amount | None, _CYCLING] = Field(None, title="Cycles a day in the test")


@dataclass(frozen=True)
class Mechanism:
    """`inputs` leave out those that it shares, which are in `shared`."""

    letter: str
    name: str
    request: MechanismRequest
    inputs: tuple[Input, ...]
    shared: tuple[Input, ...]


class CompareRequest(PassOrFail):
    """Find which of several failure mechanisms limits a test, and the test that covers them all.

    Split the mechanisms with vs. Each is a model with its keys, a mechanism= or an af=, and may
    have a name in quotes. Keys before the first apply to all that use them, unless one has its
    own. Beside a model that counts hours, a cycling one needs cycles, or fstress (cycles a day
    in the test). The limit is 20 mechanisms.
    """

    mechanisms: Annotated[tuple[Mechanism, ...], Words(groups=True)] = Field(
        title="Mechanisms",
        description="Shared keys, then each model with its own keys, split by vs. Such as "
        "tuse=40 tstress=125 arrhenius ea=0.7 vs mechanism=corrosion.",
    )

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        groups = Groups.of(MechanismRequest, statement)
        mechanisms = _read(groups, statement.command)
        own = (t for t in groups.shared if cls.key_for(t.key) in declaration(cls).keys)
        return statement.with_tokens(own), {KEY: mechanisms}

    @classmethod
    def inherit_groups(cls, typed: Statement, base: Statement) -> Statement:
        groups, earlier = Groups.of(MechanismRequest, typed), Groups.of(MechanismRequest, base)
        if base.command != typed.command:
            return groups.completed(base.pairs).statement(typed.command)
        merged = groups.completed(earlier.shared) if groups.own else earlier.changed(groups.shared)
        return merged.statement(typed.command)

    @classmethod
    def hidden(cls, chosen: Mapping[str, str], spec: ModelSpec) -> set[str]:
        return {"mechanism"}

    @classmethod
    def read_words(cls, entered: str) -> str:
        """With no vs anywhere, each line that starts with a mechanism starts a new one."""
        if len(Groups.of(MechanismRequest, parse(entered, ())).own) > 1:
            return entered
        lines, begun = [], False
        for line in entered.splitlines():
            starts = list(map(starts_group, parse(line, ()).tokens))
            lines.append(f"vs {line}" if begun and any(starts[:1]) else line)
            begun = begun or any(starts)
        return "\n".join(lines)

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
        taken = groups.arguments(tokens)[1]
        shared_keys = {MechanismRequest.key_for(token.key) for token in taken}
        unused = [token for token in unused if token not in taken]
        try:
            bound = bind(MechanismRequest, Statement(command, (*tokens, *taken)))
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
