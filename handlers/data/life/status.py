"""Decodes a status column, and asks where its values could be read either way."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.life.arrays import Flags
from handlers.data.table.cells import MISSING
from handlers.data.table.grid import NO_CELL
from handlers.data.table.headings import words_of
from handlers.data.table.log import Log, listed, quoted
from handlers.data.table.naming import several
from handlers.data.table.table import Column
from handlers.grammar.statement import Token
from handlers.reply.errors import Choice, Problem, UserError

Meaning = Literal["failed", "survived", "left", "interval"]


def _phrases(text: str) -> set[str]:
    return {phrase.replace("_", " ") for phrase in text.split()}


_LEFT = _phrases("l left left_censored lc")
_INTERVAL = _phrases("i interval interval_censored ic")
FAILED = (
    _LEFT
    | _INTERVAL
    | _phrases(
        "f fail failed fails failure failures dead died broken broke event exact uncensored "
        "not_censored complete_failure ng nok not_ok ausfall ausgefallen defekt defaillance "
        "defaillant panne echec fallo falla fallado 失效 故障"
    )
)
SURVIVED = _phrases(
    "s c p r rc susp suspended suspension suspend cens censor censored right right_censored pass "
    "passed ok good survived survivor surviving survive alive running still_running working "
    "operating unfailed not_failed no_fail no_failure did_not_fail removed withdrawn runout "
    "run_out intact bestanden zensiert intakt censure suspendu censurado suspendido"
)
_YES = _phrases("1 yes y true t x ja oui si wahr vrai")
_NO = _phrases("0 no n false f nein non falsch faux")
_YES_IS_FAILED = re.compile(
    r"(?:is |has |unit )?(?:fail|failed|failure|event|dead|died|observed|uncensored|ausfall|"
    r"ausgefallen)(?: flag| indicator| status| observed)?"
)
_YES_IS_SURVIVED = re.compile(
    r"(?:is |right |still )?(?:censored|suspended|suspension|survived|survivor|pass|passed|alive|"
    r"running|run ?out)(?: flag| indicator)?"
)
_MOST_VALUES = 200


@dataclass(frozen=True)
class Outcomes:
    """What a status column says of each row."""

    failed: Flags
    survived: Flags
    left_censored: Flags
    """Failed at some time before the row's."""
    interval_censored: Flags
    """Failed between two times."""


def is_code(column: Column) -> bool:
    values = {_status_value(cell) for cell in column.sample}
    return values <= _YES | _NO or values == {"1", "2"}


def read_status(column: Column, failed: str | None, log: Log) -> Outcomes:
    codes: dict[str, int] = {}
    which = np.fromiter((codes.setdefault(c, len(codes)) for c in column.cells), dtype=np.int64)
    if len(codes) > _MOST_VALUES:
        raise UserError(
            Problem(
                f"{column} has too many different values to be a status. Name the column that "
                "says who failed with statuscol=, or add statuscol=none.",
                "statuscol",
            )
        )
    values = [_status_value(cell) for cell in codes]
    live = list(dict.fromkeys(values[code] for code in np.unique(which[log.kept])))
    meanings = _as_told(column, live, failed) if failed else _as_written(column, live)
    if failed or not set(meanings) <= FAILED | SURVIVED:
        log.note(f"In {column}, {_legend(meanings)}.")

    def rows(*wanted: Meaning | None) -> Flags:
        return np.array([meanings.get(value) in wanted for value in values])[which]

    log.reject(rows(None) & (column.cells == ""), f"{column} is empty")
    log.reject(rows(None), f"{column} says neither failed nor survived", column.cells)
    return Outcomes(
        rows("failed", "left", "interval"), rows("survived"), rows("left"), rows("interval")
    )


def _status_value(cell: str) -> str:
    if number := re.fullmatch(r"(-?\d+)(?:[.,]0*)?", cell):
        return number[1]
    return "" if cell.lower() in MISSING[:2] else words_of(cell) or cell


def _is_missing(value: str) -> bool:
    return value in ("", "n a", words_of(NO_CELL)) or (value in MISSING and value != "none")


def _word(value: str) -> Meaning | None:
    if value in _LEFT | _INTERVAL:
        return "left" if value in _LEFT else "interval"
    if value in FAILED or re.fullmatch(r"(?:failed|fail|failure) (?:open|short\w*)", value):
        return "failed"
    return "survived" if value in SURVIVED else None


def _as_told(column: Column, values: list[str], failed: str) -> dict[str, Meaning]:
    present = [value for value in values if not _is_missing(value)]
    names = [_status_value(name) for name in several(failed)]
    if names == ["all"]:
        return dict.fromkeys(values, "failed")
    names = [_status_value(failed)] if _status_value(failed) in values else names
    names = ["" if name == "blank" else name for name in names]
    absent = [name for name in names if name not in values]
    if absent and not (len(values) == 1 and absent[0] in ("0", "1", "2", "none")):
        raise _question(column, values, f"No row of {column} reads {quoted(absent[0])}.")
    meanings: dict[str, Meaning] = {value: "survived" for value in present if value not in names}
    if not meanings and "" in values:
        meanings[""] = "survived"
    return meanings | {name: "failed" for name in names if name in values}


def _as_written(column: Column, values: list[str]) -> dict[str, Meaning]:
    present = [value for value in values if not _is_missing(value)]
    meanings = _from_legend(column.header) or _from_flags(column.header, present)
    if not meanings and not (set(present) & (_YES | _NO) - {"f"}):
        meanings = {value: meaning for value in present if (meaning := _word(value))}
    meanings = {value: meanings[value] for value in present if value in meanings}
    sides = {meaning == "survived" for meaning in meanings.values()}
    unread = [
        value for value in values if value not in meanings and (not value or value in present)
    ]
    # With both outcomes named, an odd value is a slip. With one, it may be the other outcome.
    if unread and len(sides) < 2:
        raise _question(column, values, f"I can't tell which values of {column} mean failed.")
    return meanings


def _from_legend(header: str) -> dict[str, Meaning]:
    """A header that explains itself, as `Status (1 = censored)` does."""
    meanings: dict[str, Meaning] = {}
    for left, right in re.findall(r"(\w+) ?(?:[=:]|\bif\b) ?((?:not? )?\w+)", header[:200].lower()):
        code, word = (right, left) if right.isdecimal() else (left, right)
        if meaning := _word(words_of(word)):
            meanings[code] = meaning
    if len(meanings) == 1 and (code := next(iter(meanings))) in ("0", "1"):
        meanings[str(1 - int(code))] = "failed" if meanings[code] == "survived" else "survived"
    return meanings


def _from_flags(header: str, values: list[str]) -> dict[str, Meaning]:
    """Yes and no, or 1 and 0, under a header that makes plain what yes means."""
    words = re.sub(r" (?:y n|yes no|0 1|1 0)$", "", words_of(header))
    if "2" in values or not set(values) & (_YES | _NO) - {"f"}:
        return {}
    if _YES_IS_FAILED.fullmatch(words) or (words == "status" and set(values) & {"0", "1"}):
        yes, no = _YES, _NO
    elif _YES_IS_SURVIVED.fullmatch(words) or (words == "censor" and set(values) & {"yes", "y"}):
        yes, no = _NO, _YES
    else:
        return {}
    return {value: "failed" if value in yes else "survived" for value in yes | no}


def _legend(meanings: dict[str, Meaning]) -> str:
    sides: dict[str, list[str]] = {"failed": [], "survived": []}
    for value, meaning in meanings.items():
        shown = value if value.isdecimal() else quoted(value) if value else "an empty cell"
        sides["survived" if meaning == "survived" else "failed"].append(shown)
    return ", and ".join(
        f"{listed(values, 'or')} means {side}" for side, values in sides.items() if values
    )


def _question(column: Column, values: list[str], cause: str) -> UserError:
    names = sorted(value or "blank" for value in values if not value or not _is_missing(value))
    if len(names) == 1:
        choices = [
            Choice("All failed", str(Token("failed", names[0]))),
            Choice("None failed", "failed=none"),
        ]
    else:
        choices = [
            Choice(f"{name[:40]} means failed", str(Token("failed", name))) for name in names[:8]
        ]
    if {"0", "1"} == set(names) or {"1", "2"} == set(names):
        cause += " Programs differ, and the wrong reading would still fit, to a wrong answer."
    fix = f"Add {listed([choice.keys for choice in choices], 'or')}."
    if len(names) > 2:
        fix += " Join several with +. The other values then mean survived."
    return UserError(Problem(f"{cause} {fix}", "failed"), choices=choices)
