"""A reply's nested results as compact tables."""

import math
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from handlers.reply.answer import Table

_DIGITS = 7
_LONGEST_LIST = 12
_ESTIMATE = ("value", "lower", "upper")


def result_tables(results: Mapping[str, Any]) -> list[Table]:
    """The estimates with their bounds, then the single values, two to a row."""
    rows = [row for name, value in results.items() for row in _rows(name, value)]
    estimates = tuple(row for row in rows if len(row) > 2)
    singles = [row for row in rows if len(row) == 2]
    half = math.ceil(len(singles) / 2)
    doubled = zip_longest(singles[:half], singles[half:], fillvalue=("", ""))
    tables = [
        Table("", ("Result", "Estimate", "Lower", "Upper"), estimates),
        Table("", ("Result", "Value") * 2, tuple(left + right for left, right in doubled)),
    ]
    return [table for table in tables if table.rows]


def _rows(name: str, value: Any) -> Iterator[tuple[str, ...]]:
    if isinstance(value, Mapping):
        is_estimate = all(key in value for key in _ESTIMATE)
        if is_estimate:
            yield (name, *(_shown(value[key]) for key in _ESTIMATE))
        for key, inner in value.items():
            if not (is_estimate and key in _ESTIMATE):
                yield from _rows(f"{name}.{key}", inner)
    elif isinstance(value, list | tuple):
        nested = any(isinstance(item, Mapping | list | tuple) for item in value)
        if nested or len(value) > _LONGEST_LIST:
            yield name, f"list of {len(value):,}"
        else:
            yield name, "; ".join(map(_shown, value)) or "—"
    else:
        yield name, _shown(value)


def _shown(value: Any) -> str:
    """
    >>> [_shown(value) for value in (152.345678912, 5_094_321.9, 0.9999999991, None, True)]
    ['152.3457', '5,094,322', '0.9999999991', '—', 'yes']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "—"
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    if not isinstance(value, float):
        return str(value)
    if 10**_DIGITS - 1 <= abs(value) < 1e15:
        return _shown(round(value))
    rounded = f"{value:,.{_DIGITS}g}"
    # A reliability must never read as certainty.
    return str(value) if rounded == "1" and value < 1 else rounded.replace("-", "−")
