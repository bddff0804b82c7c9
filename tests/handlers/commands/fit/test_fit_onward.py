"""What a fit carries into the next steps. Values for the made-up OVEN data are from survreg."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from pytest import approx

from handlers import commands
from handlers.grammar.parser import parse
from handlers.reply.records import Record
from handlers.run.intake import read
from tests.ask import ask
from tests.handlers.commands.fit.fitting import OVEN, oven, reply, task


def step(label, text, data=OVEN):
    (found,) = (step for step in reply(text, data).steps if step.label == label)
    return found.text


def keys(text):
    return {token.key: token.value for token in parse(text, commands.NAMES).pairs}


def test_plan_comes_first_with_the_fitted_constants_and_what_was_given():
    first = reply("tuse=40 mission=5y cl=95% sides=2").steps[0]
    assert (first.label, first.opens_form) == ("Plan a test", True)
    expected = {"ea": "0.600252", "tuse": "40", "beta": "1.93842", "mission": "5y", "cl": "95%"}
    assert {key: value.partition("[")[0] for key, value in keys(first.text).items()} == expected
    assert ask(f"{first.text} tstress=125 r=90% units=30")["hours"] > 0


@pytest.mark.parametrize("text", ["dist=lognormal", "sigma=0.6"])
def test_lognormal_is_refitted_as_weibull_for_a_plan_and_says_so(text):
    assert step("Plan a test", f"tuse=40 {text}") == step("Plan a test", "tuse=40")
    assert (
        "uses a Weibull fit of this data: beta 1.94 and Ea 0.6."
        in reply(f"tuse=40 {text}").notes[-1]
    )


def test_design_keeps_the_lognormal_and_gets_b10_in_hours():
    minutes = oven("Time (min),Status,Temp (C)", time=lambda hours: hours * 60)
    found = keys(step("Design the next test", "tuse=40 dist=lognormal", minutes))
    assert found.pop("lifequantile") == "10%"
    expected = {"ea": 0.618177, "tuse": 40, "sigma": 0.635414, "life": 24654.8, "tmax": 125}
    assert {key: float(value) for key, value in found.items()} == approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "data", "length", "key", "top"),
    [
        ("tuse=40", OVEN, "hours", "tstress", 125),
        ("tuse=40 tmax=150", OVEN, "hours", "tstress", 150),
        ("suse=40000V", oven("Time,Status,Voltage (kV)"), "hours", "sstress", 125),
        ("dtuse=40", oven("Cycles,Status,Delta T (C)"), "cycles", "dtstress", 125),
    ],
)
def test_design_needs_only_units_and_a_length(text, data, length, key, top):
    design = ask(f"{step('Design the next test', text, data)} units=60 {length}=1000")
    assert design["levels"][-1][key] == approx(top)


def test_nothing_follows_from_life_that_rises_with_stress():
    assert reply("tuse=40", oven(stress=lambda celsius: 210 - celsius)).steps == ()


def saved(text):
    when = datetime(2026, 1, 1, tzinfo=UTC)
    return Record(42, task(text).answer(), "U1", "Engineer", "C1", when, "0")


@pytest.mark.parametrize(
    ("first", "change", "whole"),
    [
        ("tuse=40 ea=0.7", "omit=125", "tuse=40 ea=0.7 omit=125"),
        ("tuse=40 omit=125", "omit=none", "tuse=40"),
        ("tuse=40 beta=2", "dist=lognormal", "tuse=40 dist=lognormal"),
        ("tuse=40 dist=lognormal", "beta=2", "tuse=40 beta=2"),
    ],
)
def test_what_if_refits_with_the_keys_that_still_apply(first, change, whole):
    assert replace(task(change), parent=saved(first)).answer().reply.results == reply(whole).results


def test_design_takes_all_it_needs_from_a_saved_fit():
    asked = replace(read("design units=60 hours=1000"), parent=saved("tuse=40 dist=lognormal"))
    assert keys(asked.answer().repeat).keys() == {
        "ea",
        "tuse",
        "sigma",
        "life",
        "lifequantile",
        "tmax",
        "units",
        "hours",
    }
