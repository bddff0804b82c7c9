"""The answers that need no model, or no time. Expected values are worked by hand."""

from math import ceil, exp, gamma, log

import pytest
from pytest import approx
from scipy.stats import chi2

from tests.ask import answer, ask, refusal, warnings
from tests.handlers.by_hand import heat
from tests.handlers.commands.fit.fitting import results

OVEN = "arrhenius ea=0.7 tuse=55 tstress=125"


@pytest.mark.parametrize(
    ("keys", "units"),
    [
        ("r=95% cl=90%", ceil(log(0.1) / log(0.95))),
        ("af=1 r=97% cl=50%", ceil(log(0.5) / log(0.97))),
        ("r=90% beta=2 lives=2", ceil(log(0.1) / log(0.9) / 4)),
        ("r=95% mission=500 beta=2 hours=750", ceil(log(0.1) / log(0.95) / 2.25)),
        ("r=95% cl=95% failures=1", 93),  # The usual table of attribute sample sizes.
    ],
)
def test_the_success_run_sample_size(keys, units):
    assert ask(f"plan {keys}")["units"] == units


def test_too_few_units_are_tested_for_longer():
    assert ask("plan r=90% units=6 beta=2")["lives"] == approx((log(0.1) / 6 / log(0.9)) ** 0.5)


def test_a_success_run_plan_is_the_least_that_bounds_accepts():
    proof = answer("plan r=95%").reply.proof
    assert answer(proof).reply.verdict.met
    assert not answer(proof.replace("units=45", "units=44")).reply.verdict.met
    assert ask("bounds units=29 cl=95%")["reliability_lower"] == approx(0.05 ** (1 / 29))


def test_the_total_time_on_test_for_a_failure_rate():
    needed = 1e8 * chi2.ppf(0.6, 6) / 2
    assert ask("plan fit=10 cl=60% failures=2")["devicehours"] == approx(needed)
    accelerated = answer(f"plan {OVEN} fit=10 cl=60% failures=2").reply
    assert accelerated.results["devicehours"] == approx(needed / heat(0.7, 55, 125))
    assert answer(accelerated.proof).reply.verdict.met


def test_the_figures_of_a_known_distribution():
    weibull = ask("life beta=2 eta=1000 mission=500 duty=50%")
    assert weibull["reliability"] == approx(exp(-1 / 16))
    assert weibull["mean"] == approx(2000 * gamma(1.5))
    assert ask("life mtbf=1000")["b50"] == approx(1000 * log(2))
    b1 = ask(f"life {OVEN} sigma=0.5 median=900 quantile=1%")["quantile"]
    assert b1 == approx(900 * heat(0.7, 55, 125) * exp(-0.5 * 2.326348))


def test_a_fit_gives_any_quantile():
    found = results("tuse=40 quantile=1%")
    shape, scale = (found["parameters"][key]["value"] for key in ("shape", "scale"))
    b1 = found["life"]["quantile"]
    assert b1["value"] == approx(scale * (-log(0.99)) ** (1 / shape))
    assert b1["lower"] < b1["value"] < b1["upper"]


@pytest.mark.parametrize("ends", ["-40..125", "125..-40", "-40..257F", "233.15K..125C"])
def test_a_swing_by_its_ends(ends):
    assert ask(f"af coffin-manson n=2 dtuse=10..70 dtstress={ends}")["af"] == approx(2.75**2)


@pytest.mark.parametrize("values", ["125,150,200", "200+125+150"])
def test_a_sweep_over_a_list(values):
    rows = ask(f"sweep arrhenius ea=0.7 tuse=55 tstress={values}")["rows"]
    assert [row["af"] for row in rows] == approx([heat(0.7, 55, t) for t in (125, 150, 200)])


def test_a_short_mission_with_no_unit_warns():
    assert "mission-short" in warnings(f"plan {OVEN} mission=10")
    assert "mission-short" not in warnings(f"plan {OVEN} mission=10h")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("plan af=20 r=95%", "mission is missing"),
        (f"plan {OVEN} r=95% mission=5y units=30 lives=2", "lives is for a test with no times"),
        ("plan r=95% units=30 lives=2", "Nothing is left to solve for"),
        ("bounds units=30 mission=5y", "hours is missing"),
        ("life beta=2 median=100", "sigma is missing"),
        ("life beta=2 mtbf=100", "does not go with mtbf"),
        ("sweep arrhenius ea=0.7 tuse=55 tstress=85+105 step=5", "no step"),
    ],
)
def test_what_is_refused(text, cause):
    assert cause in refusal(text)
