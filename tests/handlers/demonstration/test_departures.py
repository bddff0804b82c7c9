"""Units taken off early, and stretches at another stress."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.ask import ask, refusal, warnings

Q10 = "bounds q10 q10=2 tuse=25 tstress=55 mission=8000h"


def test_with_no_failures_each_unit_adds_its_length_to_the_power_beta():
    bound = ask(f"{Q10} beta=2 units=30 hours=1000 pulled=6@500+4@250")["reliability_lower"]
    assert bound == approx(0.1 ** (1 / (20 + 6 * 0.5**2 + 4 * 0.25**2)))


def test_with_one_failure_the_bound_leaves_that_outcome_a_tenth_of_the_chance():
    full = ask(f"{Q10} units=30 hours=1000 failures=1 pulled=10@500")["reliability_lower"]
    half = math.sqrt(full)
    none_fail = full**20 * half**10
    assert none_fail * (1 + 20 * (1 / full - 1) + 10 * (1 / half - 1)) == approx(0.1)


@pytest.mark.parametrize("failures", [0, 1, 8])
def test_units_pulled_at_the_end_change_nothing(failures):
    text = f"{Q10} units=30 hours=1000 failures={failures} sides=2"
    assert ask(f"{text} pulled=5@1000") == approx(ask(text))


def test_the_bound_holds_in_simulation():
    dice, truth = np.random.default_rng(1), 0.85
    counts = dice.binomial(20, 1 - truth, 20_000) + dice.binomial(15, 1 - truth**0.16, 20_000)
    text = f"{Q10} beta=2 units=35 hours=1000 pulled=15@400"
    bounds = np.array(
        [ask(f"{text} failures={f}")["reliability_lower"] for f in range(counts.max() + 1)]
    )
    assert 0.01 < np.mean(bounds[counts] > truth) <= 0.1


def test_a_stretch_counts_by_its_damage_under_each_mechanism():
    # 100 h at twice the rate, and 200 h at half of it.
    assert ask(f"{Q10} units=9 hours=900 stretches=0..100@65+700..900@45") == approx(
        ask(f"{Q10} units=9 hours=900")
    )
    shared = "bounds tuse=25 tstress=55 mission=8000h units=9 hours=1000 stretches=0..900@25"
    limiting = ask(f"{shared} q10 q10=2 vs q10 q10=3")
    assert limiting["exposure_hours"] == approx(9 * (900 + 100 * 8))


def test_an_extended_test_warns():
    assert "extended-after-failure" in warnings(f"{Q10} units=9 hours=900 extendedfrom=500")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("pulled=3", "Write it like 3@500"),
        ("pulled=3@2000", "past the test's length"),
        ("pulled=9@5 failures=1", "more than the units"),
        ("stretches=5..9@45+8..20@35", "overlap"),
        ("stretches=9..5@45", "ends before"),
        ("stretches=5..9@hot", "is not a temperature"),
    ],
)
def test_bad_input_is_named(keys, words):
    assert words in refusal(f"{Q10} units=9 hours=1000 {keys}")
