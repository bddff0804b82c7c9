"""Constants that a fit estimated are carried on their safe side."""

from dataclasses import replace
from math import log
from statistics import mean

import pytest
from pytest import approx

from benchmarks.false_pass import ONE_STRESS, simulate
from handlers.reply.records import DataFile
from tests.ask import Channel, answer, ask, refusal, warnings
from tests.handlers.by_hand import heat
from tests.shared import ROOT

TUTORIAL = DataFile("tutorial.csv", (ROOT / "examples/tutorial.csv").read_bytes())
TARGET = "mission=5y r=90% tstress=125 units=45"
FITTED = "arrhenius ea=0.7[0.6,0.8]"


def hours_needed(ea, beta, units=45):
    return 43_800 / heat(ea, 55, 125) * (log(0.1) / (units * log(0.9))) ** (1 / beta)


@pytest.fixture
def channel():
    channel = Channel()
    channel.answer("fit tuse=55", TUTORIAL)
    return channel


def test_a_plan_takes_the_fits_own_one_sided_bounds(channel):
    fitted = Channel().ask("fit tuse=55 sides=1", TUTORIAL)["parameters"]
    ea, beta = fitted["ea"], fitted["shape"]
    safe = channel.answer(f"plan ALT-1 {TARGET}").reply
    assert safe.results["hours"] == approx(hours_needed(ea["lower"], beta["upper"]), rel=1e-3)
    hopeful = channel.answer(f"plan ALT-1 {TARGET} carry=estimate").reply
    assert hopeful.results["hours"] == approx(hours_needed(ea["value"], beta["value"]), rel=1e-4)
    assert hopeful.title in [fact.text for fact in safe.facts]
    assert "only if the fitted constants are exact" in hopeful.headline
    assert hopeful.warnings[0].code == "estimates-as-exact"


@pytest.mark.parametrize(("units", "beta"), [(45, 3), (10, 1.5)])
def test_the_safe_beta_depends_on_whether_the_test_outlasts_the_mission(units, beta):
    text = f"plan {FITTED} beta=2[1.5,3] tuse=55 tstress=125 mission=5y r=90% units={units}"
    assert ask(text)["hours"] == approx(hours_needed(0.6, beta, units))


def test_the_safe_ea_is_the_upper_one_where_use_is_hotter_than_the_test():
    assert ask(f"af {FITTED} tuse=125 tstress=55")["af"] == approx(heat(0.8, 125, 55))


def test_a_higher_confidence_moves_the_bound_out():
    ea = 0.7 - 0.1 * 2.326348 / 1.281552
    assert ask(f"af {FITTED} tuse=55 tstress=125 cl=99%")["af"] == approx(heat(ea, 55, 125), 1e-5)


def test_a_bound_past_zero_claims_no_acceleration():
    assert ask("af arrhenius ea=0.3[-0.2,0.8] tuse=55 tstress=125")["af"] == 1


def test_the_bounds_and_the_fits_warnings_last_down_a_chain(channel):
    channel.answer(f"plan ALT-1 {TARGET}")
    passed = channel.answer("bounds ALT-2 failures=0").reply
    assert passed.results["reliability_lower"] == approx(0.9, abs=2e-3)
    assert any(w.text.startswith("From the fit ALT-1: B10 is 137×") for w in passed.warnings)
    typed = channel.answer("ALT-3 ea=0.7 beta=2").reply
    assert not any("From the fit" in caution.text for caution in typed.warnings)


def test_a_design_keeps_the_estimates(channel):
    estimate = channel.get(1).answer.reply.results["parameters"]["ea"]["value"]
    inputs = channel.answer("design ALT-1 units=60 hours=1000").inputs
    assert next(given.value for given in inputs if given.key == "ea") == approx(estimate)


def test_a_fit_that_was_saved_with_bare_estimates_is_carried_on_the_safe_side_too(channel):
    now = channel.ask(f"plan ALT-1 {TARGET}")["hours"]
    record = channel.get(1)
    step = replace(
        record.answer.reply.steps[0], text="plan arrhenius ea=0.984087 tuse=55 beta=1.73719"
    )
    reply = replace(record.answer.reply, steps=(step,))
    channel.saved[0] = replace(record, answer=replace(record.answer, reply=reply))
    assert channel.ask(f"plan ALT-1 {TARGET}")["hours"] == approx(now, rel=0.02)


def test_a_lot_on_its_target_passes_at_most_one_plan_in_ten():
    chances = simulate(ONE_STRESS, units=15, trials=80, seed=1)
    assert mean(chances["bound"]) < 0.1 < mean(chances["estimate"])


@pytest.mark.parametrize(
    ("value", "cause"), [("0.7[0.6]", "both of its bounds"), ("0.9[0.6,0.8]", "outside its own")]
)
def test_malformed_bounds_are_refused(value, cause):
    assert cause in refusal(f"af arrhenius ea={value} tuse=55 tstress=125")


def test_a_typed_constant_is_taken_as_known():
    text = "af arrhenius ea=0.7 tuse=55 tstress=125"
    assert warnings(f"{text} carry=estimate") == set()
    assert not any("safe side" in fact.label for fact in answer(text).reply.facts)
