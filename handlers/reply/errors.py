"""A user's mistake, as distinct from our bug."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """A cause and its fix. `key` lets a form put the text on the field it is about."""

    text: str
    key: str | None = None


@dataclass(frozen=True)
class Choice:
    """One answer to a question: a button in Slack, and the `keys` to add in text."""

    label: str
    keys: str


class UserError(Exception):
    """Input that cannot be answered. With `choices`, it is a question.

    `offers` are whole commands that may have been meant. `understood` is a command with as much
    as could be read, and `unplaced` has the rest.
    """

    def __init__(
        self,
        *problems: Problem | str,
        choices: Iterable[Choice] = (),
        offers: Iterable[str] = (),
        understood: str = "",
        unplaced: Iterable[str] = (),
    ) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        self.choices = tuple(choices)
        self.offers = tuple(offers)
        self.understood = understood
        self.unplaced = tuple(unplaced)

    def __str__(self) -> str:
        return "\n".join(problem.text for problem in self.problems)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append that suggests the nearest known word, or nothing.

    >>> did_you_mean("tstres", ["tuse", "tstress"])
    ' Did you mean tstress?'
    """
    nearest = get_close_matches(word.lower(), list(known), n=1)
    return f" Did you mean {nearest[0]}?" if nearest else ""


def excerpt(text: str, length: int = 40) -> str:
    """A user's text, on one line and short enough to quote in a message."""
    line = " ".join(text.split())
    return line if len(line) <= length else line[: length - 1] + "…"
