"""What a saved result and a channel's presets add to a command, and what they never add."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from handlers import commands
from handlers.data.examples import example_file
from handlers.reply.errors import UserError
from handlers.reply.records import Record
from handlers.run.intake import read
from handlers.run.recheck import recheck
from tests.ask import answer, ask

HEAT = "arrhenius ea=0.7 tuse=30 tstress=100"
PLAN = "plan arrhenius ea=0.7 tuse=55 tstress=125 mission=10y r=95% units=45"


class OneRecord:
    def __init__(self, text):
        self.record = Record(
            7, answer(text), "U1", "", "C1", datetime(2026, 1, 1, tzinfo=UTC), "0.0.1"
        )

    def get(self, number):
        assert number == 7
        return self.record


def after(saved, text):
    records = OneRecord(saved)
    return read(text, records, records.record).answer()


def with_presets(text, **presets):
    return replace(read(text), presets=presets).answer()


@pytest.mark.parametrize(
    ("saved", "typed", "repeat"),
    [
        (f"af {HEAT}", "ea=0.6", "af arrhenius ea=0.6 tuse=30 tstress=100"),
        (f"af {HEAT}", "ALT-7 hours=5", f"af {HEAT} hours=5"),
        (f"af {HEAT} hours=5", "af=3", "af hours=5 af=3"),
        (f"af {HEAT}", "q10 q10=2", "af q10 tuse=30 tstress=100 q10=2"),
        ("af q10 q10=2 tuse=1 tstress=9", "doubling=8", "af q10 tuse=1 tstress=9 doubling=8"),
        (
            f"af {HEAT} hours=5 units=9",
            "bounds ALT-7 failures=1",
            f"bounds {HEAT} hours=5 units=9 failures=1",
        ),
        (
            f"af {HEAT} hours=5 mission=1y",
            "plan alt-7 r=90%",
            f"plan {HEAT} hours=5 mission=1y r=90%",
        ),
        (PLAN, "hours=2000", PLAN.replace(" units=45", " hours=2000")),
        (PLAN, "fit=100", PLAN.replace(" r=95%", "") + " fit=100"),
        (PLAN, "bounds ALT-7", PLAN.replace("plan", "bounds") + " hours=1126"),
        (
            "af mechanism=mobile-ions tuse=30 tstress=50",
            "tuse=40",
            "af mechanism=mobile-ions tuse=40 tstress=50",
        ),
        (
            f"af {HEAT}",
            "mechanism=mobile-ions",
            "af tuse=30 tstress=100 mechanism=mobile-ions",
        ),
    ],
)
def test_a_saved_result_supplies_what_was_not_typed(saved, typed, repeat):
    assert after(saved, typed).repeat == repeat


def test_an_id_never_stands_in_for_what_was_assumed():
    with pytest.raises(UserError, match=r"(?s)units is missing.*hours is missing"):
        after(f"af {HEAT}", "bounds ALT-7")


def test_a_reply_says_which_values_came_from_the_record():
    assert "From ALT-7: model=arrhenius tuse=30 tstress=100." in after(f"af {HEAT}", "ea=0.6").basis


def test_a_what_if_shows_before_and_after_and_whether_the_target_holds():
    comparison = after(f"af {HEAT} mission=10y", "ea=0.6").comparison
    assert [(c.before, c.after) for c in comparison.inputs] == [("0.7 eV", "0.6 eV")]
    assert (comparison.results[0].before, comparison.results[0].after) == (
        "Acceleration factor 152×",
        "Acceleration factor 74.3×",
    )
    assert comparison.target.text == "The target was met, and no longer is."


@pytest.mark.parametrize(
    ("change", "holds"), [("ea=0.6", False), ("ea=0.8", True), ("r=99%", False), ("cl=60", True)]
)
def test_a_what_if_on_a_plan_tries_the_old_plan(change, holds):
    assert after(PLAN, change).comparison.target.met is holds


def test_presets_are_named_and_the_repeat_stands_without_them():
    given = with_presets(
        "af arrhenius ea=0.7 tstress=100 tuse=30", tuse="40", mission="10y", rhuse="60", r="95%"
    )
    assert given.repeat == "af arrhenius ea=0.7 tstress=100 tuse=30 mission=10y"
    assert "From this channel's presets: mission=10y." in given.basis
    assert ask(given.repeat) == given.reply.results


def test_a_preset_does_not_fill_what_a_plan_solves_for():
    assert with_presets(PLAN, hours="1000", mtbf="5").repeat == PLAN


def test_a_typed_reference_wins_over_a_preset():
    given = with_presets("af mechanism=mobile-ions tstress=50", ea="0.5", tuse="30")
    assert given.as_json()["inputs"]["ea"] == 1.0


def test_a_preset_constant_is_never_held_fixed_in_a_fit():
    task = replace(
        read("fit"), data=example_file("oven.csv"), presets={"ea": "0.3", "beta": "9", "tuse": "55"}
    )
    assert task.answer().repeat == "fit arrhenius tuse=55"


EVERYDAY = {
    "tuse": "40",
    "tstress": "110",
    "mission": "10y",
    "ea": "0.7",
    "hours": "900",
    "units": "30",
    "cl": "60",
    "r": "90%",
    "duty": "50%",
    "beta": "2",
    "tmax": "150",
    "rhuse": "50",
    "fuse": "2",
    "failures": "1",
}


@pytest.mark.parametrize(
    "text",
    [
        f"{c.name} {e.text}"
        for c in commands.all_commands()
        if c.is_calculation and not c.takes_data
        for e in c.examples
    ],
)
def test_no_preset_turns_a_good_command_into_an_error(text):
    for presets in (EVERYDAY, *({key: value} for key, value in EVERYDAY.items())):
        given = with_presets(text, **presets)
        assert ask(given.repeat) == given.reply.results


def test_a_record_that_this_release_disagrees_with_gives_both_values():
    record = OneRecord(f"af {HEAT}").record
    assert recheck(record, None) == []
    record.answer.reply.results["af"] = 150.0
    assert "saved by altbot 0.0.1" in recheck(record, None)[0]
    assert recheck(record, None)[1:] == ["af: saved 150, now 152.4278"]
