"""A chart as a PNG, in one style that reads on a phone."""

import io

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from bot.documents.drawing.bars import draw_bars
from bot.documents.drawing.curves import draw_curves
from bot.documents.drawing.legend import draw_legend
from bot.documents.drawing.lettering import TITLE
from bot.documents.drawing.sheet import MARGIN, WIDTH, Sheet
from handlers.reply.chart import Chart

_QUICK_COMPRESSION = {"compress_level": 3}


def draw(chart: Chart) -> bytes:
    png = io.BytesIO()
    canvas = FigureCanvasAgg(figure(chart))
    canvas.print_png(png, pil_kwargs=_QUICK_COMPRESSION)  # type: ignore[no-untyped-call]
    return png.getvalue()


def figure(chart: Chart) -> Figure:
    """Laid out from the top down: the title, the plot, the legend."""
    sheet = Sheet()
    title = TITLE.wrap(chart.title, WIDTH - 2 * MARGIN)
    sheet.write(title, MARGIN, MARGIN)
    plot = draw_bars if any(series.style == "bars" for series in chart.series) else draw_curves
    bottom = plot(sheet, chart, MARGIN + title.height + 10)
    bottom = draw_legend(sheet, chart, bottom + 7)
    return sheet.cut(bottom + MARGIN)
