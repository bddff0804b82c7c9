"""How each series looks. Colour never stands alone: a marker, dash or hatch goes with it."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Rectangle
from numpy.typing import ArrayLike

from bot.documents.drawing.sheet import Box
from handlers.reply.chart import Series

# Okabe and Ito's colours without their faint yellow, then three of Paul Tol's muted set.
_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"),
    *("#882255", "#999933", "#332288"),
)
_MARKERS = "os^DvPX<>p*"
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "||||")
_DASHES: dict[str, tuple[tuple[float, ...], ...]] = {
    "line": ((), (8, 1.5), (6, 1.5, 1, 1.5), (6, 1.2, 1, 1.2, 1, 1.2), (2, 1)),
    "dashed": ((3.5, 2), (1, 1.5), (3.5, 1.5, 1, 1.5)),
}
_CROWD = 300  # more points than this are drawn small, so that their shape shows


@dataclass(frozen=True)
class Pen:
    colour: str
    marker: str = ""
    dashes: tuple[float, ...] | None = None
    """None draws no line, and () a solid one."""
    marker_size: float = 5.5

    def stroke(self, x: ArrayLike, y: ArrayLike, marked: list[int] | None = None) -> Line2D:
        line = Line2D(x, y, color=self.colour, linewidth=1.7, linestyle="none", markevery=marked)
        line.set(marker=self.marker, markersize=self.marker_size)
        if self.dashes is None:
            line.set(markeredgecolor="white", markeredgewidth=0.4 if self.marker_size > 4 else 0)
        else:
            # Hollow, so that a marker on a curve is not taken for a measurement.
            line.set(markerfacecolor="white", markeredgewidth=1.1, markersize=4.5)
            line.set_linestyle((0, self.dashes) if self.dashes else "-")
        return line


def colour(group: int) -> str:
    return _COLOURS[group % len(_COLOURS)]


def pen(series: Series, among: Sequence[Series]) -> Pen:
    marker = _MARKERS[series.group % len(_MARKERS)]
    points = [other for other in among if other.style == "points"]
    if series.style == "points":
        crowded = sum(len(other.x) for other in points) > _CROWD
        size = 6 if marker in "osD" else 7.5  # the other shapes fill less of their square
        return Pen(colour(series.group), marker, marker_size=size / 2 if crowded else size)

    dashes = _DASHES[series.style]
    if not points:
        several = len({other.group for other in among if other.style in _DASHES}) > 1
        return Pen(colour(series.group), marker if several else "", dashes[0])
    # Beside data, a line is known by the points that it fits, or else by its dashes.
    alike = {other.group for other in among if other.style == series.style}
    alone = sorted(alike - {other.group for other in points})
    rank = alone.index(series.group) if series.group in alone else 0
    return Pen(colour(series.group), dashes=dashes[rank % len(dashes)])


def shade(outline: ArrayLike, group: int) -> Polygon:
    return Polygon(outline, facecolor=colour(group), alpha=0.17, linewidth=0)


def bar(box: Box, group: int) -> Rectangle:
    patch = Rectangle((box.left, box.top), box.width, box.height, linewidth=0)
    patch.set(facecolor=colour(group), edgecolor="white", hatch=_HATCHES[group % len(_HATCHES)])
    return patch
