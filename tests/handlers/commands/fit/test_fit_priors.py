"""Priors. The data is made up, and the expected values are worked out here."""

import numpy as np
import pytest
from scipy.stats import chi2, norm, weibull_min

from handlers.reply.errors import UserError
from tests.handlers.commands.fit.fitting import LIVES, OVEN, refusal, reply, results, task, warnings

ONE_OVEN = "tuse=40 only=Temp:125"
SHARES = [0.5, 0.05, 0.95]


def three(estimate):
    return [estimate[key] for key in ("value", "lower", "upper")]


def test_a_very_narrow_prior_is_a_held_constant():
    narrow = results("tuse=40 ea=0.69999..0.70001 beta=1.9999..2.0001")["life"]["b10"]
    # With both known, eta to the power −beta has a gamma posterior.
    total = sum(
        (time * np.exp(0.7 * 11604.518 * (1 / 313.15 - 1 / (celsius + 273.15)))) ** 2
        for celsius, lives in LIVES.items()
        for time in [*lives, *[2000] * (8 - len(lives))]
    )
    expected = np.sqrt(-np.log(0.9) * 2 * total / chi2.isf(SHARES, 2 * 17))
    assert three(narrow) == pytest.approx(expected, rel=2e-3)
    held = results("tuse=40 ea=0.7 beta=2")["life"]["b10"]
    assert three(narrow) == pytest.approx(three(held), rel=0.02)


def test_with_one_temperature_life_has_the_doubt_of_ea():
    answer = reply(f"{ONE_OVEN} ea=0.6..0.8")
    assert three(answer.results["parameters"]["ea"]) == pytest.approx(
        [0.48**0.5, 0.6, 0.8], rel=2e-3
    )
    assert any("its posterior is its prior" in note for note in answer.notes)

    random = np.random.default_rng(0)
    log_eta, log_beta = random.uniform([5, -1.5], [7.5, 2], (400_000, 2)).T
    ea = np.sqrt(0.48) * np.exp(np.log(4 / 3) / (2 * norm.ppf(0.95)) * random.normal(size=400_000))
    beta, times = np.exp(log_beta), np.array(LIVES[125])[:, None]
    weights = weibull_min.pdf(times, beta, scale=np.exp(log_eta)).prod(axis=0)
    b10 = np.exp(log_eta + ea * 11604.518 * (1 / 313.15 - 1 / 398.15)) * (-np.log(0.9)) ** (
        1 / beta
    )
    expected = np.quantile(b10, SHARES, weights=weights, method="inverted_cdf")
    assert three(answer.results["life"]["b10"]) == pytest.approx(expected, rel=0.03)


def test_a_refusal_for_one_level_offers_a_prior_and_the_plan_carries_its_doubt():
    with pytest.raises(UserError) as caught:
        task(ONE_OVEN).answer()
    plan = reply(f"{ONE_OVEN} {caught.value.choices[1].keys}").steps[0].text
    low, high = map(float, plan.partition("[")[2].partition("]")[0].split(","))
    assert (low, high) == pytest.approx(
        0.48**0.5 * (4 / 3) ** (np.array([-1, 1]) * 0.38957), rel=3e-3
    )


def test_a_prior_on_the_lognormal_sigma_stays_out_of_the_plans_weibull_beta():
    plans = [reply(f"tuse=40 ea=0.4..0.8 {k}").steps[0].text for k in ("sigma=2..2.1", "")]
    assert plans[0] == plans[1]


def test_a_mechanism_offers_its_range():
    offer = reply("tuse=40 mechanism=ic-generic").steps[0]
    assert offer.label == "Use the range as a prior"
    answer = task(offer.text.removeprefix("fit ")).answer()
    assert "(prior)" in next(given.shown for given in answer.inputs if given.key == "ea")


def test_a_prior_that_the_data_contradicts_is_warned_of():
    assert "prior-conflict" not in warnings("tuse=40 ea=0.4..0.8 beta=1.5..3")
    assert "beta=6..9" in warnings("tuse=40 beta=6..9")["prior-conflict"]
    assert "ea=1.3..1.5" in warnings("tuse=40 ea=1.3..1.5")["prior-conflict"]


@pytest.mark.parametrize(
    ("text", "data", "words"),
    [
        ("ea=0.8..0.6", OVEN, "runs backwards"),
        ("ea=0.7..0.7", OVEN, "starts where it ends"),
        ("ea=0.7..", OVEN, "needs two ends"),
        ("ea=0..0.8", OVEN, "ea=0"),
        ("ea=0.6..0.8 bounds=wald", OVEN, "Drop bounds=wald"),
        ("ea=0.6..0.8 dist=auto", OVEN, "dist=auto and a prior do not combine"),
        ("beta=1..3 dist=lognormal", OVEN, "is the weibull shape"),
        ("arrhenius ea=0.6..0.8 beta=1..3", OVEN.replace("F", "S"), "No unit failed"),
        ("arrhenius ea=0.6..0.8", "Hours,Status,Temp\n100,F,85\n200,S,85", "no posterior"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_names_its_cause(text, data, words):
    assert words in refusal(text, data)
