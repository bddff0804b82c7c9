"""Between what a form's field holds and a command's value."""

from contextlib import suppress

from handlers.grammar.numbers import read_number
from handlers.grammar.parser import parse
from handlers.reply.errors import Problem, UserError

IN_YEARS = "mission"
"""The key whose field is labelled in years, though in a command a bare number is hours."""
YEARS_HINT = "Such as 10. For another unit, write it: 18mo or 50000h."
_MOST_YEARS = 100


def as_entered(key: str, value: str) -> str:
    """A command's value as its field shows it."""
    return f"{value}h" if key == IN_YEARS and _bare_number(value) else value


def as_in_a_command(key: str, entered: str) -> str:
    """`10 years` as `10years`, by the grammar's own rules. What is not one value stays as it is."""
    if key == IN_YEARS and (years := _bare_number(entered)):
        if years > _MOST_YEARS:
            text = f"{entered} years is unlikely. Write its unit: {entered}h or {entered}y."
            raise UserError(Problem(text, key))
        return f"{entered}y"
    with suppress(UserError):
        tokens = parse(f"key={entered}", ()).tokens
        if len(tokens) == 1:
            return tokens[0].value
    return entered


def _bare_number(text: str) -> float | None:
    with suppress(ValueError):
        number, unit = read_number(text, often_thousands=True, slash="fraction")
        return None if unit else number
    return None
