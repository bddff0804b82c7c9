import pytest
from pytest import approx

from handlers.commands.compare import COMMAND
from handlers.reply.errors import UserError
from handlers.requests.form import Form
from handlers.requests.form_filling import filled_form
from handlers.run.intake import read
from handlers.run.task import Task
from tests.ask import answer, ask, refusal, warnings
from tests.handlers.by_hand import heat, saved

OVEN = "compare mission=10y tuse=40 tstress=125"
TWO = f"{OVEN} arrhenius ea=0.7 vs arrhenius ea=0.5"
CYCLING = "coffin-manson n=2 dtuse=40 dtstress=160 fuse=2"


def afs(results):
    return [each["af"] for each in results["mechanisms"]]


def test_the_least_accelerated_mechanism_limits_and_sets_the_test():
    results = ask(TWO)
    assert (results["limiting"], results["reliability_lower"]) == (1, None)
    assert results["required_hours"] == approx(87_600 / heat(0.5, 40, 125))


def test_the_whole_part_has_the_smallest_bound_and_each_mechanism_its_margin():
    reply = answer("compare mission=10000 units=22 hours=1000 af=20 vs af=5").reply
    assert reply.results["reliability_lower"] == approx(0.1 ** (2 / 22))
    assert [each["coverage"] for each in reply.results["mechanisms"]] == approx([2, 0.5])
    assert [row[-1] for row in reply.tables[0].rows] == ["2× (over)", "0.5× (under)"]
    assert not reply.verdict.met


def test_the_smallest_bound_need_not_be_the_limiting_mechanisms():
    results = ask("compare mission=1000 units=22 hours=1000 af=2 beta=3 vs af=4")
    assert results["limiting"] == 0
    assert results["reliability_lower"] == approx(0.1 ** (1 / 4 / 22))


def test_a_key_of_the_whole_test_is_shared_wherever_it_is_typed():
    assert ask("compare af=5 vs af=20 mission=1000")["required_hours"] == approx(200)


def test_a_groups_own_key_wins_over_a_shared_one_and_that_over_a_reference():
    results = ask(f"{OVEN} test=htsl ea=0.6 arrhenius tstress=100 vs mechanism=mobile-ions")
    assert afs(results) == approx([heat(0.6, 40, 100), heat(0.6, 40, 125)])


def test_a_shared_key_may_serve_only_some():
    results = ask(f"{OVEN} rhuse=40 rhstress=80 ea=0.7 arrhenius vs peck m=3 vs af=9")
    assert afs(results) == approx([heat(0.7, 40, 125), 8 * heat(0.7, 40, 125), 9])


def test_cycles_are_set_beside_hours_by_their_pace_in_the_test():
    results = ask(f"compare mission=10y hours=1200 af=100 vs {CYCLING} fstress=6")
    assert (results["limiting"], results["required_cycles"]) == (1, approx(7300 / 16))
    assert results["required_hours"] == approx(7300 / 16 * 4)
    assert results["mechanisms"][1]["coverage"] == approx(300 / (7300 / 16))


def test_each_mechanisms_inputs_and_sources_are_reported():
    given = answer(f'{OVEN} "Gate oxide" arrhenius ea=0.7 vs mechanism=corrosion')
    inputs = {each.key: each for each in given.inputs}
    assert (inputs["tuse"].value, inputs["A.ea"].value, inputs["B.ea"].value) == (40, 0.7, 0.5)
    assert "no standard behind them" in inputs["B.ea"].source
    assert [row[0] for row in given.reply.tables[0].rows] == ["A. Gate oxide", "B. Corrosion"]


def test_only_the_limiting_mechanism_earns_af_high():
    assert warnings("compare af=500 vs af=50") == set()
    assert warnings("compare af=500 vs af=150") == {"af-high"}
    assert warnings(f"{OVEN} tg=100 arrhenius ea=2 vs af=0.5") == {
        "af-below-one",
        "ea-unusual",
        "over-limit",
    }


def test_a_preset_never_overrides_a_reference_and_the_record_repeats():
    typed = read("compare tstress=125 mechanism=mobile-ions vs arrhenius").typed
    given = Task(typed, presets={"ea": "0.6", "tuse": "40", "rhuse": "50"}).answer()
    assert afs(given.reply.results) == approx([heat(1, 40, 125), heat(0.6, 40, 125)])
    assert ask(given.repeat) == given.reply.results


def test_a_preset_length_that_would_serve_only_some_mechanisms_is_left_out():
    text = f"compare mission=10y af=100 vs {CYCLING} fstress=6"
    assert Task(read(text).typed, presets={"cycles": "500"}).answer().repeat == text


def test_a_what_if_changes_a_shared_key_but_will_not_guess_a_mechanism():
    def what_if(change):
        return Task(read(f"compare {change}").typed, parent=saved(TWO)).answer().reply.results

    assert afs(what_if("ttest=150")) == approx([heat(0.7, 40, 150), heat(0.5, 40, 150)])
    with pytest.raises(UserError, match="can't tell which"):
        what_if("ea=0.9")


def test_a_command_for_one_mechanism_gets_the_limiting_one_alone():
    record = saved(f"{OVEN} mechanism=mobile-ions duty=50% vs arrhenius ea=0.5")
    statement = Task(read("rate").typed, parent=record).statement()
    assert str(statement) == "rate arrhenius ea=0.5 mission=10y tuse=40 tstress=125"


def test_a_groups_own_keys_stay_with_it_through_the_form():
    text = "compare mission=1y af=10 hours=500 vs af=20 hours=100"
    assert str(filled_form(COMMAND, read(text).typed).statement()) == text


def test_the_form_takes_a_mechanism_on_each_line():
    lines = "tuse=40 tstress=125\narrhenius\nea=0.7\narrhenius ea=0.5"
    form = Form(COMMAND, {"mission": "10y", "mechanisms": lines})
    assert str(form.statement()) == TWO


def test_twenty_mechanisms_are_allowed():
    assert ask("compare " + " vs ".join(f"af={30 - n}" for n in range(20)))["limiting"] == 19


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{OVEN} arrhenius ea=0.7", "two or more mechanisms"),
        (f"{TWO} vs", "two or more mechanisms"),
        (f"{OVEN} rhuse=50 arrhenius ea=0.7 vs af=3", "No mechanism uses the shared rhuse"),
        (f"{OVEN} tuse=50 arrhenius ea=0.7 vs af=3", "tuse is given more than once"),
        (f"{OVEN} hourz=5 arrhenius ea=0.7 vs af=3", "Did you mean hours"),
        (f"{OVEN} arrhenius ea=0.7 vs arrhenius", "Mechanism 2: ea is missing"),
        (f"{OVEN} arhenius ea=0.7 vs af=3", "Mechanism 1: I don't know the model arhenius"),
        (f"{TWO} hours=100", "hours is missing for A."),
        (f"{TWO} units=10", "units is missing for A."),
        (f"compare mission=1y af=3 vs {CYCLING}", "fstress is missing for B."),
        ("compare af=3 vs coffin-manson n=2 dtuse=40 dtstress=160", "fuse is missing for B."),
        ("compare af=2" + " vs af=3" * 20, "limit is 20"),
    ],
)
def test_bad_input_is_named(text, cause):
    assert cause in refusal(text)
