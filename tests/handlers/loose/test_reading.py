"""What people type first is answered, offered or asked about, and never guessed at."""

import json
import random
import re
from pathlib import Path

import pytest

from handlers import commands
from handlers.commands.help import example_text
from handlers.loose.reading import read_loosely
from handlers.run.intake import read
from tests.ask import Channel, answer, refusal
from tests.handlers.loose.tries import means_the_same, outcome
from tests.shared import ROOT

LINES = Path(__file__).with_name("tries.txt").read_text(encoding="utf-8").splitlines()
TRIES = [tuple(line.split(" | ")[1:]) for line in LINES if not line.startswith("#")]
MEANT = [(typed, meant) for typed, meant in TRIES if meant != "never"]


@pytest.mark.parametrize(("typed", "meant"), MEANT)
def test_the_answer_or_the_first_offer_is_what_was_meant(typed, meant):
    how, command = outcome(typed)
    assert how != "ask", command
    assert means_the_same(command, meant), command


@pytest.mark.parametrize("typed", [typed for typed, meant in TRIES if meant == "never"])
def test_an_unclear_text_is_never_computed(typed):
    assert outcome(typed)[0] != "answer"


def test_the_sample_of_first_tries():
    path = ROOT.parent / "shared/first-tries.json"
    if not path.exists():
        pytest.skip("the sample of first tries is absent")
    for each in json.loads(path.read_text(encoding="utf-8")):
        how, command = outcome(each["typed"])
        if each["then"] == "ask":
            assert how != "answer", each
        else:
            assert how == each["then"], each
            assert means_the_same(command, each["means"]), each


def test_an_answer_shows_how_it_was_read():
    notes = answer("40C -> 110C 0.55eV").reply.notes
    assert notes[0] == "Read as: af arrhenius ea=0.55 tuse=40 tstress=110"


def test_every_example_is_read_as_it_is_typed():
    for command in commands.all_commands():
        for example in command.examples:
            assert not read(example_text(command, example)).was_loose


def test_every_number_is_placed_or_named():
    dice = random.Random(1)
    words = [word for typed, _ in TRIES for word in typed.split() if not re.search(r"\d", word)]
    units = ("", "", "C", "h", " years", "%", "eV", "V", " cycles", "mm")
    for _ in range(1500):
        numbers = [str(number) for number in dice.sample(range(101, 999), dice.randint(1, 6))]
        parts = [number + dice.choice(units) for number in numbers] + dice.sample(words, 6)
        dice.shuffle(parts)
        typed = " ".join(parts)
        reading = read_loosely(typed)
        accounted = f"{reading.statement} {reading.unplaced}"
        assert [number for number in numbers if number not in accounted] == [], typed
        assert reading.doubts or not reading.unplaced
        outcome(typed)  # Nothing but a refusal may be raised.


def test_a_what_if_in_words_changes_the_latest_result():
    channel = Channel()
    channel.answer("af arrhenius ea=0.7 tuse=55 tstress=125")
    for typed in ("what if ea=0.6?", "what about 0.6 eV"):
        changed = read(typed, channel, channel.get(1)).answer()
        assert changed.repeat == "af arrhenius ea=0.6 tuse=55 tstress=125"
    assert channel.answer("plan ALT-1 lifetime=5y").repeat.endswith("mission=5y")


def test_an_energy_that_looks_like_another_unit_is_said_to():
    assert "looks like kJ/mol" in refusal("af arrhenius ea=95 tuse=23 tstress=90")


def test_a_hint_is_only_for_a_slip_of_the_keys():
    assert "beta" not in refusal("af arrhenius ea=0.7 tuse=55 tstress=125 Ta=40")


def test_an_offer_names_the_values_that_nobody_typed():
    assert "usual in this field: q10=2 and tuse=25." in refusal("2 years at 55C shelf life")
