import math
from itertools import chain

import numpy as np
from pytest import approx

from tests.handlers.commands.fit.fitting import LIVES, OVEN, results, task


def charts(text, data=OVEN):
    return {chart.name: chart for chart in task(text, data).charts()}


def series(chart, label, style):
    (found,) = (each for each in chart.series if (each.label, each.style) == (label, style))
    return found


def test_there_are_four_plots_and_fewer_where_there_is_less_to_show():
    assert list(charts("tuse=40")) == ["probability", "life-stress", "residuals", "reliability"]
    assert list(charts("")) == ["probability", "life-stress", "residuals"]
    assert list(charts("none")) == ["probability", "residuals", "reliability"]


def test_probability_plot_counts_the_survivors_of_each_level():
    points = series(charts("tuse=40")["probability"], "85 °C", "points")
    assert (points.x, points.y) == (LIVES[85], approx([0.5 / 8, 1.5 / 8, 2.5 / 8]))


def test_use_line_and_its_band_agree_with_the_reply():
    chart, b10 = charts("tuse=40")["probability"], results("tuse=40")["life"]["b10"]

    def at_ten_percent(times, fractions):
        paper = np.log(-np.log1p(-np.array(fractions)))
        return math.exp(np.interp(math.log(-math.log(0.9)), paper, np.log(times)))

    line, (band,) = series(chart, "Use, 40 °C", "line"), chart.bands
    assert at_ten_percent(line.x, line.y) == approx(b10["value"])
    assert at_ten_percent(band.low, band.at) == approx(b10["lower"], rel=0.01)
    assert at_ten_percent(band.high, band.at) == approx(b10["upper"], rel=0.01)


def test_life_lines_run_down_to_use():
    chart, life = charts("tuse=40")["life-stress"], results("tuse=40")["life"]
    b10, b50 = series(chart, "B10", "line"), series(chart, "B50", "dashed")
    assert (b10.x[0], b10.x[-1]) == (40, 125)
    assert (b10.y[0], b50.y[0]) == approx((life["b10"]["value"], life["b50"]["value"]))
    assert sorted(series(chart, "Failed", "points").y) == approx(sorted(chain(*LIVES.values())))


def test_reliability_curve_passes_through_the_mission():
    chart = charts("tuse=40 mission=5y")["reliability"]
    curve = series(chart, "Fitted", "line")
    assert chart.marks[0].value == 43_800
    assert np.interp(43_800, curve.x, curve.y) == approx(0.62781, abs=0.001)


def test_huge_data_is_thinned_but_keeps_its_first_and_last_failure():
    lives = np.random.default_rng(0).weibull(2, 6000) * np.resize([900, 300], 6000)
    rows = (
        f"{life},F,{temp}" for life, temp in zip(lives, np.resize([85, 105], 6000), strict=True)
    )
    drawn = charts("tuse=40", "Time,Status,Temp\n" + "\n".join(rows))
    assert max(len(each.x) for chart in drawn.values() for each in chart.series) <= 150
    points = series(drawn["probability"], "85 °C", "points")
    assert (points.x[0], points.x[-1]) == approx((lives[::2].min(), lives[::2].max()))


def test_measured_stress_is_pooled_into_one_line():
    rows = (f"{2e6 / (80 + i / 2) ** 2 * (1 + i % 3)},F,{80 + i / 2}" for i in range(60))
    chart = charts("tuse=40", "Time,Status,Temp\n" + "\n".join(rows))["probability"]
    assert len(series(chart, "All levels, moved to the middle one", "points").x) == 60


def test_failures_that_were_moved_to_use_conditions_say_so():
    rows = [(t, v, life * 4000 / t / v) for t in (85, 125) for v in (5, 10) for life in (9, 14, 20)]
    data = "Temp (C),Voltage (V),Hours\n" + "\n".join(",".join(map(str, row)) for row in rows)
    drawn = task("tuse=40 vuse=3V", data).charts()
    labels = {each.label for chart in drawn if "life-stress" in chart.name for each in chart.series}
    assert {"Failed, moved to 3 V", "Failed, moved to 40 °C"} <= labels
    assert "Failed" not in labels
