"""af, plan and bounds. Quantiles named after R's functions were computed with them."""

import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from handlers.reply import figures
from handlers.run.intake import read
from tests.ask import answer, ask, refusal, warnings

HEAT = "arrhenius ea=0.7 tuse=30 tstress=100"
CYCLING = "dtuse=50 dtstress=99 tuse=75 tstress=99 fuse=2 fstress=9"
HTOL = "arrhenius ea=0.7 tuse=55 tstress=125"


def test_the_example_reads_as_designed():
    given = answer(f"af {HEAT}")
    assert given.reply.title == "Acceleration factor 152×"
    assert given.reply.headline == "1,000 h at 100 °C is equivalent to 17.4 years at 30 °C."
    assert [(fact.label, fact.text) for fact in given.reply.facts] == [
        ("Equivalent field life", "17.4 years (152,000 h)"),
        ("If 77 units all pass (90%, one-sided)", "MTBF ≥ 5,090,000 h · at most 197 FIT"),
        ("If Ea is off by 0.1 eV", "74× to 313× (8.5 to 35.7 years)"),
        ("Temperatures", "303.15 K → 373.15 K"),
    ]
    assert (
        given.basis
        == "Arrhenius, constant failure rate. Assumed: hours=1000 units=77 failures=0 cl=90%"
    )
    assert given.as_json()["assumed"] == ["hours", "units", "failures", "cl"]


def test_a_given_spread_replaces_the_usual_one_and_the_ends_are_ordered():
    results = ask("af arrhenius ea=0.7+-0.05 tuse=100 tstress=30")
    assert results["af_low"] == approx(152.4277644 ** (-0.75 / 0.7))
    assert results["af_high"] == approx(152.4277644 ** (-0.65 / 0.7))


def test_with_no_ea_the_exponent_varies_by_a_tenth():
    results = ask("af power n=2 suse=1 sstress=10")
    assert (results["af_low"], results["af_high"]) == approx((10**1.8, 10**2.2))


def test_a_product_gives_each_factor():
    factors = ask("af peck ea=0.7 m=2 tuse=30 tstress=100 rhuse=40 rhstress=80")["factors"]
    assert factors == approx({"temperature": 152.4277644, "humidity": 4})


def test_duty_stretches_calendar_time_and_leaves_the_mtbf():
    results = ask("af af=10 hours=100 units=10 duty=25% mission=2000")
    assert results["equivalent_hours"] == approx(4000)
    assert results["mtbf_lower"] == approx(10_000 / math.log(10))
    assert results["reliability_lower"] == approx(math.exp(-500 / results["mtbf_lower"]))


def test_two_sides_put_half_the_risk_in_each_tail():
    results = ask("bounds units=100 hours=10 failures=3 sides=2")
    assert results["mtbf_lower"] == approx(2000 / 15.5073130559)  # qchisq(0.95, 8)
    assert results["mtbf_upper"] == approx(2000 / 1.63538289433)  # qchisq(0.05, 6)


def test_past_five_percent_failed_every_mtbf_is_binomial():
    results = ask("bounds units=10 hours=1000 failures=8 sides=2")
    assert results["mtbf"] == approx(1000 / -math.log(0.2))
    assert results["mtbf_lower"] == approx(1000 / -math.log(0.0367714378875))  # qbeta(0.05, 2, 9)
    assert results["mtbf_upper"] == approx(1000 / -math.log(0.506901301063))  # qbeta(0.95, 3, 8)


def test_exactly_five_percent_failed_still_counts_exposure():
    at_five, past_five = (f"bounds units={n} hours=1 failures=1" for n in (20, 19))
    assert ask(at_five)["mtbf_lower"] == approx(40 / 7.77944033973)  # qchisq(0.9, 4)
    assert (warnings(at_five), warnings(past_five)) == (set(), {"many-failures"})


def test_known_failure_times_give_the_exposure_and_no_warning():
    text = "bounds units=10 hours=1000 failures=3 devicehours=8000"
    assert ask(text)["mtbf_lower"] == approx(16_000 / 13.3615661365)  # qchisq(0.9, 8)
    assert warnings(text) == set()


def test_a_known_shape_gives_b10_in_place_of_an_mtbf():
    results = ask("bounds units=30 hours=100 failures=2 beta=2 mission=50")
    survival = 0.832187056345  # qbeta(0.1, 28, 3)
    assert results["b10_lower"] == approx(100 * (math.log(0.9) / math.log(survival)) ** 0.5)
    assert results["reliability_lower"] == approx(survival**0.25)
    assert results["mtbf_lower"] is results["fit_upper"] is None


def test_when_every_unit_failed_nothing_is_proved():
    results = ask("bounds units=5 hours=100 failures=5 mission=10")
    assert (results["mtbf_lower"], results["reliability_lower"], results["fit_upper"]) == (
        0,
        0,
        None,
    )


def test_cycles_need_a_rate_to_become_time():
    cycling = "coffin-manson n=2 dtuse=50 dtstress=100 cycles=500"
    assert ask(f"af {cycling}")["equivalent_cycles"] == approx(2000)
    assert ask(f"af {cycling}")["equivalent_hours"] is None
    assert "fuse" in refusal(f"af {cycling} mission=1y")
    assert ask(f"af {cycling} fuse=4 mission=1y")["required_cycles"] == approx(365)


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("af af=100", set()),
        ("af af=100.1", {"af-high"}),
        ("af arrhenius ea=0.29 tuse=30 tstress=60", {"ea-unusual"}),
        ("af arrhenius ea=1.5 tuse=30 tstress=40", set()),
        ("af arrhenius ea=0.7 tuse=250C tstress=260", set()),
        (f"af {HTOL} tmax=398.15K", set()),
        (f"af {HTOL} tg=120", {"over-limit"}),
        (f"af {HTOL} tmelt=224", {"over-limit"}),  # 0.8 × 497.15 K is 124.57 °C
        (f"af {HTOL} tmelt=225", set()),
        (
            f"af norris-landzberg solder=snpb {CYCLING}",
            set(),
        ),
        ("plan arrhenius ea=0.7 tuse=55 mission=10y hours=500 tmax=125", {"af-high", "over-limit"}),
        ("plan af=1 mission=1000 r=90% units=100", {"mission-beyond-test"}),
        ("plan af=3 mission=1000 units=100", set()),
    ],
)
def test_warnings_come_when_the_contract_says(text, codes):
    assert warnings(text) == codes


def test_a_plan_for_an_mtbf_matches_the_chi_squared_formula():
    assert ask("plan af=10 mtbf=1e6 units=100 failures=1")["hours"] == approx(
        1e6 * 7.77944033973 / 2000
    )
    assert ask("plan af=10 fit=1000 hours=1000")["units"] == math.ceil(100 * math.log(10))


def test_a_plan_can_reach_a_given_af_and_then_cover_a_mission():
    results = ask("plan power n=2 vuse=5V af=9 mission=900")
    assert (results["vstress"], results["hours"]) == approx((15, 100))


def test_a_plan_shows_other_sizes_of_test():
    options = ask("plan af=1 mission=100 hours=100 r=90%")["options"]
    # The usual success-run table at 90% and 90%.
    assert [option["units"] for option in options if option["hours"] == 100] == [22, 38, 52]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"plan {HTOL} hours=5", "target is missing"),
        (f"plan {HTOL} r=95% hours=5", "mission is missing"),
        (f"plan {HTOL} mission=1y r=95%", "only one of hours and units"),
        (f"plan {HTOL} mission=1y r=95% hours=5 units=5", "Nothing is left to solve for"),
        (f"plan {HTOL} mission=1y hours=5", "give a target reliability"),
        (f"plan {HTOL} mission=1y r=95% units=2 failures=2", "every unit fail"),
        (f"plan {HTOL} mission=1y r=95% mtbf=5 units=2", "say the same thing"),
        (f"plan {HTOL} mtbf=5 beta=2 units=2", "constant failure rate"),
        ("plan arrhenius ea=0.1 tuse=55 mission=100y hours=1", "No possible tstress"),
        ("plan arrhenius ea=0 tuse=55 af=2", "No possible tstress"),
        ("plan peck ea=0.7 m=3 tuse=30 tstress=40 rhuse=60 af=500", "No possible rhstress"),
        ("plan af=1 mission=10y hours=1 r=99.9999% beta=3", "No test of this length"),
    ],
)
def test_a_plan_that_cannot_be_made_says_why(text, words):
    assert words in refusal(text)


TARGETS = st.one_of(
    st.builds(
        "mission={} r={}% beta={}".format,
        st.integers(100, 99_999),
        st.sampled_from([50, 90, 99, 99.9]),
        st.sampled_from([0.5, 1, 2.5]),
    ),
    st.builds("mtbf={}".format, st.integers(10, 10**7)),
    st.builds("fit={}".format, st.integers(10, 10**6)),
)
CONDITIONS = st.builds(
    "failures={} cl={} sides={} duty={}%".format,
    st.integers(0, 5),
    st.sampled_from([60, 90, 99]),
    st.integers(1, 2),
    st.integers(10, 100),
)


def is_met(keys):
    return answer(f"bounds {keys}").reply.verdict.met


def meets(keys):
    """By the numbers that bounds prints, apart from its own verdict."""
    given = answer(f"bounds {keys}").as_json()
    inputs, results = given["inputs"], given["results"]
    if "r" in inputs:
        return results["reliability_lower"] >= inputs["r"] - 1e-14
    return results["mtbf_lower"] >= inputs.get("mtbf", 1e9 / inputs.get("fit", 1))


@given(TARGETS, CONDITIONS, st.integers(200, 5000))
def test_planned_units_meet_the_target_and_one_fewer_does_not(target, conditions, hours):
    keys = f"{HTOL} {target} {conditions} hours={hours}"
    units = ask(f"plan {keys}")["units"]
    assert meets(f"{keys} units={units}")
    assert is_met(f"{keys} units={units}")
    assume(units > 1)
    assert not meets(f"{keys} units={units - 1}")
    assert not is_met(f"{keys} units={units - 1}")


@given(TARGETS, CONDITIONS, st.integers(7, 500))
def test_planned_hours_just_meet_the_target(target, conditions, units):
    keys = f"{HTOL} {target} {conditions} units={units}"
    planned = answer(f"plan {keys}")
    hours = planned.reply.results["hours"]
    assert meets(f"{keys} hours={hours!r}")
    assert not meets(f"{keys} hours={hours * 0.9999!r}")
    assert not meets(f"{keys.replace(f'units={units}', f'units={units - 1}')} hours={hours!r}")
    assert answer(planned.reply.steps[0].text).reply.verdict.met
    assert answer(planned.repeat).reply.results == planned.reply.results


@given(
    TARGETS,
    CONDITIONS,
    st.sampled_from(["arrhenius ea=0.9 tuse=55", "power n=3 suse=12V", "eyring ea=0.9 tuse=40"]),
)
def test_a_planned_stress_as_shown_meets_the_target(target, conditions, model):
    planned = answer(f"plan {model} {target} {conditions} units=50 hours=1000")
    assert answer(planned.reply.steps[0].text).reply.verdict.met


@given(st.floats(1e-9, 1e15))
def test_a_figure_rounds_to_the_side_asked_for(value):
    down, up = (float(figures.figure(value, way).replace(",", "")) for way in ("down", "up"))
    assert value * 0.99 <= down <= value * (1 + 1e-12)
    assert value * (1 - 1e-12) <= up <= value * 1.011


@given(st.floats(0, 1))
def test_a_reliability_rounds_down_and_never_to_a_hundred(reliability):
    assume(reliability == 0 or reliability > 1e-300)
    assert float(figures.probability(reliability, "down")[:-1]) <= reliability * 100 * (1 + 1e-11)
    assert float(figures.probability(reliability)[:-1]) < 100


def test_the_charts_mark_the_answer_on_its_curve():
    (chart,) = read(f"af {HEAT} tmax=110").charts()
    assert [(s.x, s.y) for s in chart.series if s.style == "chosen"] == [
        ([100], [approx(152.4277644)])
    ]
    assert [mark.value for mark in chart.marks] == [110]
    (chart,) = read("plan af=1 mission=100 hours=100 r=90%").charts()
    assert [s.label for s in chart.series] == [
        "0 failures",
        "1 failure",
        "2 failures",
        "22 units, 100 h",
    ]
