"""A warm chart beside a bare matplotlib figure of the same size and points.

The target is at most 1.5 times the bare figure, which has the same lines, points, bands and bars
on matplotlib's default axes, no title, labels or legend, and the default PNG compression.
"""

import io
import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from bot.documents.charts import draw, figure
from handlers.reply.chart import Chart
from tests.bot.documents.samples import CHARTS

RUNS = 15


def bare(chart: Chart, inches: tuple[float, float], dpi: float) -> None:
    sheet = Figure(figsize=inches, dpi=dpi)
    axes = sheet.add_subplot()
    for band in chart.bands:
        fill = axes.fill_between if band.along == "x" else axes.fill_betweenx
        fill(band.at, band.low, band.high, alpha=0.2)
    for series in chart.series:
        if series.style == "bars":
            # As many bars as the chart shows, so that shortening it wins nothing.
            lengths = series.x[-20:]
            axes.barh(np.arange(len(lengths)) + 0.4 * series.group, lengths, 0.4)
        else:
            axes.plot(series.x, series.y, "o" if series.style in ("points", "chosen") else "-")
    if chart.x.scale == "log":
        axes.set_xscale("log")
    if chart.y.scale == "log":
        axes.set_yscale("log")
    FigureCanvasAgg(sheet).print_png(io.BytesIO())


def milliseconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start)


def main() -> None:
    print("| Chart | Points | altbot (ms) | Bare matplotlib (ms) | Ratio |")
    print("|---|--:|--:|--:|--:|")
    for name, chart in CHARTS.items():
        drawn = figure(chart)
        rivals = partial(draw, chart), partial(bare, chart, drawn.get_size_inches(), drawn.dpi)
        # Taken in turns, so that both see the same load. The first pair only warms up.
        pairs = [[milliseconds(rival) for rival in rivals] for _ in range(RUNS + 1)][1:]
        ours, theirs = map(median, zip(*pairs, strict=True))
        points = sum(len(series.x) for series in chart.series)
        print(f"| {name} | {points:,} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
