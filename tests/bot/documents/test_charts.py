import io
import math
from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

from bot.documents.charts import draw, figure
from handlers.reply.chart import Axis, Band, Mark, Series
from tests.bot.documents.samples import CHARTS, chart

pytestmark = pytest.mark.filterwarnings("error")

LONG = "A very long label that someone pasted from a spreadsheet " * 6
X, Y, LOG = Axis("x"), Axis("y"), Axis("y", "log")
LINE = Series("line", [0, 10], [1, 100])
AWKWARD = {
    "empty": chart("Empty", X, LOG, []),
    "one-point": chart("One", Axis("T", "reciprocal-kelvin"), LOG, [Series("a", [85], [100])]),
    "flat": chart("Flat", X, Y, [Series("a", [1, 2], [0, 0])]),
    "scripts": chart(
        "高温試験 시험 Ωμέγα 🔥 😀", Axis("温度 (°C)"), Axis("a\x00\ud800\u200d"), [LINE]
    ),
    "huge": chart("Huge", X, LOG, [Series("a", [-1e299, 1e299], [1e-300, 1e300])]),
    "long-text": chart(
        LONG,
        Axis(LONG),
        Axis("W" * 200),
        [Series(LONG, [0, 10], [1, 100]), Series(LONG, [10], [100], "chosen")],
        marks=[Mark(LONG, 5)],
    ),
    "crowded-marks": chart(
        "Marks",
        X,
        Y,
        [LINE, Series("Chosen", [9.9], [99], "chosen")],
        marks=[*(Mark(f"limit {n}", 9.8 + n / 50) for n in range(4)), Mark("top", 100, "y")],
    ),
    "many-groups": chart("Many", X, Y, [replace(LINE, label=f"g{n}", group=n) for n in range(40)]),
    "log-bars": chart(
        "Bars",
        Axis("Coverage", "log"),
        Axis(""),
        [Series("", [0.02, 3500, math.nan, 0], style="bars")],
        categories=[LONG, "b", "c", "d"],
        marks=[Mark("Just covered", 1)],
    ),
    "signed-bars": chart(
        "Bars", X, Axis(""), [Series("", [-3, 5], style="bars")], categories=["a", "b"]
    ),
    "no-bars": chart("Bars", X, Axis(""), [Series("", [], style="bars")]),
}
EVERY = CHARTS | AWKWARD


def texts(drawn):
    """Each line of text, with its box in pixels as matplotlib measures it."""
    drawn.canvas.draw()
    renderer = drawn.canvas.get_renderer()
    shown = (text for text in drawn.findobj(Text) if text.get_visible() and text.get_text())
    return [(text.get_text(), text.get_window_extent(renderer)) for text in dict.fromkeys(shown)]


def words(described):
    return [line for line, _ in texts(figure(described))]


def pixels(described):
    return np.asarray(Image.open(io.BytesIO(draw(described))).convert("RGB"))


@pytest.mark.parametrize("name", EVERY)
def test_every_text_is_on_the_sheet_and_clear_of_the_others(name):
    drawn = figure(EVERY[name])
    found = texts(drawn)
    assert [t for t, box in found if drawn.bbox.count_contains(box.corners()) < 4] == []
    assert [(a, b) for (a, one), (b, two) in combinations(found, 2) if one.overlaps(two)] == []


def test_a_chart_is_a_png_1200_pixels_wide():
    image = Image.open(io.BytesIO(draw(CHARTS["af"])))
    assert (image.format, image.width) == ("PNG", 1200)


def test_the_chosen_point_is_drawn_where_the_axes_say_it_is():
    chosen = Series("", [80], [1000], "chosen")
    line = Series("", [40, 120], [10, 1e5])
    drawn = figure(chart("", Axis("", "reciprocal-kelvin"), LOG, [line, chosen]))
    boxes = dict(texts(drawn))
    dot = drawn.axes[0].lines[-1]
    x, y = dot.get_transform().transform(dot.get_xydata())[0]
    assert x == pytest.approx(boxes["80"].intervalx.mean(), abs=2)
    assert y == pytest.approx(boxes["1,000"].intervaly.mean(), abs=5)


@pytest.mark.parametrize(("along", "wider"), [("x", True), ("y", False)])
def test_a_band_runs_along_the_axis_that_it_names(along, wider):
    axis = Axis("", limits=(0, 10))
    image = pixels(chart("", axis, axis, [], bands=[Band("", [0, 10], [4, 4], [5, 5], along)]))
    rows, columns = np.nonzero(image[..., 2].astype(int) - image[..., 0] > 27)
    assert (np.ptp(columns) > np.ptp(rows)) == wider


def test_a_mark_and_a_chosen_point_beyond_the_limits_stay_in_view():
    series = [LINE, Series("Answer", [-20], [50], "chosen")]
    shown = words(chart("", Axis("", limits=(0, 10)), Y, series, marks=[Mark("tmax", 40)]))
    assert {"tmax", "40", "Answer", "−20"} <= set(shown)


def test_points_that_a_scale_cannot_show_change_nothing():
    def plot(x, y):
        return pixels(chart("", LOG, Axis("", "weibull"), [Series("", x, y, "points")]))

    x, y = [10, 100, -5, 0, math.nan, math.inf, 1e9, 1e9], [0.1, 0.5, 0.9, 0.9, 0.9, 0.9, 0, 1]
    assert np.array_equal(plot(x, y), plot(x[:2], y[:2]))


def test_a_line_of_one_point_can_be_seen():
    image = pixels(chart("", X, Y, [Series("", [1], [1])]))
    assert (image == (0x00, 0x72, 0xB2)).all(axis=2).any()


def test_dollar_signs_are_not_read_as_mathematics():
    title = r"$\notacommand{$ and $x^2$"
    assert title in words(chart(title, X, Y, [LINE]))


def test_a_character_that_no_font_has_is_spelled_out():
    assert "Oven [U+E000]" in words(chart("Oven \ue000", X, Y, [LINE]))


@pytest.mark.parametrize("name", ["sweep", "life-stress", "plan"])
def test_curves_differ_by_more_than_colour(name):
    curves = [line for line in figure(CHARTS[name]).axes[0].lines if line.get_linewidth() == 1.7]
    looks = {(line.get_marker(), str(line._unscaled_dash_pattern)) for line in curves}
    assert len(looks) == len(curves) >= 3


def test_the_legend_stands_below_the_plot_and_names_a_level_once():
    found = texts(figure(CHARTS["weibull"]))
    [entry] = [box for line, box in found if line == "85 °C"]
    assert entry.y1 < dict(found)["Time (h)"].y0


def test_many_bars_are_cut_to_the_largest_and_the_chart_says_so():
    shown = words(CHARTS["long-profile"])
    assert {"Showing the 20 largest of 200", "60 h at 125 °C"} <= set(shown)
    assert "60 h at -40 °C" not in shown


def test_drawing_leaves_matplotlibs_settings_alone():
    before = matplotlib.rcParams.copy()
    draw(CHARTS["profile"])
    assert dict.items(matplotlib.rcParams) == dict.items(before)
