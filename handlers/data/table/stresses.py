"""Decides which columns are stresses. A column of numbers is never taken for one on a guess."""

from collections.abc import Sequence

from handlers.data.table.cells import parts
from handlers.data.table.hints import TableHints
from handlers.data.table.labels import LEVEL
from handlers.data.table.log import Log, listed
from handlers.data.table.naming import named_column, named_columns, which_column
from handlers.data.table.table import Column
from handlers.grammar.units import StressKind, stress_unit
from handlers.reply.answer import Caution
from handlers.reply.errors import Choice, Problem, UserError

_MOST_STRESSES = 8
_KEYS: dict[StressKind, str] = {"temperature": "tempcol", "humidity": "rhcol"}


def find_stresses(
    rest: list[Column], hints: TableHints, expected: Sequence[StressKind], log: Log
) -> dict[Column, StressKind]:
    """The kind of each stress column among `rest`, the columns that have no other role."""
    found = _candidates(rest, hints.stresscol)
    for kind, key in _KEYS.items():
        if name := getattr(hints, key):
            found = {column: its for column, its in found.items() if its != kind}
            if name.lower() != "none":
                found[named_column(rest, key, name)] = kind
        elif len(rivals := [column for column, its in found.items() if its == kind]) > 1:
            raise which_column(f"Which column is the {kind} to fit?", key, rivals)
    unknown = [c for c in rest if c not in found and _may_be_stress(c)]
    nameless = [column for column in unknown if column.header in ("", LEVEL)]
    wanted = [kind for kind in expected if kind not in found.values()]
    if not hints.stresscol:
        if len(nameless) == len(wanted) == 1:
            found[nameless[0]] = wanted[0]
        elif unknown and (not found or not any(column.header for column in rest)):
            raise _question(unknown[0], list(found))
    _note_unused([column for column in rest if column not in found], found, log)
    if not (hints.stresscol or hints.tempcol or hints.rhcol):
        log.warnings += _pooled([column for column in rest if column not in found])
    return dict(sorted(found.items(), key=lambda item: item[0].number))


def _candidates(rest: list[Column], stresscol: str | None) -> dict[Column, StressKind]:
    if stresscol:
        found = {c: _kind(c) or "other" for c in named_columns(rest, "stresscol", stresscol)}
    else:
        found = {c: kind for c in rest if c.is_numeric and (kind := _kind(c))}
        if len(found) > 1:
            found = {c: k for c, k in found.items() if k in _KEYS or _has_levels(c)}
    if len(found) > _MOST_STRESSES:
        text = f"{len(found):,} columns look like stresses, and a fit takes up to {_MOST_STRESSES}."
        raise UserError(Problem(f"{text} Name those to use with stresscol=.", "stresscol"))
    return found


def _pooled(unused: list[Column]) -> list[Caution]:
    """A column that is headed as a stress and varies, but holds words or too many values."""
    headers = [str(c) for c in unused if c.heading.role == "stress" and len(set(c.sample)) > 1]
    text = (
        f"I did not use {listed(headers)}, so units at different levels of it are pooled. "
        "To use it, give its levels as numbers and name it with stresscol=."
    )
    return [Caution("stress-ignored", text)] if headers else []


def _kind(column: Column) -> StressKind | None:
    """From the header, or else from a unit that every cell has."""
    role, kind = column.heading.role, column.heading.kind
    if role == "stress" and kind != "other":
        return kind
    units = [found and stress_unit(found.after) for found in map(parts, column.sample)]
    kinds = {unit.kind if unit else None for unit in units}
    if role in ("stress", "unknown") and len(kinds) == 1 and None not in kinds:
        # A percentage under another header is as likely a drift as a humidity.
        is_percent = kinds == {"humidity"} and "rh" not in column.sample[0].lower()
        if not (is_percent and column.header) and _has_levels(column):
            return kinds.pop()
    return "other" if role == "stress" else None


def _has_levels(column: Column) -> bool:
    """A stress is set to a few levels, where a measurement differs for nearly every unit."""
    return column.header == LEVEL or len(set(column.sample)) <= max(6, len(column.sample) / 2)


def _may_be_stress(column: Column) -> bool:
    if column.heading.role != "unknown" or not column.is_numeric or column.numbers_rows:
        return False
    return not column.header or (_has_levels(column) and len(set(column.sample)) > 1)


def _question(column: Column, found: list[Column]) -> UserError:
    """Asks what a column of numbers holds."""
    others = [str(other.number) for other in found]
    options = {
        "Temperature": f"tempcol={column.number}",
        "Humidity": f"rhcol={column.number}",
        "Another stress": f"stresscol={'+'.join([*others, str(column.number)])}",
        "Number of units": f"countcol={column.number}",
        **({} if column.header else {"Readout start": f"startcol={column.number}"}),
        "Leave it out": f"stresscol={'+'.join(others) or 'none'}",
    }
    values = listed(list(dict.fromkeys(column.sample))[:4], "and")
    fixes = listed([f"{keys} ({label.lower()})" for label, keys in options.items()], "or")
    return UserError(
        Problem(
            f"What does {column} hold? It has values such as {values}. Add {fixes}.", "stresscol"
        ),
        choices=[Choice(label, keys) for label, keys in options.items()],
    )


def _note_unused(unused: list[Column], found: dict[Column, StressKind], log: Log) -> None:
    if empty := [str(c) for c in unused if c.heading.role == "stress" and not c.sample]:
        log.note(f"Not used, as it is empty: {listed(empty)}.")
    if not (unused := [column for column in unused if column.sample]):
        return
    text = f"Not used: {listed([str(column) for column in unused])}."
    if possible := [column for column in unused if _may_be_stress(column)]:
        columns = "+".join(str(column.number) for column in [*found, possible[0]])
        text += f" If {possible[0]} is a stress, add stresscol={columns}."
    log.note(text)
