"""A text with several mechanisms: the keys that they share, and a group for each, split by `vs`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from handlers.grammar.parser import is_keyword, parse
from handlers.grammar.statement import Statement, Token
from handlers.reply.errors import Problem, UserError

KEY = "mechanisms"
MOST_MECHANISMS = 20
WHOLE_TEST = frozenset({"mission", "failures", "cl", "sides", "note"})
"""These can't differ between mechanisms, so they are shared wherever they are typed."""
_VERSUS = ("vs", "vs.", "versus")

KeyFor = Callable[[str], str]
"""From a key as typed to the key that it means."""


@dataclass(frozen=True)
class Groups:
    """The tokens before the first mechanism, and those of each mechanism."""

    shared: tuple[Token, ...]
    own: tuple[tuple[Token, ...], ...]

    @classmethod
    def of(cls, statement: Statement, key_for: KeyFor = str) -> Self:
        """Splits a statement. Raises UserError where the mechanisms are too many."""
        shared: list[Token] = []
        own: list[list[Token]] = []
        for token in statement.tokens:
            if is_keyword(token, _VERSUS):
                own += [[]] if own else [[], []]
            elif key_for(token.key) in WHOLE_TEST or not (own or starts_group(token)):
                shared.append(token)
            elif own:
                own[-1].append(token)
            else:
                own.append([token])
        if len(own) > MOST_MECHANISMS:
            text = f"There are {len(own)} mechanisms, and the limit is {MOST_MECHANISMS}."
            raise UserError(Problem(f"{text} Drop some.", KEY))
        return cls(tuple(shared), tuple(map(tuple, own)))

    def statement(self, command: str) -> Statement:
        """The groups joined again."""
        tokens = list(self.shared)
        for index, group in enumerate(self.own):
            tokens += [Token("", _VERSUS[0]), *group] if index else group
        return Statement(command, tuple(tokens))

    def changed(self, changes: Iterable[Token], key_for: KeyFor) -> Self:
        """A what-if changes the shared key, or else the one mechanism that has its own."""
        parts = [list(self.shared), *map(list, self.own)]
        for token in changes:
            key = key_for(token.key)
            places = [
                (part, index)
                for part in parts
                for index, old in enumerate(part)
                if key and key_for(old.key) == key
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
        return type(self)(tuple(parts[0]), tuple(map(tuple, parts[1:])))


def has_groups(statement: Statement) -> bool:
    return any(is_keyword(token, _VERSUS) for token in statement.tokens)


def with_shared(statement: Statement, keys: Mapping[str, str]) -> Statement:
    """With further keys: last, or where there are several mechanisms first, to hold for all."""
    added = [Token(*pair) for pair in keys.items()]
    tokens = [*added, *statement.tokens] if has_groups(statement) else [*statement.tokens, *added]
    return statement.with_tokens(tokens)


def starts_group(token: Token) -> bool:
    """Any word does: a model, a misspelt one, or a mechanism's name in quotes."""
    return token.key in ("", "model", "mechanism", "af")


def groups_from_lines(entered: str) -> str:
    """With no vs anywhere, each line that starts with a mechanism starts a new one."""
    if len(Groups.of(parse(entered, ())).own) > 1:
        return entered
    lines, begun = [], False
    for line in entered.splitlines():
        starts = list(map(starts_group, parse(line, ()).tokens))
        lines.append(f"vs {line}" if begun and any(starts[:1]) else line)
        begun = begun or any(starts)
    return "\n".join(lines)
