"""What is known of a constant or a shape: a range for its prior, or a value for some modes."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from handlers.grammar.ranges import Range
from handlers.grammar.statement import Statement, Token
from handlers.models.laws import CONSTANT_KEYS
from handlers.reply.errors import Problem, UserError, excerpt

SHAPES = ("beta", "sigma")
_NEXT_MODE = re.compile(r"[+;](?=[^+;:]*:)")


@dataclass(frozen=True)
class Known:
    """By key."""

    ranges: Mapping[str, Range] = field(default_factory=dict)
    by_mode: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For `ea=solder:0.6+oxide:1..1.4`, the text of each mode."""
    typed: Mapping[str, Token] = field(default_factory=dict)


def take_known(statement: Statement) -> tuple[Statement, Known]:
    """Leaves one plain value in the place of each, so that the key is checked as any other."""
    tokens, ranges, by_mode, typed = [], {}, {}, {}
    for token in statement.tokens:
        key, value = token.key, token.value
        if key in CONSTANT_KEYS or key in SHAPES:
            if ":" in value:
                pairs = [part.rpartition(":") for part in _NEXT_MODE.split(value)]
                by_mode[key] = {name.strip(): text.strip() for name, _, text in pairs}
                value = pairs[0][2].strip()
            if ".." in value:
                ranges[key] = _range(key, token._replace(value=value))
                value = ranges[key].start
            if value != token.value:
                typed[key] = token
        tokens.append(token._replace(value=value))
    ranges = {key: span for key, span in ranges.items() if key not in by_mode}
    return statement.with_tokens(tokens), Known(ranges, by_mode, typed)


def _range(key: str, token: Token) -> Range:
    if not re.fullmatch(r"[^.].*\.\..*[^.]|\.\d.*\.\..*[^.]", token.value):
        text = f"{key}={excerpt(token.value)} needs two ends. Write it like {key}=0.6..0.8."
        raise UserError(Problem(text, key))
    return Range.of(key, token)


def prior_ends(span: Range, read: Callable[[str], float]) -> tuple[float, float]:
    """Raises UserError unless they rise."""
    if span.start == span.end:
        text = f"{span.key}={span.token.value} starts where it ends. Widen it, or give one value."
        raise UserError(Problem(text, span.key))
    return span.ends(read)
