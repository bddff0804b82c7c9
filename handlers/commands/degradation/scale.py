"""Puts the values and the limit on one scale: the file's own, or the change from the start."""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.degradation.paths import PATHS, Path
from engine.life.arrays import Floats
from handlers.commands.degradation.request import DegradationRequest
from handlers.data.readings.data import ReadingData
from handlers.data.readings.headers import names_a_change
from handlers.data.table.log import listed, quoted
from handlers.grammar.limits import TypedLimit, read_limit
from handlers.grammar.units import Measured
from handlers.reply import figures
from handlers.reply.answer import Caution
from handlers.reply.errors import Choice, Problem, UserError, excerpt

_NORMALISED = 0.15  # how near 1 or 100 the first readings must all be, to be shares of the start


@dataclass(frozen=True)
class Scale:
    """The readings as they are fitted, and what they are."""

    data: ReadingData
    limit: TypedLimit
    """In `unit`."""
    unit: str
    is_change: bool = False
    zero: float = 0.0
    """Where the measurement itself would be 0."""

    @property
    def name(self) -> str:
        header = re.sub(r"\s*[(\[].*|\s*%", "", self.data.value_header)
        return "Change from the start" if self.is_change else excerpt(header or "Value", 30)

    def show(self, value: float, digits: int = 3) -> str:
        number = "+" * (self.is_change and value > 0) + figures.figure(value, digits=digits)
        return f"{number}{' ' * (self.unit != '%')}{self.unit}".strip().replace("-", "−", value < 0)

    def paths(self, direction: int) -> list[Path]:
        """On a change, `power` takes its size, and the exponential paths the measurement itself."""
        sign = -1.0 if self.limit.value < 0 and (self.data.value <= 0).all() else 1.0
        if not self.is_change:
            return [replace(path, sign=sign) for path in PATHS.values()]
        return [
            replace(path, origin=self.zero) if path.time_power else replace(path, sign=direction)
            for path in PATHS.values()
        ]


def scale_of(data: ReadingData, request: DegradationRequest) -> Scale:
    limit, kind = read_limit(request.limit), request.values
    unit = "%" if kind == "percent" else "" if kind == "fraction" else data.value_unit
    if limit.unit == "%" and unit != "%" and not limit.is_from_start:
        limit = _signed(limit, data, is_change=kind == "fraction" or _are_changes(data, kind))
    if limit.unit != "%":
        limit, unit = _in_unit(limit, unit, data), unit or limit.unit
    if not limit.is_from_start:
        return Scale(data, limit, unit)
    if _are_changes(data, kind):
        return _of_changes(data, limit, unit, request)
    data, start = _starts(data, request)
    if limit.unit != "%":
        zero = -float(start.mean()) if start.min() > 0 else 0.0
        return Scale(replace(data, value=data.value - start), limit, unit, True, zero)
    if not (start.min() > 0 or start.max() < 0):
        text = "Some units start at 0, or on its other side, so a % of the start has no meaning."
        raise UserError(Problem(f"{text} Give the limit as a value.", "limit"))
    return Scale(replace(data, value=100 * (data.value / start - 1)), limit, "%", True, -100)


def _are_changes(data: ReadingData, kind: str | None) -> bool:
    if kind:
        return kind != "raw"
    unaged = data.value[data.time == 0]
    if unaged.size and unaged.min() <= 0 <= unaged.max():
        return True
    starts_low = not unaged.size or np.abs(unaged).mean() < 0.2 * np.abs(data.value).max()
    return names_a_change(data.value_header) and bool(starts_low)


def _signed(limit: TypedLimit, data: ReadingData, *, is_change: bool) -> TypedLimit:
    """A percentage with no sign, for values that are not in percent."""
    order = data.time.argsort(kind="stable")
    first, last = (np.abs(data.value[half]).mean() for half in np.array_split(order, 2))
    if is_change or last > first or limit.size >= 100:
        return limit._replace(sign="±" if is_change else "+", is_from_start=True)
    by, to = (figures.typed(size) for size in (limit.size, 100 - limit.size))
    if by == to:
        return limit._replace(sign="-", is_from_start=True)
    text = (
        f"The values fall. Is the limit a fall to {by}% of the start, or a fall by {by}%? "
        f"Write limit=-{to}% or limit=-{by}%."
    )
    choices = [Choice(f"To {by}%", f"limit=-{to}%"), Choice(f"By {by}%", f"limit=-{by}%")]
    raise UserError(Problem(text, "limit"), choices=choices)


def _in_unit(limit: TypedLimit, unit: str, data: ReadingData) -> TypedLimit:
    if not (limit.unit and unit):
        return limit
    try:
        return limit._replace(size=Measured(limit.size, limit.unit).to(unit), unit=unit)
    except ValueError:
        text = f"The limit is in {limit.unit}, and {quoted(data.value_header)} in {unit}."
        raise UserError(Problem(f"{text} Give it in {unit}.", "limit")) from None


def _of_changes(
    data: ReadingData, limit: TypedLimit, unit: str, request: DegradationRequest
) -> Scale:
    if limit.unit != "%":
        return Scale(data, limit, unit, True)
    if unit == "%":
        return Scale(data, limit, unit, True, -100)
    start = 1.0 if request.values == "fraction" else request.start
    if not start:
        raise _which_values(data, "The values are changes")
    note = f"Read each value as a change from a start of {figures.precise(start)}."
    return Scale(replace(data.noting(note), value=100 * data.value / start), limit, "%", True, -100)


def _which_values(data: ReadingData, cause: str) -> UserError:
    text = (
        f"{cause}, so I can't tell what the limit is a change from. Give the value at the start "
        "with start=, or the limit as a value."
    )
    if data.value_unit not in ("", "%"):
        return UserError(Problem(text, "start"))
    text += " If the values are changes in %, add values=percent, or as fractions, values=fraction."
    choices = [
        Choice("Changes in %", "values=percent"),
        Choice("Fractional changes", "values=fraction"),
    ]
    return UserError(Problem(text, "start"), choices=choices)


def _starts(data: ReadingData, request: DegradationRequest) -> tuple[ReadingData, Floats]:
    """For each reading, the value that its change is measured from."""
    unaged = data.time == 0
    if request.start is not None:
        return data, np.full(len(unaged), request.start)
    if not unaged.any():
        return _assumed_start(data)
    if not data.is_repeated or request.method == "destructive":
        start = float(data.value[unaged].mean())
        note = (
            f"The start is {figures.figure(start, digits=4)}, the mean of the "
            f"{figures.counted(int(unaged.sum()), 'reading')} at time 0. The bounds take it as "
            "exact."
        )
        return data.noting(note), np.full(len(unaged), start)
    if (lacking := ~data.of_units_with(unaged)).any():
        if 2 * lacking.sum() > len(lacking):
            raise _which_values(data, "Most units have no reading at time 0")
        note = f"Left out, with no reading at time 0: {listed(data.unit_names(lacking))}."
        data, unaged = data.where(~lacking).noting(note), unaged[~lacking]
    own = np.bincount(data.unit, data.value * unaged) / np.bincount(data.unit, unaged)
    return data.noting("Each unit's change is from its own reading at time 0."), own[data.unit]


def _assumed_start(data: ReadingData) -> tuple[ReadingData, Floats]:
    """Values with no unit that all begin near 1, or near 100, are shares of the start."""
    first = np.quantile(data.value[data.time == data.time.min()], [0.25, 0.75])
    for start in {"": (1, 100), "%": (100,)}.get(data.value_unit, ()):
        if (np.abs(first / start - 1) < _NORMALISED).all():
            text = (
                f"No reading is at time 0. The first are near {start}, so I took {start} as every "
                "unit's start. If that is wrong, give start=."
            )
            warnings = (*data.warnings, Caution("start-assumed", text))
            return replace(data, warnings=warnings), np.full(len(data.value), float(start))
    raise _which_values(data, "No reading is at time 0")
