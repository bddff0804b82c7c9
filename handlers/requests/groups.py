"""A text with several mechanisms: the keys that they share, and a group for each."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from handlers.grammar.parser import is_keyword
from handlers.grammar.statement import Statement, Token
from handlers.models.references import look_up
from handlers.reply.errors import Problem, UserError
from handlers.requests.arguments import Arguments, names_model
from handlers.requests.request import Request

KEY = "mechanisms"
MOST_MECHANISMS = 20
WHOLE_TEST = frozenset({"mission", "failures", "cl", "sides", "note"})
"""These can't differ between mechanisms, so they are shared wherever they are typed."""

_VERSUS = ("vs", "vs.", "versus")


@dataclass(frozen=True)
class Groups:
    """`request` is what one mechanism is read as."""

    request: type[Request]
    shared: tuple[Token, ...]
    own: tuple[tuple[Token, ...], ...]

    @classmethod
    def of(cls, request: type[Request], statement: Statement) -> Self:
        shared: list[Token] = []
        own: list[list[Token]] = []
        for token in statement.tokens:
            if is_keyword(token, _VERSUS):
                own += [[]] if own else [[], []]
            elif request.key_for(token.key) in WHOLE_TEST or not (own or starts_group(token)):
                shared.append(token)
            elif own:
                own[-1].append(token)
            else:
                own.append([token])
        if len(own) > MOST_MECHANISMS:
            text = f"There are {len(own)} mechanisms, and the limit is {MOST_MECHANISMS}."
            raise UserError(Problem(f"{text} Drop some.", KEY))
        return cls(request, tuple(shared), tuple(map(tuple, own)))

    def statement(self, command: str) -> Statement:
        tokens = list(self.shared)
        for index, group in enumerate(self.own):
            tokens += [Token("", _VERSUS[0]), *group] if index else group
        return Statement(command, tuple(tokens))

    def arguments(self, group: Sequence[Token]) -> tuple[Arguments, list[Token]]:
        """A group, and the shared keys that it takes. Being typed, they win over a reference."""
        arguments = Arguments(self.request, Statement("", tuple(group)))
        if not arguments.models and "mechanism" in arguments.pairs:
            with suppress(ValueError):  # Reading the key reports it.
                arguments.models.append(
                    Token("", look_up("mechanism", arguments.pairs["mechanism"].value).model)
                )
        return arguments, arguments.take(self.shared)

    def completed(self, offered: Sequence[Token]) -> Self:
        """With keys from a preset or a record, placed so that they override nothing."""
        completing = [self.arguments(group)[0] for group in self.own]
        for arguments in completing:
            arguments.fill_from_references()
        shared, own = list(self.shared), [list(group) for group in self.own]
        # Hours for some mechanisms and no cycles for the rest would leave the test half known.
        lengths: set[str] = set()
        with suppress(UserError):  # Reading the group reports its model.
            lengths = {arguments.spec().length_key for arguments in completing}
        lacking = (
            lengths
            - {t.key for t in offered}
            - {k for arguments in completing for k in arguments.pairs}
        )
        for token in offered:
            key = self.request.key_for(token.key)
            if lacking and key in lengths:
                continue
            if starts_group(token) or any(self.request.key_for(t.key) == key for t in shared):
                continue
            takers = [
                g for g, arguments in zip(own, completing, strict=True) if arguments.take([token])
            ]
            if any(key in arguments.fills for arguments in completing):
                for group in takers:
                    group.append(token)
            elif takers:
                shared.append(token)
        return type(self)(self.request, tuple(shared), tuple(map(tuple, own)))

    def changed(self, changes: Iterable[Token]) -> Self:
        """A what-if changes the shared key, or else the one mechanism that has its own."""
        parts = [list(self.shared), *map(list, self.own)]
        for token in changes:
            key = self.request.key_for(token.key)
            places = [
                (part, index)
                for part in parts
                for index, old in enumerate(part)
                if key and self.request.key_for(old.key) == key
            ]
            if len(places) > 1 and places[0][0] is not parts[0]:
                raise UserError(
                    f"Several mechanisms have their own {key}, so I can't tell which to change. "
                    "Change it in the form."
                )
            if places:
                part, index = places[0]
                part[index] = token
            else:
                parts[0].append(token)
        return type(self)(self.request, tuple(parts[0]), tuple(map(tuple, parts[1:])))


def starts_group(token: Token) -> bool:
    """Any word does: a model, a misspelt one, or a mechanism's name in quotes."""
    return not token.key or token.key in ("mechanism", "af") or names_model(token)
