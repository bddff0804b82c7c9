"""A plot of horizontal bars, grouped by category."""

import numpy as np
from matplotlib.axes import Axes

from bot.documents.drawing import pens
from bot.documents.drawing.axis import set_axis
from bot.documents.drawing.legend import Handles
from bot.documents.drawing.lettering import MARGIN, MUTED, SMALL, WIDTH
from bot.documents.drawing.scales import Ruler, extent
from bot.documents.drawing.ticks import short_number
from handlers.reply import figures
from handlers.reply.chart import Axis, Chart

_MOST_CATEGORIES = 20
_MOST_VALUES = 24  # past this many bars, a number on each is clutter
_BAR, _ROW_GAP, _NAME_WIDTH, _MARK_ROOM = 13, 9, 130, 18
_ON_WHITE = {"facecolor": "white", "linewidth": 0, "pad": 0.5}


def draw_bars(axes: Axes, chart: Chart) -> tuple[float, Handles]:
    """Gives the height that the plot needs, and what its legend should name. y is in points."""
    lengths = np.array([series.x for series in chart.series], dtype=float).T
    longest = np.nan_to_num(np.abs(lengths), posinf=0).max(axis=1)
    rows = sorted(np.argsort(-longest, kind="stable")[:_MOST_CATEGORIES].tolist())
    cut = f"Showing the {len(rows)} largest of {len(lengths):,}" * (len(rows) < len(lengths))
    axes.set_title(cut, loc="right", **SMALL.style(MUTED))
    lengths = lengths[rows]
    names = [SMALL.wrap(chart.categories[row], _NAME_WIDTH, 2) for row in rows]
    values = [[_value(chart.x, length) for length in column] for column in lengths.T]
    pitch = max([_BAR * len(chart.series), *map(SMALL.height, names)]) + _ROW_GAP
    middles = (np.arange(len(rows)) + 0.5) * pitch

    low, high = extent(chart.x, [0, *lengths.flat], [mark.value for mark in chart.marks])
    width = WIDTH - 3 * MARGIN - max(map(SMALL.width, names), default=0)
    # The axis runs on past the longest bar, to leave room for its value.
    room = max((SMALL.width(text) for column in values for text in column), default=0)
    ruler = Ruler(chart.x, low, high + (high - low) * room / (width - room), 0, width)
    label_height = set_axis(axes, "x", ruler)
    top, bottom = -_MARK_ROOM * len(chart.marks), pitch * max(len(rows), 1)
    axes.set_yticks(middles, names, **SMALL.style())
    axes.set_ylim(bottom, top)
    axes.tick_params("y", length=0, pad=5)

    base = ruler.limits[0] if chart.x.scale == "log" else 0  # a log scale has no zero
    tips = np.clip(np.nan_to_num(lengths, nan=base), *ruler.limits)
    handles: Handles = []
    for column, series in enumerate(chart.series if rows else ()):
        places = middles + (column - (len(chart.series) - 1) / 2) * _BAR
        bars = axes.barh(places, tips[:, column] - base, _BAR - 1, base, linewidth=0)
        for bar in bars:
            bar.set(fc=pens.colour(series.group), ec="white", hatch=pens.hatch(series.group))
        if lengths.size <= _MOST_VALUES:
            style = SMALL.style(MUTED, bbox=_ON_WHITE, in_layout=False)
            for text, tip, place in zip(values[column], tips[:, column], places, strict=True):
                at = (max(tip, base), place)
                axes.annotate(text, at, (3, 0), textcoords="offset points", va="center", **style)
        handles.append((series.label, series.group, bars[0]))
    return bottom - top + label_height + 1.5 * SMALL.height(cut), handles


def _value(axis: Axis, length: float) -> str:
    if not np.isfinite(length):
        return "—"
    return figures.share(length) if axis.percent else short_number(length, digits=3)
