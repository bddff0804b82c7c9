"""A reply says what it rests on, and its headline is true when quoted alone."""

import pytest
from pytest import approx

from tests.ask import Channel, answer, ask, refusal, warnings
from tests.handlers.by_hand import heat

OVEN = "tuse=55 tstress=125 mission=10y"
PASSED = f"{OVEN} r=90% units=77 hours=1000"


@pytest.mark.parametrize(("spread", "words"), [(0.02, "still holds"), (0.4, "does not hold")])
def test_a_verdict_says_whether_it_holds_at_the_bad_end_of_a_range(spread, words):
    verdict = answer(f"bounds arrhenius ea=0.7±{spread} {PASSED}").reply.verdict
    assert verdict.met
    assert f"{words} at the bad end of the range (Ea {0.7 - spread:.2g} eV)" in verdict.text


@pytest.mark.parametrize("text", ["plan", "plan r=90% units=77", "bounds units=77 hours=500", "af"])
def test_a_headline_that_rests_on_a_duty_names_it(text):
    assert "5% duty" in answer(f"{text} arrhenius ea=0.7 {OVEN} duty=5%").reply.headline


@pytest.mark.parametrize("text", ["af", "plan r=90% units=77", "bounds units=77 hours=500"])
def test_an_assumed_beta_is_listed_and_a_wear_out_mechanism_warns_of_it(text):
    text += f" mechanism=solder-intermetallics {OVEN}"
    assert "beta" in answer(text).as_json()["assumed"]
    assert "wear-out" in warnings(text)
    assert "wear-out" not in warnings(f"{text} beta=2")
    assert "wear-out" not in warnings(text.replace("solder-intermetallics", "ic-generic"))


def test_a_references_caution_comes_with_it():
    cautions = answer(f"af mechanism=polymer-oxidation {OVEN}").reply.warnings
    assert "look for a knee" in next(c.text for c in cautions if c.code == "reference-caution")


def test_a_shared_key_that_overrides_a_mechanisms_own_test_warns():
    text = "compare mission=10y tuse=55 units=77 hours=500 arrhenius ea=0.7 test=htol vs af=50"
    assert any(
        "has hours=1000, and the shared hours=500" in caution.text
        for caution in answer(text).reply.warnings
    )


def test_a_cycling_test_is_refused_for_a_model_that_counts_hours():
    assert "tc-b counts cycles" in refusal("af arrhenius ea=0.7 tuse=55 test=tc-b")


def test_no_plan_asks_for_a_swing_that_its_peak_rules_out():
    joint = "norris-landzberg solder=sac dtuse=40 tuse=60 tstress=125 fuse=1 fstress=48"
    assert "absolute zero" in refusal(f"plan {joint} mission=20y r=99.9% units=5 cycles=10")
    assert "swing-extreme" in warnings("af coffin-manson n=2 dtuse=40 dtstress=400")


def test_a_note_lasts_until_a_value_is_changed():
    channel = Channel()
    channel.answer(f'af arrhenius ea=0.7 {OVEN} note="Ea from the vendor"')
    assert channel.answer("plan ALT-1 r=90% units=30").note == "Ea from the vendor"
    assert channel.answer("ALT-1 ea=0.6").note == ""
    assert channel.answer('ALT-1 ea=0.6 note="A guess"').note == "A guess"


def test_a_plan_for_several_mechanisms_gives_each_alone():
    text = f"plan {OVEN} arrhenius ea=0.7 vs arrhenius ea=0.5"
    assert ask(text)["hours"] == approx(87_600 / heat(0.5, 55, 125))
    reply = answer(text).reply
    assert "the limiting one is B (Arrhenius 0.5 eV)" in reply.headline
    assert len(reply.tables[0].rows) == 2


def test_a_preset_target_with_no_mission_is_left_out_for_several_mechanisms_too():
    text = "bounds units=77 hours=1000 af=50 vs af=20"
    assert Channel(r="90%").ask(text) == ask(text)
