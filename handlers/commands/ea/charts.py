"""The Arrhenius plot of ea."""

from collections.abc import Mapping

import numpy as np

from engine.arrhenius_line import Line
from handlers.commands.ea.lives import Lives
from handlers.reply import figures
from handlers.reply.chart import Axis, Band, Chart, Mark, Series
from handlers.reply.figures import in_ev

_POINTS = 40


def arrhenius_plot(lives: Lives, finding: str, *, cl: float, limits: Mapping[str, float]) -> Chart:
    """The band is two-sided, and is about the line that the extrapolation follows."""
    temperatures = [point.temperature for point in lives.points]
    shown = temperatures if lives.tuse is None else [*temperatures, lives.tuse]
    coldest, hottest, knee = min(shown), max(shown), lives.knee
    series = [Series("Lives", temperatures, [point.life for point in lives.points], "points")]
    marks = [Mark(name, limit) for name, limit in limits.items()]
    spans = [("Ea", lives.line, coldest, hottest)]
    if knee:
        spans = [
            ("Below the knee", knee.cold, coldest, knee.temperature),
            ("Above the knee", knee.hot, knee.temperature, hottest),
        ]
        marks.append(Mark(f"Knee {figures.celsius(round(knee.temperature))}", knee.temperature))
    bands = []
    for group, (name, line, start, end) in enumerate(spans):
        ends = [start, end]
        label = f"{name} {in_ev(line.ea)}"
        series.append(Series(label, ends, [line.life(t) for t in ends], "line", group + bool(knee)))
        if line is lives.for_use and line.freedom:
            bands.append(_band(line, start, end, cl, group + bool(knee)))
    if lives.tuse is not None:
        life = lives.for_use.life(lives.tuse)
        label = f"{figures.life(life)} at {figures.celsius(lives.tuse)}"
        series.append(Series(label, [lives.tuse], [life], "chosen"))
    x, y = Axis("Temperature (°C)", "reciprocal-kelvin"), Axis("Life (h)", "log")
    return Chart("arrhenius", "Arrhenius plot", finding, x, y, series, bands, marks)


def _band(line: Line, start: float, end: float, cl: float, group: int) -> Band:
    along = np.linspace(start, end, _POINTS).tolist()
    low, high = zip(*(line.life_bounds(t, (1 + cl) / 2) for t in along), strict=True)
    return Band(f"{figures.percent(cl)} two-sided bounds", along, low, high, group=group)
