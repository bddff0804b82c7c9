"""Comparing groups. The data is made up, and the expected values are worked out here."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize
from scipy.stats import chi2, weibull_min

from tests.handlers.commands.fit.fitting import LIVES, refusal, reply, results, warnings

HEADER = "Time (h),Status,Temp (C),Supplier"


def two(life_of_b):
    units = [(t, c, "A") for c, lives in LIVES.items() for t in lives]
    return units + [(round(life_of_b(t, c), 3), c, "B") for t, c, _ in units]


def file_of(units):
    return "\n".join([HEADER, *(f"{time},F,{celsius},{group}" for time, celsius, group in units)])


TWICE = file_of(two(lambda time, _: 2 * time))
CROSSING = two(lambda time, celsius: time**1.2 * {85: 0.15, 105: 0.25, 125: 0.55}[celsius])


def test_a_group_with_every_life_doubled_lasts_twice_as_long():
    answer = reply("tuse=40 groups=Supplier", TWICE)
    found, b = answer.results, answer.results["groups"]["B"]
    assert answer.title == "B lasts 2 times as long as A"
    assert b["life"]["b10"]["value"] == pytest.approx(2 * found["life"]["b10"]["value"])
    assert (found["same_slope_p"], found["same_shape_p"]) == pytest.approx((1, 1), abs=1e-3)
    turned = results("tuse=40 groups=Supplier baseline=b", TWICE)["groups"]["A"]["ratio"]
    assert turned["upper"] == pytest.approx(1 / b["ratio"]["lower"])


def test_the_three_tests_are_those_of_direct_fits():
    time, celsius, group = (np.array(column) for column in zip(*CROSSING, strict=True))
    x, b = 11604.518 / (celsius + 273.15) - 30.7, group == "B"

    def best(life=0, slope=0, shape=0):
        def misfit(p):
            scale = np.exp(7 + p[0] + p[1] * x + b * (life * p[3] + slope * p[4] * x))
            return -weibull_min.logpdf(time, np.exp(p[2] + shape * p[5] * b), scale=scale).sum()

        return -minimize(misfit, np.zeros(6)).fun

    gains = [best(1) - best(), best(1, slope=1) - best(1), best(1, shape=1) - best(1)]
    found = results("groups=Supplier", file_of(CROSSING))
    tests = [found[f"same_{what}_p"] for what in ("life", "slope", "shape")]
    assert tests == pytest.approx(chi2.sf(2 * np.array(gains), 1), rel=1e-3)


def test_groups_that_differ_in_slope_lead_with_their_own_fits():
    data = file_of(CROSSING)
    answer = reply("tuse=40 groups=Supplier", data)
    assert answer.warnings[0].code == "groups-differ"
    assert answer.title.startswith("B10 of A is")
    alone = results("tuse=40 only=Supplier:B", data)["life"]
    assert answer.results["groups"]["B"]["separate"]["life"] == alone
    assert ' vs "B" arrhenius' in answer.steps[0].text


def test_a_group_with_no_failures_has_lower_bounds_only():
    data = "Hours,Status,Lot\n500,S,new\n500,S,new\n100,F,old\n200,F,old\n300,F,old"
    new = results("groups=Lot dist=exponential", data)["groups"]["new"]
    drop = chi2.ppf(0.9, 1) / 2
    # The best loglik is −3 ln(600 + 1000 / ratio) and a constant. Alone, it is −1000 / mean.
    lower = brentq(lambda ratio: 3 * np.log(1 + 1000 / 600 / ratio) - drop, 0.1, 100)
    assert new["ratio"] == {"value": None, "lower": pytest.approx(lower), "upper": None}
    assert new["life"]["b10"]["lower"] == pytest.approx(-np.log(0.9) * 1000 / drop)
    assert "has no failures" in refusal("groups=Lot baseline=new", data)


def test_two_suppliers_in_one_oven_compare_under_a_prior():
    found = results("tuse=40 groups=Supplier only=Temp:125 ea=0.6..0.8", TWICE)
    assert found["groups"]["B"]["ratio"]["value"] == pytest.approx(2, rel=0.01)
    assert found["same_life_p"] < 0.05


def test_few_failures_counts_ten_for_each_group():
    assert "few-failures" in warnings("groups=Supplier only=Temp:125", TWICE)
    assert "few-failures" not in warnings("groups=Supplier", TWICE)


def test_a_pooled_fit_offers_the_comparison_unless_the_groups_are_the_levels():
    assert reply("tuse=40", TWICE).steps[0].text.endswith("groups=Supplier")
    by_level = file_of((t, c, f"oven {c}") for c, lives in LIVES.items() for t in lives)
    assert "pooled" not in warnings("tuse=40", by_level)
    assert "cannot be told apart" in refusal("tuse=40 groups=Supplier", by_level)


@pytest.mark.parametrize(
    ("text", "data", "words"),
    [
        ("groups=Supplier only=Supplier:A", TWICE, "Every unit is in the group “A”"),
        ("groups=Vendor", TWICE, "names no one column"),
        ("groups=Supplier baseline=C", TWICE, "the data has “A” and “B”"),
        ("groups=Supplier", f"{TWICE}\n5,F,85,", "“Supplier” is empty"),
        ("groups=Supplier", file_of((n, 85, n) for n in range(1, 22)), "the limit is 20"),
        ("only=Supplier", TWICE, "needs a column and a value"),
        ("only=Supplier:A+C", TWICE, "No row of “Supplier” is “C”"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_names_its_cause(text, data, words):
    assert words in refusal(text, data)
