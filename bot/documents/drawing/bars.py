"""A plot of horizontal bars, grouped by category."""

import numpy as np

from bot.documents.drawing import pens
from bot.documents.drawing.frame import GAP, RIGHT, draw_x_axis
from bot.documents.drawing.labels import Labels
from bot.documents.drawing.lettering import SMALL, Block
from bot.documents.drawing.scales import Floats, Ruler, extent
from bot.documents.drawing.sheet import MARGIN, MUTED, WIDTH, Box, Sheet
from bot.documents.drawing.ticks import plain
from handlers.reply.chart import Axis, Chart

_MOST_CATEGORIES = 20
_MOST_VALUES = 24  # past this many bars, a number on each is clutter
_BAR = 13
_ROW_GAP = 9
_NAME_WIDTH = 130
_MARK_ROOM = 18


def draw_bars(sheet: Sheet, chart: Chart, top: float) -> float:
    """Returns where the plot ends."""
    series = [series for series in chart.series if series.style == "bars"]
    lengths = np.array([one.x for one in series], dtype=float).T
    rows = _largest(lengths)
    if len(rows) < len(lengths):
        notice = SMALL.wrap(f"Showing the {len(rows)} largest of {len(lengths):,}", WIDTH)
        sheet.write(notice, MARGIN, top - 6, colour=MUTED)
        top += notice.height
    lengths = lengths[rows]
    names = [SMALL.wrap(chart.categories[row], _NAME_WIDTH, 2) for row in rows]
    marks = [mark for mark in chart.marks if mark.axis == "x"]

    left = MARGIN + max((name.width for name in names), default=0) + GAP
    pitch = max([_BAR * len(series), *(name.height for name in names)]) + _ROW_GAP
    headroom = _MARK_ROOM * len(marks)
    frame = Box(left, top, RIGHT - left, headroom + pitch * max(len(rows), 1))
    x = _ruler(chart.x, lengths, [mark.value for mark in marks], frame)
    bottom = draw_x_axis(sheet, frame, x)

    labels = Labels(sheet, frame)
    for mark in marks:
        if not np.isnan(place := float(x.place(mark.value))):
            labels.mark(mark.label, place, upright=True)
    for row, name in enumerate(names):
        middle = top + headroom + (row + 0.5) * pitch
        sheet.write(name, left - GAP, middle - name.height / 2, "right")
        for column, one in enumerate(series):
            bar_top = middle + (column - len(series) / 2) * _BAR
            length = float(lengths[row, column])
            box = _bar(x, length, bar_top)
            sheet.add(pens.bar(box, one.group))
            labels.avoid_box(box)
            if lengths.size <= _MOST_VALUES:
                labels.avoid_box(_write_beside(sheet, box, _value(chart.x, length)))
    labels.draw()
    return bottom


def _largest(lengths: Floats) -> list[int]:
    """The rows to show, in the order given."""
    longest = np.nan_to_num(np.abs(lengths), posinf=0).max(axis=1)
    return sorted(np.argsort(-longest, kind="stable")[:_MOST_CATEGORIES].tolist())


def _ruler(axis: Axis, lengths: Floats, marks: list[float], frame: Box) -> Ruler:
    low, high = extent(axis, [0, *lengths.flat], marks)
    if axis.scale == "linear" and not (lengths < 0).any() and min(marks, default=0) >= 0:
        low = max(low, 0)
    # The ruler stops short of the frame, to leave room for the longest bar's value.
    values = [_value(axis, length).width for length in lengths.flat]
    return Ruler(axis, low, high, frame.left, frame.right - max(values, default=0))


def _bar(x: Ruler, length: float, top: float) -> Box:
    base, tip = np.clip(x.place([0, length]), x.start, x.end)
    base = x.start if np.isnan(base) else base  # a log scale has no zero
    tip = base if np.isnan(tip) else tip
    return Box(min(base, tip), top + 0.5, abs(tip - base), _BAR - 1)


def _write_beside(sheet: Sheet, bar: Box, value: Block) -> Box:
    box = Box(bar.right + 2, bar.top, value.width + 2, bar.height)
    sheet.fill(box, "white")
    sheet.write(value, box.left + 1, box.top - 0.5, colour=MUTED)
    return box


def _value(axis: Axis, length: float) -> Block:
    if not np.isfinite(length):
        return SMALL.wrap("—", WIDTH)
    if not axis.percent:
        return SMALL.wrap(plain(length, digits=3), WIDTH)
    if 0 < length < 0.001:
        return SMALL.wrap("<0.1%", WIDTH)
    if 0.999 < length < 1:
        return SMALL.wrap(">99.9%", WIDTH)
    return SMALL.wrap(f"{plain(round(100 * length, 1), digits=4)}%", WIDTH)
