"""A reply's nested results as compact tables."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from handlers.models.laws import STRESSES
from handlers.reply.answer import Table

_DIGITS = 7
_ESTIMATE = ("value", "lower", "upper")
_GROUPS = ("parameters", "life")
_BY_USERS_NAMES = ("modes", "groups")
_INDEXES = ("limiting",)
_WORDS = {
    **{word: word.upper() for word in ("mtbf", "fit", "aic", "b10", "b50")},
    **{stress.test_key: f"test {stress.name}" for stress in STRESSES},
    "af": "acceleration factor",
    "best": "best plan:",
    "devicehours": "device-hours",
    "dist": "distribution",
    "ea": "Ea",
    "factors": "factor of",
    "high": ", high end",
    "loglik": "log-likelihood",
    "low": ", low end",
    "lower": ", lower bound",
    "p": ", p-value",
    "r2": "r²",
    "se": "standard error of",
    "simulation": "simulation:",
    "upper": ", upper bound",
}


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
    """A list is left out: the reply's own tables show it."""
    if isinstance(value, Mapping) and all(key in value for key in _ESTIMATE):
        yield (_label(name), *(_shown(value[key]) for key in _ESTIMATE))
    elif isinstance(value, Mapping) and name in _BY_USERS_NAMES:
        for own, results in value.items():
            rows = (row for key, inner in results.items() for row in _rows(key, inner))
            yield from ((f"{own}: {label}", *rest) for label, *rest in rows)
    elif isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _rows(key if name in _GROUPS else f"{name}.{key}", inner)
    elif not (value is None or isinstance(value, list | tuple) or name in _INDEXES):
        yield _label(name), _shown(value)


def _label(name: str) -> str:
    """
    >>> _label("mtbf_lower"), _label("factors.humidity"), _label("best.se_log_life")
    ('MTBF, lower bound', 'Factor of humidity', 'Best plan: standard error of log life')
    """
    name = name.replace("lack_of_fit", "lack-of-fit test").replace("method.method", "method")
    words = " ".join(_WORDS.get(word, word) for word in re.split(r"[._]", name)).replace(" ,", ",")
    return words if len(words) == 1 else words[0].upper() + words[1:]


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
