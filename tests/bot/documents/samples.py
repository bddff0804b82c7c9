"""Made-up charts and results, one of each kind that the commands produce."""

from datetime import UTC, datetime

import numpy as np
from scipy.special import ndtri

from handlers.reply.answer import ASSUMED, Answer, Caution, Fact, Input, Reply, Table, Verdict
from handlers.reply.chart import Axis, Band, Chart, Mark, Series
from handlers.reply.records import Decision, Record

LEVELS = (85, 105, 125)


def af(celsius, ea=0.7, use=30):
    return np.exp(ea / 8.617333262e-5 * (1 / (use + 273.15) - 1 / (np.asarray(celsius) + 273.15)))


def chart(title, x, y, series, **rest):
    return Chart("sample", title, f"Made-up data: {title}.", x, y, series, **rest)


def af_against_temperature():
    t = np.linspace(40, 150, 56)
    return chart(
        "Acceleration factor against test temperature",
        Axis("Test temperature (°C)"),
        Axis("Acceleration factor", "log"),
        [Series("Ea = 0.7 eV", t, af(t)), Series("152× at 100 °C", [100], [af(100)], "chosen")],
        bands=[Band("Ea ± 0.1 eV", t, af(t, 0.6), af(t, 0.8))],
        marks=[Mark("tmax 125 °C", 125), Mark("tg 130 °C", 130)],
    )


def units_against_hours():
    hours = np.geomspace(250, 4000, 40)
    names = {"0 failures": 2.3, "1 failure": 3.89, "2 failures": 5.32}
    lines = [
        Series(name, hours, np.ceil(33_400 * factor / hours), group=group)
        for group, (name, factor) in enumerate(names.items())
    ]
    chosen = Series("77 units for 1,000 h", [1000], [77], "chosen")
    x, y = Axis("Test time (h)", "log"), Axis("Units on test", "log")
    return chart("Units against test time", x, y, [*lines, chosen])


def arrhenius_with_knee():
    t, life = [110, 125, 140, 155, 175, 200], [21_000, 12_500, 7400, 2847, 823, 190]
    return chart(
        "Arrhenius plot: the line bends near 140 °C",
        Axis("Temperature (°C, spaced as 1/T)", "reciprocal-kelvin"),
        Axis("Life (h)", "log"),
        [
            Series("Measured", t, life, "points"),
            Series("Below: 0.47 eV", [110, 140], [21_000, 7400], group=1),
            Series("", [55, 110], [230_000, 21_000], "dashed", 1),
            Series("Above: 1.03 eV", [140, 200], [7600, 195], group=2),
            Series("230,000 h at 55 °C", [55], [230_000], "chosen"),
        ],
        marks=[Mark("Knee", 140)],
    )


def profile_shares(temperatures=(-20, 23, 60, 100, 125), time=(0.06, 0.2, 0.65, 0.08, 0.01)):
    damage = np.array(time) * af(temperatures)
    return chart(
        "Share of the time and of the damage",
        Axis("Share", percent=True),
        Axis(""),
        [Series("Time", time, style="bars"), Series("Damage", damage / sum(damage), (), "bars", 1)],
        categories=[
            f"{12_000 * s:,.0f} h at {t:.0f} °C" for t, s in zip(temperatures, time, strict=True)
        ],
    )


def sweep():
    t = np.arange(60, 151, 10)
    energies = np.arange(0.3, 1.25, 0.1)
    lines = [Series(f"Ea {ea:.1f} eV", t, af(t, ea), group=n) for n, ea in enumerate(energies)]
    x, y = Axis("Test temperature (°C)"), Axis("Acceleration factor", "log")
    return chart("Sweep of test temperature", x, y, lines, marks=[Mark("tmax 175 °C", 175)])


def lives(level, count, paper="weibull"):
    """Sorted lives at a level, and their plotting positions."""
    shares = np.sort(np.random.default_rng(level).uniform(size=count))
    return quantile(level, shares, paper), (np.arange(count) + 0.7) / (count + 0.4)


def quantile(level, share, paper="weibull"):
    z = np.log(-np.log1p(-np.asarray(share))) if paper == "weibull" else ndtri(share)
    return 400_000 / af(level) * np.exp(z / 2)


def probability_plot(paper="weibull", count=15):
    p = np.array([0.005, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99])
    series = []
    for group, level in enumerate(LEVELS, 1):
        series.append(Series(f"{level} °C", *lives(level, count, paper), "points", group))
        series.append(Series(f"{level} °C", quantile(level, p, paper), p, group=group))
    use, spread = quantile(40, p, paper), 1.8 + (p - 0.5) ** 2
    return chart(
        f"{'Weibull' if paper == 'weibull' else 'Lognormal'} probability plot",
        Axis("Time (h)", "log"),
        Axis("Share failed", paper, limits=(0.005, 0.99)),
        [*series, Series("Use, 40 °C", use, p, "dashed")],
        bands=[Band("90% bounds", p, use / spread, use * spread, "y")],
    )


def life_against_stress():
    t = np.linspace(40, 130, 20)
    times = np.concatenate([lives(level, 12)[0] for level in LEVELS])
    return chart(
        "Life against temperature",
        Axis("Temperature (°C)", "reciprocal-kelvin"),
        Axis("Life (h)", "log"),
        [
            *(
                Series(f"B{b}", t, quantile(t, b / 100), group=n)
                for n, b in enumerate((10, 50, 90))
            ),
            Series("Failures", np.repeat(LEVELS, 12), times, "points", 3),
            Series("B10 55,200 h", [40], [quantile(40, 0.1)], "chosen"),
        ],
        marks=[Mark("Use", 40)],
    )


def residuals():
    series = [
        Series(f"{level} °C", 2 * np.log(times * af(level) / 400_000), shares, "points", group)
        for group, level in enumerate(LEVELS, 1)
        for times, shares in [lives(level, 700)]
    ]
    line = Series("Perfect fit", [-7, 2], -np.expm1(-np.exp([-7, 2])), "dashed")
    x, y = Axis("Standardised residual"), Axis("Share failed", "weibull")
    return chart("Residuals", x, y, [*series, line])


def reliability_against_time():
    t = np.linspace(0, 200_000, 80)
    best, low, high = (np.exp(-((t / scale) ** 2)) for scale in (170_000, 110_000, 260_000))
    return chart(
        "Reliability at 40 °C",
        Axis("Time in use (h)"),
        Axis("Reliability", percent=True, limits=(0, 1)),
        [Series("Estimate", t, best), Series("76.7% at 10 years", [87_600], [0.767], "chosen")],
        bands=[Band("90% bounds", t, low, high)],
        marks=[Mark("Mission", 87_600), Mark("Target 90%", 0.9, "y")],
    )


def design_precision():
    t = np.linspace(55, 110, 40)
    return chart(
        "Precision of B10 against the lower test temperature, for 60 units and 1,000 h",
        Axis("Lower test temperature (°C)"),
        Axis("B10 is known to within a factor of", "log"),
        [
            Series("", t, 1.9 + ((t - 78) / 19) ** 2),
            Series("Best: 1.9 at 78 °C", [78], [1.9], "chosen"),
            Series("Your plan: 2.04", [85], [2.04], "chosen"),
        ],
    )


CHARTS = {
    "af": af_against_temperature(),
    "plan": units_against_hours(),
    "knee": arrhenius_with_knee(),
    "profile": profile_shares(),
    "sweep": sweep(),
    "weibull": probability_plot(),
    "lognormal": probability_plot("normal"),
    "life-stress": life_against_stress(),
    "residuals": residuals(),
    "reliability": reliability_against_time(),
    "design": design_precision(),
    "long-profile": profile_shares(np.linspace(-40, 125, 200), np.full(200, 0.005)),
}

ANSWER = Answer(
    "af",
    "af arrhenius ea=0.7 tuse=30 tstress=100 mission=10y",
    Reply(
        "Acceleration factor 152×",
        "1,000 h at 100 °C is equivalent to 17.4 years at 30 °C.",
        results={
            "af": 152.4412345678,
            "mtbf_upper": None,
            "life": {"b10": {"value": 55_200.5, "lower": 31_000.25, "upper": 98_100.75}},
            "options": [{"units": 77}, {"units": 130}],
        },
        verdict=Verdict(True, "The test covers the mission of 10 years."),
        facts=(Fact("Equivalent field life", "17.4 years (152,000 h)"),),
        tables=(
            Table("Trade-off", ("Failures", "Units", "Hours"), (("0", "77", "1,000"),)),
            Table("Template", ("Serial",), (("only-in-the-download",),), download_only=True),
        ),
        notes=("The range for Ea is a sensitivity, not a confidence interval.",),
        warnings=(Caution("af-high", "Above 100×, check that the test fails parts as in use."),),
        method="Arrhenius, constant failure rate.",
        working=("AF = exp(0.7 / 8.617e−5 × (1/303.15 − 1/373.15)) = 152.4",),
    ),
    (
        Input("ea", "Activation energy", 0.7, "0.7", "0.7 eV"),
        Input("tuse", "Use temperature", 30, "30", "30 °C", "the channel's preset"),
        Input("hours", "Test time", 1000, "1000", "1,000 h", ASSUMED),
    ),
    note="Made-up example",
)
NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)
RECORD = Record(
    42,
    ANSWER,
    "U01",
    "Engineer",
    "C01",
    NOON,
    "0.0.9",
    parent=41,
    data_digest="0123456789abcdef" * 4,
    decisions=(
        Decision("U02", "Reviewer", NOON, "C01", "changes-requested", "What if Ea is only 0.6?"),
        Decision("U02", "Reviewer", NOON, "C01", "approved"),
    ),
)
