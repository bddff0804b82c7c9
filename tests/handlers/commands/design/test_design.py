"""design, as a person uses it."""

import csv
import io
import math
import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bot.documents.spreadsheet import as_csv
from handlers.commands.design import COMMAND
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record
from handlers.run.intake import read
from handlers.run.task import Task
from tests.ask import answer, ask, refusal, warnings
from tests.shared import ROOT

BOND = "design arrhenius ea=0.726 beta=1.667 tuse=50 hours=183d"
PUBLISHED = f"{BOND} tmax=120 units=300 pfail=0.1% levels=2"
USUAL = "design arrhenius ea=0.7 beta=2 tuse=55 life=5y hours=2000"
PECK = "design peck ea=0.7 m=2.7 beta=2 tuse=30 rhuse=50 life=10y hours=2000"


def after(parent, text):
    """The answer to a text that takes its other inputs from a saved answer."""
    record = Record(42, parent, "U1", "Engineer", "C1", datetime.now(UTC), "0")
    return Task(read(text).typed, parent=record).answer()


def step(given, label):
    return next(step.text for step in given.reply.steps if step.label == label)


def test_the_adhesive_bond_plan_is_meeker_and_escobars():
    given = answer(PUBLISHED)
    low, top = given.reply.results["levels"]
    assert (low["tstress"], low["units"]) == (approx(94.6516, abs=1e-3), 212)
    assert (top["tstress"], top["units"]) == (120, 88)
    assert given.reply.results["se_log_life"] == approx(0.379726, abs=1e-6)
    assert "factor of 1.9" in given.reply.headline


def test_a_planning_value_means_the_same_however_it_is_given():
    af = math.exp(0.726 / 8.617333262e-5 * (1 / 323.15 - 1 / 393.15))
    eta = 4392 / (-math.log(0.999)) ** (1 / 1.667)
    b10, median = (eta * (-math.log(share)) ** (1 / 1.667) for share in (0.9, 0.5))
    for value in (
        f"life={b10}",
        f"life={b10 / af / 24}d@393.15K",
        f"life={median} lifequantile=50%",
        f"pfail={100 * (1 - 0.999 ** (af**1.667))}%@120",
    ):
        found = ask(f"{BOND} tmax=120 units=300 levels=2 {value}")
        assert (found["se_log_life"], found["life"]) == approx((0.379726, b10), rel=1e-5)


def test_three_levels_put_a_fifth_of_the_units_halfway_and_say_so():
    given = answer(f"{USUAL} tmax=150 units=60")
    levels = given.reply.results["levels"]
    low, middle, top = (1 / (level["tstress"] + 273.15) for level in levels)
    assert middle == approx((low + top) / 2)
    assert (levels[1]["units"], sum(level["units"] for level in levels)) == (12, 60)
    assert {"levels", "middle", "quantile", "cl"} == {key.key for key in given.assumed}


@pytest.mark.parametrize(
    ("model", "key", "top"),
    [
        ("power n=4 suse=5kV smax=15000V hours=1000", "sstress", 15),
        ("power n=4 vuse=5 vmax=15 hours=1000", "vstress", 15),
        ("voltage gamma=2 vuse=3.3 smax=5.5 hours=1000", "vstress", 5.5),
        ("eyring ea=0.6 tuse=40 tmax=125 hours=1000", "tstress", 125),
        ("q10 doubling=10 tuse=25 tmax=90 hours=1000", "tstress", 90),
        ("coffin-manson n=3 dtuse=40 smax=165 cycles=1000", "dtstress", 165),
        ("vibration n=4 guse=1.5g smax=5g hours=1000", "gstress", 5),
    ],
)
@pytest.mark.parametrize("shape", ["beta=2", "sigma=0.6"])
def test_every_one_stress_law_gets_levels_that_rise_to_its_limit(model, key, top, shape):
    task = read(f"design {model} {shape} life=20000 units=60")
    stresses = [level[key] for level in task.answer().reply.results["levels"]]
    assert stresses[0] < stresses[1] < stresses[2] == top
    curve, chosen = task.charts()[0].series
    assert chosen.x == [stresses[0]]
    assert chosen.y[0] == approx(min(curve.y), rel=1e-3)


@pytest.mark.parametrize(
    "points", ["70+85+105+125+175", "70,85,105,125,175", '"70 °C, 85, 105, 257F"']
)
def test_a_plan_keeps_to_the_set_points_under_the_limit(points):
    levels = ask(f"{USUAL} tmax=150 units=100 setpoints={points}")["levels"]
    assert [level["tstress"] for level in levels] == [85, 105, 125]


def test_the_units_for_a_width_reach_it_and_fewer_do_not():
    units = ask(f"{USUAL} tmax=150 width=1.5")["units"]
    assert answer(f"{USUAL} tmax=150 width=1.5 units={units}").reply.verdict.met
    short = answer(f"{USUAL} tmax=150 width=1.5 units={units - 5}").reply
    assert not short.verdict.met
    assert short.results["units_needed"] == approx(units, abs=1)


def test_a_plan_of_ones_own_is_rated_beside_the_best():
    found = ask(f"{BOND} pfail=0.1% 150@120 100@80 50@80")
    assert [(level["tstress"], level["units"]) for level in found["levels"]] == [
        (80, 150),
        (120, 150),
    ]
    assert found["se_log_life"] > found["best"]["se_log_life"] == approx(0.379726, abs=1e-6)


def test_a_plan_on_two_stresses_is_rated():
    found = ask(f"{PECK} 20@85/85 20@85/60 20@110/60%")
    af = math.exp(0.7 / 8.617333262e-5 * (1 / 303.15 - 1 / 358.15)) * 1.2**2.7
    lowest = found["levels"][0]
    assert (lowest["tstress"], lowest["rhstress"], found["best"]) == (85, 0.6, None)
    assert lowest["expected_failures"] == approx(20 * (1 - 0.9 ** ((2000 * af / 87600) ** 2)))


def test_risks_are_warned_of():
    assert "few-failures" in warnings(f"{USUAL} 20@85 20@125 20@150")
    assert "few-failures" not in warnings(f"{USUAL} tmax=150 units=60")
    assert "over-limit" in warnings(f"{USUAL} tmax=140 20@105 20@150")
    assert "over-limit" in warnings(f"{USUAL} tmax=150 tg=135 units=60")


def test_simulate_is_seeded_and_shows_wrong_planning_values():
    text = step(answer(f"{USUAL} 20@85 20@125 20@150"), "Simulate")
    assert text.endswith("runs=2000")
    found = ask(text)
    simulation = found["simulation"]
    assert simulation["ea"]["low"] < 0.7 < simulation["ea"]["high"]
    assert simulation["life"]["median"] == approx(43_800, rel=0.1)
    none = (1 - found["levels"][0]["fail_probability"]) ** 20
    assert simulation["empty_level_probability"] == approx(none, abs=0.03)
    empty = {case["truth"]: case["empty_level_probability"] for case in simulation["if_wrong"]}
    assert empty["Life ÷ 2"] == approx(none**4, abs=0.03)
    assert empty["Ea 0.8 eV"] < none < empty["Ea 0.6 eV"]
    short = text.replace("runs=2000", "runs=100")
    assert ask(short) == ask(short) != ask(f"{short} seed=2")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (f"{USUAL} tmax=55 units=60", "tmax allows, 55 °C, is not above tuse"),
        (f"{USUAL} tmax=150 units=2", "units=2 is fewer than the 3 levels"),
        (f"{USUAL} units=60", "tmax is missing"),
        (f"{USUAL} tmax=150", "units is missing"),
        (f"{BOND} tmax=150 units=60", "pfail or life is missing"),
        (f"{BOND} tmax=150 units=60 pfail=0.1", "% sign"),
        (f"{USUAL} tmax=150 units=60 pfail=1%", "pfail and life"),
        (f"{USUAL} tmax=150 units=60 dist=lognormal", "sigma"),
        (f"{USUAL} units=60 setpoints=40+105+125", "levels=2"),
        (f"{USUAL} units=50 20@105 20@125", "add up to 40"),
        (f"{USUAL} 20@125", "one temperature only"),
        (f"{USUAL} 20@105 2.5@125", "2.5@125"),
        (f"{USUAL} 20@105 20@hot", "hot"),
        (f"{USUAL} tmax=150 units=60 runs=1e6", "runs"),
        (f"{USUAL} tmax=150 units=10000 runs=2000", "runs=200 or fewer"),
        (f"{PECK} units=60", "20@85/60"),
        (f"{PECK} 20@85 20@105", "temperature/humidity"),
        (f"{PECK} 20@85/60 20@110/85", "can't tell ea and m apart"),
        ("design power n=-2 suse=1 smax=3 life=1y hours=500 units=30", "does not fall"),
        ("design coffin-manson n=2 dtuse=40 smax=165 life=5y cycles=500 units=30", "in cycles"),
    ],
)
def test_bad_input_is_named(text, named):
    assert named in refusal(text)


def test_each_remedy_for_too_few_failures_does_do():
    base = "design arrhenius ea=0.7 beta=2 tuse=55"
    keys = {"pfail": "0.001%", "hours": "500", "tmax": "100", "units": "30"}
    message = refusal(" ".join([base, *map("=".join, keys.items())]))
    remedies = [dict(re.findall(r"(\w+)=([\d.]+)", part)) for part in message.split("; or")]
    assert [list(remedy) for remedy in remedies] == [["hours", "life"], ["units"], ["tmax"]]
    for remedy in remedies:
        kept = {k: v for k, v in keys.items() if k != "pfail" or "life" not in remedy}
        levels = ask(" ".join([base, *map("=".join, (kept | remedy).items())]))["levels"]
        assert sum(level["expected_failures"] for level in levels) >= 10


def test_a_hopeless_plan_of_ones_own_is_offered_other_levels():
    better = re.search(r"other levels \((.*)\)", refusal(f"{USUAL} 30@60 30@150"))[1]
    assert ask(f"{USUAL} {better}")["width"] < 3


def test_a_fits_record_gives_the_planning_values_and_a_typed_one_displaces_them():
    data = DataFile("oven.csv", (ROOT / "examples" / "oven.csv").read_bytes())
    fitted = Task(read("fit tuse=55").typed, data).answer()
    found = after(fitted, "design units=60 hours=2000").reply.results
    assert found["life"] == approx(fitted.reply.results["life"]["b10"]["value"], rel=1e-5)
    assert found["levels"][-1]["tstress"] == 125
    other = after(fitted, "design units=60 hours=2000 pfail=10% sigma=1").reply.results
    assert other["life"] == approx(2000)


def test_a_what_if_on_hours_says_that_pfail_then_means_another_life():
    notes = after(answer(PUBLISHED), "design hours=2000").reply.notes
    assert any("another life" in note for note in notes)


def test_a_saved_life_keeps_its_quantile_when_another_is_asked_for():
    saved = answer(f"{USUAL} tmax=150 units=60")
    with pytest.raises(UserError, match="lifequantile=10%"):
        after(saved, "design quantile=1%")
    b1 = after(saved, "design quantile=1% lifequantile=10%").reply.results["life"]
    assert b1 == approx(43_800 * math.sqrt(math.log(0.99) / math.log(0.9)))


def test_a_loose_width_still_leaves_enough_failures():
    levels = ask(f"{USUAL} tmax=150 width=1000")["levels"]
    assert 10 <= sum(level["expected_failures"] for level in levels) < 15


def test_a_plan_and_a_number_of_units_displace_each_other():
    own = after(answer(PUBLISHED), "design 50@95 50@120")
    assert own.reply.results["units"] == 100
    assert after(own, "design units=300").reply.results == ask(PUBLISHED)


def filled_template(given, rows=None):
    """Made-up lives written in, the longest as survivors."""
    (table,) = (table for table in given.reply.tables if table.download_only)
    header, *blank = csv.reader(io.StringIO(as_csv(table).decode("utf-8-sig")))
    lives = np.random.default_rng(1).weibull(2, len(blank)) * np.linspace(2000, 200, len(blank))
    for row, life in list(zip(blank, lives, strict=True))[:rows]:
        row[-2:] = (f"{life:.1f}", "F") if life < 1500 else ("1500", "S")
    csv.writer(text := io.StringIO()).writerows([header, *blank])
    return DataFile("template.csv", text.getvalue().encode()), int((lives < 1500).sum())


@pytest.mark.parametrize(
    "text",
    [
        f"{USUAL} tmax=150 units=60",
        f"{PECK} 20@85/85 20@85/60 20@110/60",
        "design power n=4 suse=5kV smax=15kV sigma=1 life=20000 hours=1000 units=60",
        "design coffin-manson n=3 dtuse=40 smax=165 life=20000 cycles=1000 units=60",
        (
            "design norris-landzberg solder=snpb dtuse=40 tuse=60 fuse=2 life=5000 cycles=2000 "
            "15@100/100/24 15@165/100/24 15@165/125/24 15@165/125/48"
        ),
    ],
)
def test_the_filled_template_is_fitted_with_no_planning_value_held(text):
    given = answer(text)
    data, failures = filled_template(given)
    fitted = Task(read(step(given, "Fit the results")).typed, data).answer()
    assert (fitted.reply.results["units"], fitted.reply.results["failures"]) == (60, failures)
    assert not {"ea", "n", "m", "beta", "sigma"} & {key.key for key in fitted.inputs}


@pytest.mark.parametrize(("filled", "named"), [(40, "Rows 42–61"), (0, "Rows 2–61")])
def test_a_half_filled_template_names_its_empty_rows(filled, named):
    data, _ = filled_template(answer(f"{USUAL} tmax=150 units=60"), filled)
    with pytest.raises(UserError, match=f"{named}: “Hours” is empty"):
        Task(read("fit tuse=55").typed, data).answer()


@pytest.mark.parametrize("example", COMMAND.examples, ids=lambda example: example.about)
def test_an_example_repeats_exactly(example):
    given = answer(f"design {example.text}")
    assert ask(given.repeat) == given.reply.results


@settings(max_examples=12)
@given(
    st.sampled_from(
        [
            "arrhenius ea=0.01",
            "arrhenius ea=0.7",
            "arrhenius ea=9",
            "q10 q10=3",
            "q10 doubling=40",
            "eyring ea=0.3 c=0.02",
        ]
    ),
    st.sampled_from(["beta=0.05", "beta=2", "beta=50", "sigma=0.05", "sigma=1", "sigma=50"]),
    st.sampled_from(
        ["pfail=1e-9%", "pfail=1%", "pfail=99.9%", "life=1s", "life=300@125", "life=1e9y"]
    ),
    st.sampled_from(
        [
            "units=3 tmax=125",
            "units=40 tmax=40.01",
            "units=50 tmax=900",
            "units=1e6 tmax=125",
            "width=3 tmax=125",
            "9@85 9@125",
            "1@20 30@100 1@125",
        ]
    ),
    st.sampled_from(["", "runs=100"]),
)
def test_any_design_ends_in_a_plan_or_a_plain_refusal(model, shape, life, plan, runs):
    task = read(f"design {model} {shape} {life} {plan} {runs} tuse=40 hours=1000")
    with suppress(UserError):
        given, charts = task.answer_and_charts()
        found = given.reply.results
        assert min(level["units"] for level in found["levels"]) >= 1
        assert found["se_log_life"] > 0
        assert all(np.isfinite([*s.x, *s.y]).all() for c in charts or () for s in c.series)
