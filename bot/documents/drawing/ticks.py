"""Round values to label an axis with, written as plain numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bot.documents.drawing.lettering import SMALL
from bot.documents.drawing.scales import Ruler

_SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k"))
_PROBABILITY_PAPER = ("weibull", "normal")
# In the order in which they are given room.
_PROBABILITIES = (
    *(0.1, 0.5, 0.01, 0.9, 0.99, 1e-3, 1e-4, 0.999, 1e-6, 1e-5, 0.9999),
    *(10.0**-power for power in (9, 12, 7, 8, 10, 11, 15, 20, 30, 50, 100, 200)),
    *(0.05, 0.02, 0.2, 0.3, 0.7, 0.95, 0.005, 0.002, 0.8, 0.4, 0.6, 5e-4, 2e-4),
)


@dataclass(frozen=True)
class Tick:
    """A labelled value, and its place along a ruler."""

    place: float
    label: str
    value: float


def short_number(value: float, *, digits: int = 13, suffix_from: float = 1e4) -> str:
    """A number as short as a tick's label must be.

    >>> [short_number(value) for value in (0.001, -40, 1000, 25_000, 1e6, 1e21)]
    ['0.001', '−40', '1,000', '25k', '1M', '1e21']
    """
    value = float(f"{value:.{digits}g}") + 0.0  # adding zero drops the sign of -0.0
    if value and not 1e-4 <= abs(value) < 1e15:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):.{digits}g}e{int(exponent)}".replace("-", "−")
    unit, suffix = 1.0, ""
    if abs(value) >= suffix_from:
        unit, suffix = next(pair for pair in _SUFFIXES if abs(value) >= pair[0])
    return f"{value / unit:,.13g}{suffix}".replace("-", "−")


plain = short_number  # The name under which it was released.


def ticks(ruler: Ruler, *, upright: bool) -> list[Tick]:
    """The closest round ticks whose labels stay clear of each other."""
    options = [_labelled(ruler, values) for values in _round_values(ruler)]
    if ruler.axis.scale in _PROBABILITY_PAPER:
        options.insert(0, _thinned(_labelled(ruler, _PROBABILITIES), upright))
    regular = [option for option in options if option == _thinned(option, upright)]
    for enough in (3, 2):
        for option in regular:
            if len(option) >= enough:
                return option
    return max((_thinned(option, upright) for option in reversed(options)), key=len, default=[])


def minor_values(ruler: Ruler) -> list[float]:
    """The unlabelled lines that make log paper look like log paper, where they have room."""
    if ruler.axis.scale != "log" or abs(ruler.end - ruler.start) < 38 * (ruler.high - ruler.low):
        return []
    return [tick.value for tick in _labelled(ruler, _in_each_decade(ruler, range(1, 10)))]


def _round_values(ruler: Ruler) -> Iterator[list[float]]:
    """Sets of values to choose from, the preferred first."""
    is_log, decades = ruler.axis.scale == "log", ruler.high - ruler.low
    if not is_log or decades < 0.7:
        yield from _even_steps(*ruler.limits)
    if is_log and decades < 7:
        for multiples in ((1, 2, 3, 5, 7), (1, 2, 5), (1, 3)):
            yield _in_each_decade(ruler, multiples)
    if is_log:
        for stride in (1, 2, 3, 6, 10, 20, 50, 100, 200):
            if decades / stride < 15:
                yield _in_each_decade(ruler, [1], stride)


def _even_steps(low: float, high: float) -> Iterator[list[float]]:
    if high <= low:
        return
    power = 10.0 ** math.floor(math.log10((high - low) / 10))
    for multiple in (1, 2, 2.5, 5, 10, 20, 50):
        step = multiple * power
        if (high - low) / step <= 10 and (multiple != 2.5 or step >= 25):
            yield [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _in_each_decade(ruler: Ruler, multiples: Sequence[int], stride: int = 1) -> list[float]:
    powers = range(math.floor(ruler.low), math.floor(ruler.high) + 1)
    return [float(f"{m}e{power}") for power in powers if power % stride == 0 for m in multiples]


def _labelled(ruler: Ruler, values: Sequence[float]) -> list[Tick]:
    places = ruler.place(values)
    shown = ruler.shows(places)
    pairs = [(v, float(p)) for v, p, show in zip(values, places, shown, strict=True) if show]
    if ruler.axis.percent or ruler.axis.scale in _PROBABILITY_PAPER:
        return [Tick(place, f"{short_number(100 * value)}%", value) for value, place in pairs]
    # Even steps read best in one unit: 5k, 10k, 15k.
    in_thousands = ruler.axis.scale == "linear" and any(abs(value) >= 1e4 for value, _ in pairs)
    suffix_from = 1e3 if in_thousands else 1e4
    return [
        Tick(place, short_number(value, suffix_from=suffix_from), value) for value, place in pairs
    ]


def _thinned(candidates: Sequence[Tick], upright: bool) -> list[Tick]:
    kept: list[Tick] = []
    for tick in candidates:
        if all(_clear(tick, other, upright) for other in kept):
            kept.append(tick)
    return kept


def _clear(one: Tick, other: Tick, upright: bool) -> bool:
    gap = abs(one.place - other.place)
    if upright:
        return gap >= 1.8 * SMALL.size
    return gap >= (SMALL.width(one.label) + SMALL.width(other.label)) / 2 + 1.2 * SMALL.size
