"""Step stress and ramps. The data is made up, and the expected values are worked out here."""

import io
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import Workbook
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.stats import chi2, weibull_min

from handlers.data.two_files import packed
from handlers.reply.records import DataFile
from tests.handlers.commands.fit.fitting import LIVES, OVEN, refusal, results, task, warnings
from tests.shared import ROOT

FAILURES = {"up": [130, 190, 230, 260, 275, 290, 330, 350], "ramp": [150, 175, 190, 205, 220]}
ROWS = "\n".join(
    ["Time (h),Status,Profile"]
    + [f"{time},F,{name}" for name, times in FAILURES.items() for time in times]
    + ["400,S,up"]
)
STEPS = 'steps="up: 200@20V 100@25V 100@30V; ramp: 250@0..50V"'
POWER = f"power suse=10V {STEPS}"
JMP = (
    "Pattern,Duration (h),Start voltage (V),End voltage (V)\n"
    "up,200,20,20\nup,100,25,25\nup,100,30,30\nramp,250,0,50"
)


def volts(name, time):
    return time / 5 if name == "ramp" else 20 if time <= 200 else 25 if time <= 300 else 30


def age(name, time, n):
    return quad(lambda u: (volts(name, u) / 10) ** n, 0, time, points=[200, 300])[0]


def loglik(log_b10, n, beta):
    life = weibull_min(beta, scale=np.exp(log_b10) / (-np.log(0.9)) ** (1 / beta))
    failures = [(name, time) for name, times in FAILURES.items() for time in times]
    ages = [age(*each, n) for each in failures] + [age("up", 400, n)]
    rates = sum(n * np.log(volts(*each) / 10) for each in failures)
    return life.logpdf(ages[:-1]).sum() + rates + life.logsf(ages[-1])


def numbers(found):
    estimates = [*found["parameters"].values(), *found["life"].values()]
    return [found["loglik"] or 0, *(v for each in estimates if each for v in each.values())]


def test_the_peak_and_the_bounds_are_those_of_a_direct_integration():
    found = results(POWER, ROWS)
    n, beta = (found["parameters"][key]["value"] for key in ("n", "shape"))
    b10 = found["life"]["b10"]
    assert loglik(np.log(b10["value"]), n, beta) == pytest.approx(found["loglik"], abs=1e-6)
    for side, drop in (
        ("value", 0),
        ("lower", chi2.ppf(0.9, 1) / 2),
        ("upper", chi2.ppf(0.9, 1) / 2),
    ):
        start = [n + np.log(b10[side] / b10["value"]), beta]
        best = minimize(
            lambda p, at: -loglik(at, *p),
            start,
            args=(np.log(b10[side]),),
            bounds=[(0, 30), (0.1, 20)],
        )
        assert found["loglik"] + best.fun == pytest.approx(drop, abs=2e-3)


@pytest.mark.parametrize(
    "keys", ["", "bounds=wald", "dist=lognormal", "beta=2", "ea=0.7", "ea=0.6..0.8"]
)
def test_one_segment_is_a_constant_stress(keys):
    rows = (
        OVEN.replace("Temp (C)", "Profile")
        .replace(",85", ",a")
        .replace(",105", ",b")
        .replace(",125", ",c")
    )
    stepped = results(
        f'arrhenius tuse=40 mission=2y {keys} steps="a: 2000@85; b: 2000@105; c: 2000@125"', rows
    )
    assert numbers(stepped) == pytest.approx(
        numbers(results(f"tuse=40 mission=2y {keys}")), rel=1e-3
    )


def test_readouts_and_constant_units_among_profiles_fit_as_they_would_alone():
    plain, mixed = ["Start,End,Temp (C)"], ["Start,End,Temp (C),Profile"]
    for celsius, lives in LIVES.items():
        spans = [f"{life // 250 * 250},{life // 250 * 250 + 250}" for life in lives] + ["2000,"]
        plain += [f"{span},{celsius}" for span in spans]
        mixed += [f"{span},,hot" if celsius == 125 else f"{span},{celsius}," for span in spans]
    stepped = results('tuse=40 steps="hot: 300@125 1700@125"', "\n".join(mixed))
    assert numbers(stepped) == pytest.approx(
        numbers(results("tuse=40", "\n".join(plain))), rel=1e-3
    )


@pytest.mark.parametrize(
    "steps",
    [
        "up: 50@20V 150@20V 100@25V 30@30V 70@30V; ramp: 100@0..20V 150@20..50V",
        "UP: 12000min @ 20 V, 100 h@25, 100h@0.03kV; ramp: 250@0V..50",
    ],
)
def test_splitting_or_respelling_a_segment_changes_nothing(steps):
    found = results(f'power suse=10V steps="{steps}"', ROWS)
    assert numbers(found) == pytest.approx(numbers(results(POWER, ROWS)), rel=1e-4)


def test_a_pause_at_zero_stress_adds_no_age():
    later = "\n".join(
        f"{int(row.split(',')[0]) + 50},{row.partition(',')[2]}" for row in ROWS.splitlines()[1:]
    )
    paused = POWER.replace("up:", "up: 50@0").replace("ramp:", "ramp: 50@0")
    found = results(paused, f"Time (h),Status,Profile\n{later}")
    assert numbers(found) == pytest.approx(numbers(results(POWER, ROWS)), rel=1e-4)


def workbook(**sheets):
    book, content = Workbook(), io.BytesIO()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(content)
    return DataFile("book.xlsx", content.getvalue())


def beside(left, right):
    lefts, rights = left.splitlines(), right.splitlines()
    return "\n".join(f"{a},,{b}" for a, b in zip(lefts, rights + [",,,"] * 99, strict=False))


ALTA = "Segment Start,Segment End,Voltage (V)\n"


@pytest.mark.parametrize(
    "data",
    [
        DataFile("under", f"{ROWS}\n\n{JMP}".encode()),
        DataFile(
            "remarks",
            f"{ROWS}\n\n{JMP.replace('End voltage (V)', 'End voltage (V),Notes')}".encode(),
        ),
        DataFile("above", f"{JMP}\n\n{ROWS}".encode()),
        DataFile("beside", beside(ROWS, JMP).encode()),
        packed([DataFile("profiles.csv", JMP.encode("utf-16")), workbook(data=ROWS)]),
        workbook(
            data=ROWS.replace("Profile", "Voltage"),
            up=f"{ALTA}0,200,20\n200,300,25\n300,400,30",
            ramp=f"{ALTA}0,250,0..50",
        ),
    ],
    ids=lambda data: data.name,
)
def test_profiles_are_read_from_a_second_table(data):
    found = replace(task("suse=10V"), data=data).answer().reply.results
    assert numbers(found) == pytest.approx(numbers(results(POWER, ROWS)), rel=1e-6)


def test_life_data_with_the_headers_of_a_profile_stays_life_data():
    rows = [f"{life},{celsius}" for celsius, lives in LIVES.items() for life in lives]
    data = "\n".join(["Test number,42", "", "Duration (h),Temp (C)", *rows])
    assert results("tuse=40", data)["units"] == len(rows)


ONE = ROWS.replace(",ramp", ",up")


@pytest.mark.parametrize(
    ("text", "data", "words"),
    [
        ('power suse=10 steps="400@0..80"', ONE, "cannot bound the constant"),
        ('power suse=10 steps="100@20 300@30"', ONE, "Give a known n="),
        (
            'power suse=10 steps="200@20 100@30"',
            ONE,
            "ends at 300 h, and a unit on it has the time 400",
        ),
        (
            'power suse=10 steps="140@0 300@30"',
            ONE,
            "failed at 130, when its profile has no stress",
        ),
        ('power suse=10 steps="400@20"', ROWS, "I have no profile of that name"),
        ('power suse=10 steps="400@20/85"', ONE, "as length@stress"),
        ('power suse=10 steps="400cycles@20"', ONE, "no length above zero in h"),
        ('power suse=10 steps="400 20"', ONE, "Write it like 250@85"),
        (
            'peck tuse=30 rhuse=50 steps="200@85/85 200@110/90"',
            ONE,
            "steps can measure one constant",
        ),
        (f"{POWER} beta=1..3", ROWS, "steps and a prior combine only"),
        (f"{POWER} omit=20", ROWS, "omit and steps do not combine"),
        (f"{POWER} groups=Profile", ROWS, "groups and steps do not combine"),
        (f'power suse=10 steps="{"1@2 " * 700}"', ONE, "Put the profiles in a table"),
        ('power suse=10 steps="400@20; b: 400@30"', ONE, "Name each profile"),
        ("suse=10V", f"{ROWS}\n\n{ALTA}0,200,20\n250,400,30", "row 19: the segment has no length"),
        ("suse=10V", f"{ROWS}\n\nDuration,Voltage\n" + "1,20\n" * 1001, "limits are 1,000 and 50"),
        ("power suse=10", ROWS, "“Profile” seems to name stress profiles"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_names_its_cause(text, data, words):
    assert words in refusal(text, data)


def test_one_profile_is_warned_of():
    assert "one-profile" not in warnings(POWER, ROWS)
    only = "tuse=55 only=Profile:Slow bounds=wald"
    assert "too narrow" in warnings(only, ROOT / "examples/steps.csv")["one-profile"]


def test_the_profile_plot_has_each_failure_at_its_stress():
    chart = task(POWER, ROWS).charts()[0]
    points = next(series for series in chart.series if series.style == "points")
    expected = [(t, volts(name, t)) for name, times in FAILURES.items() for t in times]
    assert np.column_stack([points.x, points.y]) == pytest.approx(np.array(expected))
