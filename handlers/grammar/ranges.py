"""A range as typed, such as `140F..300F step=20`, and the values along it."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from handlers.grammar.numbers import read_number, unit_of
from handlers.grammar.quantities import HUMIDITY, SHARE, SWING, TEMPERATURE, Kind
from handlers.grammar.statement import Statement, Token
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError, excerpt

_DOTS = re.compile(r"\.{2,3}")
_PLUS = re.compile(r"(?<=[^eE])\+(?![-/])")
_THOUSANDS = re.compile(r"\d{1,3}(?:,\d{3})+\D*")
_USUAL_STEPS = 10
_SLACK = 1e-9

Reader = Callable[[str], float]


@dataclass(frozen=True)
class Range:
    """A key's range, with its ends as typed. An end with no unit has that of the other."""

    key: str
    token: Token
    start: str
    end: str
    listed: tuple[str, ...] = ()
    """Every value, where they were typed as a list."""

    @classmethod
    def of(cls, key: str, token: Token) -> Self:
        listed = list_of(key, token.value)
        ends = listed or [end.strip() for end in _DOTS.split(token.value)]
        if not (listed or len(ends) == 2) or not all(ends):
            text = f"{token.key}={excerpt(token.value)} needs two ends. Write it like 60..150."
            raise UserError(Problem(text, key))
        unit = next(filter(None, map(_unit, ends)), "")
        if set(map(unit_of, ends)) == {"", "k"}:
            text = (
                f"{token.key}={excerpt(token.value)} is ambiguous. Write k on both ends or neither."
            )
            raise UserError(Problem(text, key))
        values = tuple(end if unit_of(end) else end + unit for end in ends)
        return cls(key, token, values[0], values[-1], values if listed else ())

    def listed_values(self, read: Reader) -> list[float]:
        """In rising order, and each once."""
        try:
            values = sorted(set(map(read, self.listed)))
        except ValueError as error:
            text = f"A value of {self.token.key}={excerpt(self.token.value)} {error}"
            raise UserError(Problem(text, self.key)) from None
        if len(values) < 2:
            raise UserError(Problem(f"{self.token.key} lists one value. Add another.", self.key))
        return values

    def values(self, read: Reader, step: float, *, most: int) -> list[float]:
        """The end is always there, even where the step does not land on it."""
        start, end = self.ends(read)
        steps = max(1, math.ceil((end - start) / step - _SLACK))
        if steps >= most:
            text = f"That is {figures.figure(steps + 1, digits=7)} rows for each curve"
            raise UserError(
                Problem(f"{text}, and the limit is {most:,}. Use a larger step.", "step")
            )
        # Rounded at the range's own size, so that 0.1 + 0.2 is 0.3 and −0.3 + 0.3 is 0.
        decimals = 12 - math.floor(math.log10(max(abs(start), abs(end))))
        return [start, *(round(start + i * step, decimals) for i in range(1, steps)), end]

    def ends(self, read: Reader) -> tuple[float, float]:
        typed = f"{self.token.key}={excerpt(self.token.value)}"
        try:
            start, end = read(self.start), read(self.end)
        except ValueError as error:
            raise UserError(Problem(f"The end of {typed} {error}", self.key)) from None
        if start > end:
            text = f"{typed} runs backwards. Write {self.token.key}={self.end}..{self.start}."
            raise UserError(Problem(text, self.key))
        if start == end:
            raise UserError(
                Problem(f"{typed} starts where it ends. Widen it, or use af.", self.key)
            )
        return start, end

    def with_unit(self, step: str, kind: Kind) -> str:
        """A bare step is in the unit of the range."""
        if unit_of(step):
            return step
        if _unit(self.start) != _unit(self.end):
            text = f"step={excerpt(step)} needs its unit, since the ends of the range have two."
            raise UserError(Problem(text, "step"))
        in_percent = kind in (HUMIDITY, SHARE) and _size(self.end) > 1
        return step + (_unit(self.end) or "%" * in_percent)

    def usual_step(self, kind: Kind, read: Reader) -> str:
        """About a tenth of the range, and a round number in the unit of its end."""
        start, end = self.ends(read)
        unit = unit_of(self.end)
        if kind in (HUMIDITY, SHARE):
            unit = "%"
        return _round_step((end - start) / read_step(f"1{unit}", kind, read)) + unit


def list_of(key: str, text: str) -> list[str]:
    """The values of a list, or none. Commas make one only where they can't be part of a number.

    >>> list_of("tstress", "85+105"), list_of("tstress", "125,150,175")
    (['85', '105'], ['125', '150', '175'])
    >>> list_of("hours", "1,250,000"), list_of("ea", "0,7"), list_of("ea", "0.7+-0.1")
    ([], [], [])
    """
    if not text.lstrip("-.")[:1].isdigit() or ".." in text or "[" in text:
        return []
    if len(values := _PLUS.split(text)) > 1:
        return values
    is_number = _THOUSANDS.fullmatch(text) and key not in ("tuse", "tstress")
    is_decimal = text.count(",") == 1 and text.count(".") < 2
    return text.split(",") if "," in text and not (is_number or is_decimal) else []


def take_ranges(
    statement: Statement, key_for: Callable[[str], str]
) -> tuple[Statement, list[Range], dict[str, tuple[Token, ...]]]:
    """The statement with only the first value of each key, its ranges, and its repeated keys."""
    rest: list[Token] = []
    spans: list[Range] = []
    by_key: dict[str, tuple[Token, ...]] = {}
    for token in statement.tokens:
        key, first = key_for(token.key), token
        if key not in ("", "note") and (".." in token.value or list_of(key, token.value)):
            spans.append(Range.of(key, token))
            first = token._replace(value=spans[-1].start)
        if key not in by_key:
            rest.append(first)
        if key:
            by_key[key] = (*by_key.get(key, ()), token)
    repeats = {key: tokens for key, tokens in by_key.items() if len(tokens) > 1}
    return statement.with_tokens(rest), spans, repeats


def read_step(text: str, kind: Kind, read: Reader) -> float:
    """A step in temperature is a difference."""
    try:
        step = float(SWING.read(text) if kind is TEMPERATURE else read(text))
    except ValueError as error:
        raise UserError(Problem(f"step={excerpt(text)} {error}", "step")) from None
    if step <= 0:
        raise UserError(Problem(f"step={excerpt(text)} must be above zero.", "step"))
    return step


def _size(text: str) -> float:
    """The number in a text, or zero: reading the range reports one that has none."""
    try:
        return read_number(text, often_thousands=True)[0]
    except ValueError:
        return 0


def _unit(text: str) -> str:
    """The k of 10k is part of the number, and K is kelvin."""
    unit = unit_of(text)
    return "" if unit == "k" else unit


def _round_step(span: float) -> str:
    """
    >>> _round_step(90), _round_step(2), _round_step(0.4)
    ('10', '0.2', '0.05')
    """
    least = span / _USUAL_STEPS
    power = 10 ** math.floor(math.log10(least))
    return figures.typed(next(m * power for m in (1, 2, 5, 10) if m * power > least * (1 - _SLACK)))
