"""A chart as a PNG, in one style that reads on a phone."""

import io

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from bot.documents.drawing.bars import draw_bars
from bot.documents.drawing.curves import draw_curves
from bot.documents.drawing.labels import draw_labels, draw_marks
from bot.documents.drawing.legend import draw_legend
from bot.documents.drawing.lettering import MARGIN, TITLE, WIDTH
from handlers.reply.chart import Chart

_DPI = 225  # 1,200 pixels across
_QUICK_COMPRESSION = {"compress_level": 3}


def draw(chart: Chart) -> bytes:
    """The chart as a PNG."""
    png = io.BytesIO()
    figure(chart).savefig(png, format="png", dpi=_DPI, pil_kwargs=_QUICK_COMPRESSION)
    return png.getvalue()


def figure(chart: Chart) -> Figure:
    """The title, the plot and the legend, on a figure as tall as they need."""
    drawn = Figure(dpi=_DPI, facecolor="white")
    FigureCanvasAgg(drawn)
    title = TITLE.wrap(chart.title, WIDTH - 2 * MARGIN)
    drawn.suptitle(title, x=MARGIN / WIDTH, ha="left", **TITLE.style())
    axes = drawn.add_subplot()
    plot = draw_bars if any(series.style == "bars" for series in chart.series) else draw_curves
    height, handles = plot(axes, chart)
    draw_marks(axes, chart)
    height += TITLE.height(title) + draw_legend(drawn, handles) + 4.8 * MARGIN
    drawn.set_size_inches(WIDTH / 72, round(height / 72 * _DPI) / _DPI)
    # Laid out once, here: the labels are placed by where everything else has come to lie.
    ConstrainedLayoutEngine(w_pad=MARGIN / 72, h_pad=0.75 * MARGIN / 72).execute(drawn)
    draw_labels(axes, chart)
    return drawn
