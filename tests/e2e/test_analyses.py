"""Each example, dropped with only a use stress, reaches its analysis in one click at most."""

import json
import re

import pytest

from tests.shared import ROOT


@pytest.mark.parametrize(
    ("file", "button", "words", "plan"),
    [
        ("steps.csv", "", "with cumulative exposure", "Plan a test"),
        (
            "modes.csv",
            "Fit each failure mode",
            "though Oxide leads in the test",
            "Plan a test for every mode",
        ),
        ("suppliers.csv", "Compare the groups", "B lasts 1.75 times as long as A", "Plan a test"),
        ("one-oven.csv", "Ea is 0.6 to 0.8 eV", "its posterior is its prior", "Plan a test"),
    ],
)
def test_an_example_reaches_its_analysis_and_a_plan(engineer, file, button, words, plan):
    asked = engineer.type("@alt tuse=55", file=ROOT / "examples" / file)
    if button:
        engineer.click(engineer.wait_for(button, thread=asked, timeout=90), button)
    result = engineer.wait_for(words, thread=asked, timeout=90)
    engineer.click(result, plan)
    assert re.search(r"0\.\d+\[0\.\d+,", json.dumps(engineer.wait_for_modal("Plan").view.content))


def test_profiles_may_come_as_a_second_file(engineer, settle, tmp_path):
    times, profiles = (ROOT / "examples/steps.csv").read_text("utf-8").split("\n\n")
    files = [tmp_path / "profiles.csv", tmp_path / "times.csv"]
    for path, text in zip(files, (profiles, times), strict=True):
        path.write_text(text, "utf-8")
    asked = engineer.type("@alt fit tuse=55", file=files)
    engineer.wait_for("with cumulative exposure", thread=asked, timeout=90)
    settle()
    engineer.type("@alt dist=lognormal", thread=asked)
    assert "cumulative exposure" in engineer.wait_for("lognormal lives", thread=asked, timeout=90)


@pytest.mark.parametrize(
    ("file", "keys", "words"),
    [
        ("one-oven.csv", "ea=0.6..0.8 beta=1.5..3", "Prior: ea=0.6..0.8 and beta=1.5..3"),
        ("modes.csv", 'modes="Failure mode" ea=oxide:1.1', "Ea 1.1 eV (held"),
        (
            "steps.csv",
            'only=Profile:Slow steps="slow: 600@110, 900@125..155; b: 1@50"',
            "steps= is given",
        ),
    ],
)
def test_the_form_keeps_the_keys_of_an_analysis(engineer, file, keys, words):
    asked = engineer.type(f"@alt fit tuse=55 {keys}", file=ROOT / "examples" / file)
    engineer.click(engineer.wait_for("at 55 °C", thread=asked, timeout=90), "What if")
    form = engineer.wait_for_modal()
    form.fill("Use temperature", "45")
    form.submit()
    assert not engineer.modal
    assert words in engineer.wait_for("at 45 °C", thread=asked, timeout=90)
