"""Marks and chosen points, with their labels put where they hide the least."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Affine2D, Bbox

from bot.documents.drawing.lettering import INK, MUTED, SMALL, STRONG, Face
from bot.documents.drawing.scales import drawable, evened
from engine.life.arrays import Floats
from handlers.reply.chart import Chart, Mark

_PAD = 2
_DIRECTIONS = ((-1, 1), (1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0))
_COLLISION = 1e6


def draw_marks(axes: Axes, chart: Chart) -> None:
    """The reference lines, without their labels."""
    for mark in _marks(chart):
        rule = axes.axvline if mark.axis == "x" else axes.axhline
        rule(mark.value, color=MUTED, linewidth=1, linestyle=(0, (4, 2.5)), zorder=1.5)


def draw_labels(axes: Axes, chart: Chart) -> None:
    """The chosen points and all labels. The figure must be laid out already."""
    placer = _Placer(axes)
    chosen = [
        (series.label, xy)
        for series in chart.series
        if series.style == "chosen"
        for xy in zip(*drawable(chart.x, chart.y, series.x, series.y), strict=True)
        if not np.isnan(xy[0])
    ]
    for _, xy in chosen:
        axes.plot(*xy, "o", markersize=9, color=INK, mec="white", zorder=4, clip_on=False)
        placer.taken.append(Bbox([placer.in_points(xy)] * 2).padded(5))
    for label, xy in chosen:
        placer.beside_point(label, *placer.in_points(xy))
    for mark in _marks(chart):
        corner = [axes.get_xlim()[0], axes.get_ylim()[0]]
        corner[side := "xy".index(mark.axis)] = mark.value
        placer.beside_line(mark.label, placer.in_points(corner)[side], upright=not side)


def _marks(chart: Chart) -> list[Mark]:
    scales = {"x": chart.x.scale, "y": chart.y.scale}
    return [mark for mark in chart.marks if not np.isnan(evened(scales[mark.axis], mark.value))]


class _Placer:
    """Knows what lies where in a plot, in points from the figure's lower left corner."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes
        self._points = Affine2D().scale(72 / axes.figure.dpi)
        self._frame = axes.get_window_extent().transformed(self._points)
        self._ink = np.concatenate([np.empty((0, 2)), *self._lines()])
        solid = [*axes.texts, *(bar for bars in axes.containers for bar in bars)]
        self.taken = [each.get_window_extent().transformed(self._points) for each in solid]

    def in_points(self, xy: Sequence[float]) -> Floats:
        return (self._axes.transData + self._points).transform(xy)

    def beside_point(self, label: str, x: float, y: float) -> None:
        text = STRONG.wrap(label, 0.55 * self._frame.width)
        width, height = STRONG.width(text) + 2 * _PAD, STRONG.height(text) + _PAD
        middles = [
            (x + across * (gap + width / 2), y + up * (gap + height / 2))
            for gap in (6, 16, 30, 50)
            for across, up in _DIRECTIONS
        ]
        box = self._put(text, STRONG, INK, middles, (width, height))
        near = np.clip((x, y), box.min, box.max)
        if text and np.hypot(*(near - (x, y))) > 12:
            ends = self._points.inverted()
            self._axes.plot([x, near[0]], [y, near[1]], color=INK, linewidth=0.7, transform=ends)

    def beside_line(self, label: str, place: float, *, upright: bool) -> None:
        frame = self._frame
        text = SMALL.wrap(label, 0.45 * frame.width, 2)
        width, height = SMALL.width(text) + 2 * _PAD, SMALL.height(text) + _PAD
        if upright:
            along = np.arange(frame.y1 - height / 2, frame.y0, -8.0)
            middles = [(place + side * (1.5 + width / 2), y) for y in along for side in (1, -1)]
        else:
            along = np.arange(frame.x1 - width / 2, frame.x0, -16.0)
            middles = [(x, place + side * (1 + height / 2)) for x in along for side in (1, -1)]
        self._put(text, SMALL, MUTED, middles, (width, height))

    def _put(
        self,
        text: str,
        face: Face,
        colour: str,
        middles: Sequence[tuple[float, float]],
        size: tuple[float, float],
    ) -> Bbox:
        """Writes in the clearest of the places, and of equals in the first."""
        half, frame = np.array(size) / 2, self._frame.padded(-_PAD)
        inside = np.clip(middles, frame.min + half, frame.max - half)
        boxes = [Bbox([middle - half, middle + half]) for middle in inside]
        best = int(np.argmin([self._cost(box) + n / 5 for n, box in enumerate(boxes)]))
        backing = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1.5}
        style = face.style(colour, bbox=backing if self._cost(boxes[best]) else None)
        x, y = inside[best]
        self._axes.text(
            x, y, text, ha="center", va="center", transform=self._points.inverted(), **style
        )
        self.taken.append(boxes[best])
        return boxes[best]

    def _cost(self, box: Bbox) -> float:
        return _COLLISION * box.count_overlaps(self.taken) + 3 * box.padded(1).count_contains(
            self._ink
        )

    def _lines(self) -> Iterator[Floats]:
        for line in self._axes.lines:
            xy = (line.get_transform() + self._points).transform(line.get_xydata())
            if line.get_linestyle() != "None" and len(xy) > 1:
                steps, corners = np.linspace(0, len(xy) - 1, 120), np.arange(len(xy))
                xy = np.column_stack([np.interp(steps, corners, values) for values in xy.T])
            yield xy
