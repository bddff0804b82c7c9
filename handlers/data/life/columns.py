"""Decides which columns hold the times, the status and the counts."""

import re
from dataclasses import dataclass

from handlers.data.life.hints import Hints
from handlers.data.life.status import FAILED, SURVIVED, is_code
from handlers.data.table.cells import among, parts
from handlers.data.table.headings import Role, words_of
from handlers.data.table.log import listed
from handlers.data.table.naming import named_column, which_column
from handlers.data.table.table import Column, Table
from handlers.grammar.units import stress_unit, time_unit
from handlers.reply.errors import Problem, UserError

_UNSAID = ("unknown", "label")
_PLAINLY_SURVIVED = {word for word in SURVIVED if len(word) > 2} - {"good", "right"}
_PLAINLY_FAILED = {word for word in FAILED if len(word) > 2} - {"left", "event", "exact"}
_MAY_BE_SERIALS = ("number", "num", "n", "units")


@dataclass(frozen=True)
class Roles:
    """The columns of life data. `rest` may hold stresses."""

    time: Column
    start: Column | None
    status: Column | None
    count: Column | None
    rest: list[Column]


def assign(table: Table, hints: Hints) -> Roles:
    """Raises a question where the headers and the cells leave a role in doubt."""
    given = {
        key: None if name.lower() == "none" else named_column(table.columns, key, name)
        for key in ("timecol", "startcol", "statuscol", "countcol", "tempcol", "rhcol")
        if (name := getattr(hints, key))
    }
    chosen = [column for column in given.values() if column]
    if len(set(chosen)) < len(chosen):
        raise UserError(f"Two of {listed(list(given))} name the same column. Give each its own.")
    free = [column for column in table.columns if column not in chosen]
    unnamed = [column for column in table.columns if column is not given.get("countcol")]
    _refuse_split_outcomes(unnamed, has_status=bool(given.get("statuscol")))
    time = given.get("timecol") or _time(free, table.has_header)
    free = [column for column in free if column is not time]
    start = given["startcol"] if "startcol" in given else _start(free)
    status = given["statuscol"] if "statuscol" in given else _status(free, start, hints)
    free = [column for column in free if column is not status]
    count = given["countcol"] if "countcol" in given else _count(free)
    rest = [column for column in table.columns if column not in (time, start, status, count)]
    if status and "statuscol" not in given:
        _refuse_rival_status(status, rest)
    return Roles(time, start, status, count, rest)


def _headed(columns: list[Column], role: Role) -> list[Column]:
    return [column for column in columns if column.heading.role == role]


def _only(found: list[Column], question: str, key: str, none: str = "") -> Column | None:
    if len(found) > 1:
        raise which_column(question, key, found, none)
    return found[0] if found else None


def _time(free: list[Column], has_header: bool) -> Column:
    question = "Which column holds the time at which each unit failed or was last seen working?"
    headed = _headed(free, "time")
    found = [column for column in headed if column.is_numeric]
    if len({column.header for column in found}) < len(found):
        raise UserError(
            "The sheet has several tables side by side. Put their rows under one header, with a "
            "column for the stress."
        )
    if len(found) > 1:  # A time of day looks like a duration.
        found = [column for column in found if ":" not in column.sample[0]] or found
    found = found or [column for column in headed if not column.sample]
    found = found or [column for column in _headed(free, "start") if column.is_numeric]
    if not found:
        found = [c for c in _headed(free, "unknown") if c.is_numeric and not _in_stress_unit(c)]
        found = [c for c in found if not is_code(c) and not c.numbers_rows] or found
        found = found or [c for c in _headed(free, "status") if c.is_numeric and not is_code(c)]
        if len(found) > 1 and not has_header:
            found = _likeliest_times(found)
        elif found and headed:
            raise which_column(f"{headed[0]} holds no elapsed times. {question}", "timecol", found)
    if time := _only(found, question, "timecol"):
        return time
    raise UserError(
        Problem(
            "I found no column of elapsed times. Add one, under a header such as Hours or Cycles, "
            "or name it with timecol=. Dates will not do, as they hide any time off test.",
            "timecol",
        )
    )


def _in_stress_unit(column: Column) -> bool:
    found = [parts(cell) for cell in column.sample]
    return all(p and p.after not in ("F", "C") and stress_unit(p.after) for p in found)


def _likeliest_times(columns: list[Column]) -> list[Column]:
    """Times carry a survivor's mark or a time unit, or vary far more than the other columns."""

    def is_marked(column: Column) -> bool:
        found = filter(None, map(parts, column.sample))
        return any(p.before or p.after.endswith("+") or time_unit(p.after) for p in found)

    most, second, *_ = sorted(columns, key=lambda column: -len(set(column.sample)))
    stands_out = len(set(most.sample)) >= 2 * len(set(second.sample))
    return list(filter(is_marked, columns)) or ([most] if stands_out else columns)


def _refuse_split_outcomes(columns: list[Column], *, has_status: bool) -> None:
    """Failures in one column and survivors in another: to read only one would bias the fit."""
    numeric = [column for column in columns if column.is_numeric]
    outcomes = [c for c in numeric if c.heading.role in ("time", "status", "tally")]
    failures = [c for c in outcomes if re.search("fail", words_of(c.header))]
    survivors = [c for c in outcomes if re.search("susp|surviv|cens", words_of(c.header))]
    # A column of failure times may stand beside a 0/1 column headed Censored.
    rivals = [
        survivor
        for survivor in survivors
        for failure in failures
        if failure is not survivor and not is_code(survivor)
    ]
    tallies = [c for c in outcomes if c.heading.role == "tally" and not is_code(c)]
    if any(column.heading.role == "time" for column in outcomes):
        tallies += [c for c in failures if c.heading.role == "status" and not is_code(c)]
    if (found := rivals or tallies) and not has_status:
        raise UserError(
            f"{found[0]} seems to hold the counts or times of one outcome only. I need failures "
            "and survivors in the same columns: Time, Status (F or S) and Count. For readouts, "
            "use Start, End and Count, and leave End empty for the survivors."
        )


def _start(free: list[Column]) -> Column | None:
    found = [column for column in _headed(free, "start") if column.is_numeric or not column.sample]
    question = "Which column, if any, holds the last time that a failed unit was seen working?"
    # Beside a status, a start that is always 0 may only say when the test began.
    if _headed(free, "status") and any(set(column.sample) == {"0"} for column in found):
        raise which_column(question, "startcol", found, "Times are exact")
    return _only(found, question, "startcol", "Times are exact")


def _status(free: list[Column], start: Column | None, hints: Hints) -> Column | None:
    question = "Which column says whether each unit failed?"
    filled = [column for column in free if column.sample and column is not start]
    headed = [c for c in filled if c.heading.role in ("status", "tally")]
    # Whatever its header seems to say, a column of words may be the status.
    others = [
        c for c in filled if c not in headed and (c.heading.role in _UNSAID or not c.is_numeric)
    ]
    for columns in (headed, others):
        worded = [c for c in columns if {words_of(cell) for cell in c.sample} <= FAILED | SURVIVED]
        # Under another header, a lone C or S may be a lot or a size.
        worded = [c for c in worded if columns is headed or _has_failure(c)]
        if worded or (columns is headed and headed):
            return _only(worded or headed, question, "statuscol", "None of them")
    possible = list(filter(_may_be_status, others))
    if len(possible) == 1 and (hints.failed or not possible[0].header):
        return possible[0]
    if possible and start is None and (hints.failed or "").lower() != "all":
        raise which_column(question, "statuscol", possible, "None of them")
    return None


def _refuse_rival_status(status: Column, rest: list[Column]) -> None:
    """Asks where another column calls a unit failed that the status does not, or the reverse."""
    for column in (c for c in rest if not c.is_numeric and c.sample):
        pairs = ((FAILED, _PLAINLY_SURVIVED), (SURVIVED, _PLAINLY_FAILED))
        if any((among(status.cells, [*a]) & among(column.cells, [*b])).any() for a, b in pairs):
            question = f"{status} and {column} disagree on which units failed. Which is right?"
            raise which_column(question, "statuscol", [status, column])


def _may_be_status(column: Column) -> bool:
    is_flag = is_code(column) and column.heading.role != "label"
    # A failure mode is left empty for the units that did not fail.
    marks_some = "fail" in column.header.lower() and bool((column.cells == "").any())
    has_survivor = any(words_of(cell) in _PLAINLY_SURVIVED for cell in column.sample)
    return is_flag or marks_some or has_survivor or _has_failure(column)


def _has_failure(column: Column) -> bool:
    return any(words_of(cell) in FAILED for cell in column.sample)


def _may_be_serial(column: Column) -> bool:
    return not re.search("count|freq|qty|quantity|anzahl| of |size", words_of(column.header))


def _count(free: list[Column]) -> Column | None:
    question = "Which column, if any, holds the number of units in each row?"
    # Counts can run 1, 2, 3 as well, so only a header that fits serial numbers gives way.
    found = [c for c in _headed(free, "count") if not (c.numbers_rows and _may_be_serial(c))]
    found = [c for c in found if any(re.search(r"\d", cell) for cell in c.sample)]
    # These headers may as well stand over serial numbers or masses.
    doubtful = [c for c in found if words_of(c.header) in _MAY_BE_SERIALS]
    doubtful = [c for c in doubtful if len(set(c.sample)) == len(c.sample) > 5]
    weights = [c for c in free if words_of(c.header) in ("weight", "weights", "wt", "w")]
    doubtful += [c for c in weights if not found and all(map(str.isdecimal, c.sample))]
    if doubtful:
        raise which_column(question, "countcol", found or doubtful, "One unit a row")
    return _only(found, question, "countcol", "One unit a row")
