"""A chart as plain data. Colours, fonts and sizes belong to whoever draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Scale = Literal["linear", "log", "reciprocal-kelvin", "weibull", "normal"]
Style = Literal["line", "dashed", "thin", "points", "chosen", "bars"]


@dataclass(frozen=True)
class Axis:
    """Values are in natural units whatever the scale.

    `reciprocal-kelvin` takes and labels °C, spaced as 1/T, hotter to the right. `weibull` and
    `normal` are probability paper: they take fractions and label percentages.
    """

    label: str
    scale: Scale = "linear"
    percent: bool = False
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Series:
    """Series of one `group` share a colour and a marker. An empty label stays off the legend.

    `chosen` is the highlighted answer, labelled in place, and `thin` is one of many lines. `bars`
    are horizontal, one for each of the chart's `categories`, with their lengths in `x`.
    """

    label: str
    x: Sequence[float]
    y: Sequence[float] = ()
    style: Style = "line"
    group: int = 0


@dataclass(frozen=True)
class Band:
    """The area between two curves that are given at the same `at`, a place along `along`."""

    label: str
    at: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]
    along: Literal["x", "y"] = "x"
    group: int = 0


@dataclass(frozen=True)
class Mark:
    """A labelled reference line across the chart, such as a limit."""

    label: str
    value: float
    axis: Literal["x", "y"] = "x"


@dataclass(frozen=True)
class Chart:
    """What to draw, as plain data."""

    name: str
    """A fixed, lower-case file stem: never a user's text."""
    title: str
    finding: str
    """What the chart shows, in a sentence. It is the alt text and the caption."""
    x: Axis
    y: Axis
    series: Sequence[Series]
    bands: Sequence[Band] = ()
    marks: Sequence[Mark] = ()
    categories: Sequence[str] = ()
