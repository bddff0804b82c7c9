"""A plot of lines, points and bands on two scales."""

from collections.abc import Sequence

import numpy as np

from bot.documents.drawing import pens
from bot.documents.drawing.frame import draw_x_axis, draw_y_axis
from bot.documents.drawing.labels import Labels
from bot.documents.drawing.scales import Floats, Ruler, evened, extent
from bot.documents.drawing.sheet import Box, Sheet
from handlers.reply.chart import Band, Chart, Series

_HEIGHT = 210
_MARKERS_ON_A_LINE = 5


def draw_curves(sheet: Sheet, chart: Chart, top: float) -> float:
    """Returns where the plot ends."""
    x_extent, y_extent = _extents(chart)
    y = Ruler(chart.y, *y_extent, top + _HEIGHT, top)
    frame = draw_y_axis(sheet, y)
    x = Ruler(chart.x, *x_extent, frame.left, frame.right)
    bottom = draw_x_axis(sheet, frame, x, y)

    for band in chart.bands:
        outline_x, outline_y = _outline(chart, band)
        if outline_x.size:
            outline = np.column_stack([x.place(outline_x), y.place(outline_y)])
            sheet.add(pens.shade(outline, band.group), clip=frame)
    labels = Labels(sheet, frame)
    for mark in chart.marks:
        place = float((x if mark.axis == "x" else y).place(mark.value))
        if not np.isnan(place):
            labels.mark(mark.label, place, upright=mark.axis == "x")
    for series in sorted(chart.series, key=lambda series: series.style == "points"):
        across, down = x.place(series.x), y.place(series.y)
        shown = x.shows(across) & y.shows(down)
        if series.style == "chosen":
            for point_x, point_y in zip(across[shown], down[shown], strict=True):
                labels.choose(series.label, point_x, point_y)
        elif series.style == "points":
            sheet.add(pens.pen(series, chart.series).stroke(across[shown], down[shown]))
            labels.avoid_points(across[shown], down[shown])
        else:
            _line(sheet, frame, series, chart.series, across, down, np.flatnonzero(shown).tolist())
            labels.avoid_line(across, down)
    labels.draw()
    return bottom


def _line(
    sheet: Sheet,
    frame: Box,
    series: Series,
    among: Sequence[Series],
    across: Floats,
    down: Floats,
    shown: list[int],
) -> None:
    pen = pens.pen(series, among)
    if np.isfinite(across + down).sum() == 1:
        pen = pens.Pen(pen.colour, pen.marker or "o")  # a line through one point would not show
    stride = max(1, len(shown) // _MARKERS_ON_A_LINE)
    sheet.add(pen.stroke(across, down, shown[stride // 2 :: stride]), clip=frame)


def _extents(chart: Chart) -> tuple[tuple[float, float], tuple[float, float]]:
    data = [_drawable(chart, series.x, series.y) for series in chart.series]
    chosen = [xy for xy, series in zip(data, chart.series, strict=True) if series.style == "chosen"]
    data += [_outline(chart, band) for band in chart.bands]
    x_extent, y_extent = (
        extent(
            axis,
            np.concatenate([[], *(xy[side] for xy in data)]),
            [mark.value for mark in chart.marks if mark.axis == name]
            + [value for xy in chosen for value in xy[side]],
        )
        for side, (name, axis) in enumerate([("x", chart.x), ("y", chart.y)])
    )
    return x_extent, y_extent


def _drawable(chart: Chart, x: Sequence[float], y: Sequence[float]) -> tuple[Floats, Floats]:
    keep = ~np.isnan(evened(chart.x.scale, x) + evened(chart.y.scale, y))
    return np.asarray(x, dtype=float)[keep], np.asarray(y, dtype=float)[keep]


def _outline(chart: Chart, band: Band) -> tuple[Floats, Floats]:
    """Out along one edge and back along the other, wherever both can be shown."""
    along, other = (chart.x, chart.y) if band.along == "x" else (chart.y, chart.x)
    at, low, high = (np.asarray(values, dtype=float) for values in (band.at, band.low, band.high))
    keep = ~np.isnan(evened(along.scale, at) + evened(other.scale, low) + evened(other.scale, high))
    places = np.concatenate([at[keep], at[keep][::-1]])
    edges = np.concatenate([low[keep], high[keep][::-1]])
    return (places, edges) if band.along == "x" else (edges, places)
