import pytest
from pytest import approx

from handlers.commands.sweep import COMMAND
from handlers.requests.form_filling import filled_form
from handlers.run.intake import read
from handlers.run.task import Task
from tests.ask import answer, ask, refusal, warnings
from tests.handlers.by_hand import heat, saved

OVEN = "sweep arrhenius ea=0.7 tuse=30"
DAMP = "sweep peck ea=0.7 m=3 tuse=30 tstress=85 rhuse=50"
TWO = f"{OVEN} ea=0.9 tstress=60..150 step=45"


def test_rows_go_curve_by_curve_along_the_range():
    expected = [
        {"ea": ea, "tstress": t, "af": heat(ea, 30, t), "equivalent_hours": 200 * heat(ea, 30, t)}
        for ea in (0.7, 0.9)
        for t in (60, 105, 150)
    ]
    assert ask(f"{TWO} hours=100 duty=50%")["rows"] == [approx(row) for row in expected]


@pytest.mark.parametrize(
    ("text", "key", "values"),
    [
        (f"{OVEN} tstress=140F..212F step=36", "tstress", [60, 80, 100]),
        (f"{OVEN} tstress=140..212F step=20C", "tstress", [60, 80, 100]),
        (f"{OVEN} tstress = 333.15K .. 100C step=36F", "tstress", [60, 80, 100]),
        (f"{OVEN} tstress=-40..-20 step=10", "tstress", [-40, -30, -20]),
        (f"{OVEN} tstress=100 hours=1w..3w step=1", "hours", [168, 336, 504]),
        (f"{OVEN} tstress=100 hours=1k..2k step=500", "hours", [1000, 1500, 2000]),
        (f"{DAMP} rhstress=60%..90% step=15", "rhstress", [0.6, 0.75, 0.9]),
        (f"{DAMP} rhstress=60..61 step=0.5", "rhstress", [0.6, 0.605, 0.61]),
        (f"{DAMP} rhstress=0.6..0.8 step=0.1", "rhstress", [0.6, 0.7, 0.8]),
        ("sweep voltage gamma=1 vuse=3 vstress=3V..4V step=500mV", "vstress", [3, 3.5, 4]),
        ("sweep power n=2 suse=500V sstress=1kV..2kV step=0.5", "sstress", [1000, 1500, 2000]),
        ("sweep arrhenius tuse=30 tstress=90 ea=0.1..0.4 step=0.1", "ea", [0.1, 0.2, 0.3, 0.4]),
    ],
)
def test_a_range_and_its_step_are_read_in_their_units(text, key, values):
    assert [row[key] for row in ask(text)["rows"]] == values


def test_a_step_that_does_not_divide_the_range_still_reaches_its_end_and_says_so():
    reply = answer(f"{OVEN} tstress=60..150 step=40").reply
    assert [row["tstress"] for row in reply.results["rows"]] == [60, 100, 140, 150]
    assert "last step is shorter" in reply.notes[0]


def test_a_step_that_was_not_given_is_round_and_is_said_to_be_assumed():
    given = answer(f"{OVEN} tstress=60..150").as_json()
    assert (given["inputs"]["step"], len(given["results"]["rows"])) == (10, 10)
    assert "step" in given["assumed"]


def test_the_varied_keys_are_reported_whole():
    given = answer(TWO)
    inputs = given.as_json()["inputs"]
    assert (inputs["ea"], inputs["tstress"], given.repeat) == ([0.7, 0.9], [60, 150], TWO)


def test_the_form_holds_repeats_with_a_semicolon():
    form = filled_form(COMMAND, read(TWO).typed)
    assert (form.values["ea"], form.values["tstress"]) == ("0.7; 0.9", "60..150")
    assert Task(form.statement()).answer().reply.results == ask(TWO)


def test_a_what_if_keeps_the_range_and_every_curve():
    rows = Task(read("sweep tuse=40").typed, parent=saved(TWO)).answer().reply.results["rows"]
    assert (len(rows), rows[-1]["af"]) == (6, approx(heat(0.9, 40, 150)))


def test_the_table_downloads_unrounded():
    [table] = answer(TWO).reply.tables
    af = heat(0.7, 30, 60)
    assert table.columns == ("ea (eV)", "tstress (°C)", "K", "AF", "Life (years)")
    assert table.exact[0] == approx((0.7, 60, 333.15, af, 1000 * af / 8760))
    assert table.download


def test_limits_are_marked_and_a_row_past_one_does_not_cover_the_mission():
    text = f"{OVEN} tstress=60..100 step=20 mission=10y"
    assert answer(text).reply.verdict.met
    assert not answer(f"{text} tg=90").reply.verdict.met
    assert [row[-1] for row in answer(f"{text} tg=90").reply.tables[0].rows] == ["", "", "tg"]
    assert all(chart.marks[0].value == 90 for chart in read(f"{text} tg=90").charts())


def test_each_warning_comes_if_any_row_earns_it():
    assert warnings(f"{OVEN} tstress=30..80") == set()
    assert warnings(f"{OVEN} ea=1.6 tstress=20..80 tmax=75") == {
        "af-below-one",
        "af-high",
        "ea-unusual",
        "over-limit",
    }
    assert "kelvin-suspected" in warnings("sweep arrhenius ea=0.7 tuse=200..300 tstress=400")


def test_a_thousand_rows_are_allowed():
    assert len(ask(f"{OVEN} ea=0.9 tstress=1..500 step=1")["rows"]) == 1000


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("tstress=150..60", "runs backwards"),
        ("tstress=60..60", "starts where it ends"),
        ("tstress=60..", "needs two ends"),
        ("tstress=60..hot", "is not a temperature"),
        ("tstress=60", "Give one key a range"),
        ("tstres=60..150", "Did you mean tstress"),
        ("tstress=60..150 step=0", "step=0 must be above zero"),
        ("tstress=60..150 step=1e-90", "limit is 1,000"),
        ("ea=0.9 tstress=1..501 step=1", "limit is 500"),
        ("tstress=140F..100C step=10", "needs its unit"),
        ("tstress=60..150 hours=1..2", "each a range"),
        ("tstress=60..150 tstress=70", "can't also repeat"),
        ("tstress=60..150 ea=0.9 tuse=40", "only one key may"),
        ("tstress=60..150 ea=700meV", "one value twice"),
        ("tstress=60..150 ea=lots", "ea=lots is not an energy"),
        ("tstress=60 mission=1y..2y", "mission can't be a range"),
        ("tstress=60 hours=1..2k", "ambiguous"),
        ("tstress=60..150 " + " ".join(f"ea=1.{n}" for n in range(10)), "limit is 10"),
    ],
)
def test_bad_input_is_named(rest, cause):
    assert cause in refusal(f"{OVEN} {rest}")
