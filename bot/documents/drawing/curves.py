"""A plot of lines, points and bands on two scales."""

import numpy as np
from matplotlib.axes import Axes

from bot.documents.drawing import pens
from bot.documents.drawing.axis import set_axis
from bot.documents.drawing.legend import Handles
from bot.documents.drawing.scales import Ruler, drawable, extent
from engine.life.arrays import Floats
from handlers.reply.chart import Band, Chart

_WIDTH, _HEIGHT = 305, 210
_MARKERS_ON_A_LINE = 5


def draw_curves(axes: Axes, chart: Chart) -> tuple[float, Handles]:
    """Gives the height that the plot needs, and what its legend should name."""
    points = [(s, drawable(chart.x, chart.y, s.x, s.y)) for s in chart.series]
    outlines = [(band, _outline(chart, band)) for band in chart.bands]
    x, y = (
        Ruler(
            axis,
            *extent(
                axis,
                np.concatenate([[], *(xy[side] for _, xy in (*points, *outlines))]),
                [mark.value for mark in chart.marks if mark.axis == "xy"[side]]
                + [value for s, xy in points if s.style == "chosen" for value in xy[side]],
            ),
            0,
            length,
        )
        for side, (axis, length) in enumerate([(chart.x, _WIDTH), (chart.y, _HEIGHT)])
    )
    height = _HEIGHT + set_axis(axes, "x", x)
    set_axis(axes, "y", y)
    handles: Handles = []
    for series, (xs, ys) in (pair for pair in points if pair[0].style != "chosen"):
        (line,) = axes.plot(xs, ys, **pens.pen(series, chart.series))
        shown = np.flatnonzero(x.shows(x.place(xs)) & y.shows(y.place(ys))).tolist()
        if series.style == "points":
            line.set(markevery=shown, clip_on=False, in_layout=False, zorder=2.5)
        else:
            stride = max(1, len(shown) // _MARKERS_ON_A_LINE)
            line.set_markevery(shown[stride // 2 :: stride])
        handles.append((series.label, series.group, line))
    for band, outline in (pair for pair in outlines if pair[1][0].size):
        (shade,) = axes.fill(*outline, color=pens.colour(band.group), alpha=0.17, linewidth=0)
        handles.append((band.label, band.group, shade))
    return height, handles


def _outline(chart: Chart, band: Band) -> tuple[Floats, Floats]:
    """Out along one edge and back along the other, wherever both can be shown."""
    along, other = (chart.x, chart.y) if band.along == "x" else (chart.y, chart.x)
    (at, low), (_, high) = (drawable(along, other, band.at, e) for e in (band.low, band.high))
    keep = ~np.isnan(low + high)
    places, edges = np.r_[at[keep], at[keep][::-1]], np.r_[low[keep], high[keep][::-1]]
    return (places, edges) if band.along == "x" else (edges, places)
