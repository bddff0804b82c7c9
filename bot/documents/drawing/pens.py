"""How each series looks. Colour never stands alone: a marker, dash or hatch goes with it."""

from collections.abc import Sequence
from typing import Any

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


def colour(group: int) -> str:
    return _COLOURS[group % len(_COLOURS)]


def hatch(group: int) -> str:
    return _HATCHES[group % len(_HATCHES)]


def pen(series: Series, among: Sequence[Series]) -> dict[str, Any]:
    """The arguments of `Axes.plot` for a series."""
    if series.style == "thin":
        return {"color": colour(series.group), "linewidth": 0.5, "alpha": 0.55}
    marker = _MARKERS[series.group % len(_MARKERS)]
    points = [other for other in among if other.style == "points"]
    look: dict[str, Any] = {"color": colour(series.group), "marker": marker}
    if series.style == "points":
        size = 6 if marker in "osD" else 7.5  # the other shapes fill less of their square
        crowded = sum(len(other.x) for other in points) > _CROWD
        edge = {"markeredgecolor": "white", "markeredgewidth": 0 if crowded else 0.4}
        return look | edge | {"linestyle": "none", "markersize": size / 2 if crowded else size}
    # Beside data, a line is known by the points that it fits, or else by its dashes.
    alike = {other.group for other in among if other.style == series.style}
    alone = sorted(alike - {other.group for other in points}) if points else []
    rank = alone.index(series.group) if series.group in alone else 0
    dashes = _DASHES[series.style][rank % len(_DASHES[series.style])]
    several = len({other.group for other in among if other.style in _DASHES}) > 1
    if len(series.x) > 1 and (points or not several):
        look["marker"] = ""
    # Hollow, so that a marker on a curve is not taken for a measurement.
    hollow = {"markerfacecolor": "white", "markeredgewidth": 1.1, "markersize": 4.5}
    return look | hollow | {"linewidth": 1.7, "linestyle": (0, dashes) if dashes else "-"}
