"""The profiles here are made up, and worked by hand."""

import pytest
from pytest import approx

from handlers.commands.profile import COMMAND
from handlers.reply.errors import UserError
from handlers.requests.form import Form
from handlers.requests.form_filling import filled_form
from handlers.run.intake import read
from handlers.run.task import Task
from tests.ask import answer, ask, refusal, warnings
from tests.handlers.by_hand import heat

OVEN = "profile arrhenius ea=0.7 tstress=125"
DAMP = "profile peck ea=0.7 m=3 tstress=85 rhstress=80%"
FOR_A_YEAR = 7884 / heat(0.7, 25, 125) + 876 / heat(0.7, 105, 125)


@pytest.mark.parametrize(
    ("segments", "years"),
    [
        ("7884h@25 876h@105", 1),
        ("mission=10y 90%@25,10%@105", 10),
        ("mission=10y per=1y 7884h@25 10%@221F 0h@150", 10),
        ("mission=10y 21.6h/day@25 876h/y@105", 10),
        ('mission=1y idle:90%@25 "full load:876 h@105"', 1),
    ],
)
def test_every_way_to_write_a_profile_needs_the_same_test(segments, years):
    assert ask(f"{OVEN} {segments}")["required_hours"] == approx(FOR_A_YEAR * years)


def test_each_segment_has_its_share_of_the_time_and_of_the_damage():
    hot = ask(f"{OVEN} mission=1y 90%@25 10%@105")["segments"][1]
    assert (hot["hours"], hot["tuse"], hot["time_share"]) == approx((876, 105, 0.1))
    assert hot["damage_share"] == approx(876 / heat(0.7, 105, 125) / FOR_A_YEAR)


def test_the_equivalent_temperature_does_the_same_damage():
    steady = ask(f"{OVEN} 7884h@25 876h@105")["equivalent_temperature"]
    assert 8760 / heat(0.7, steady, 125) == approx(FOR_A_YEAR)


def test_with_humidity_the_equivalent_temperature_keeps_each_segments_own():
    results = ask(f"{DAMP} rhuse=40% 800h@25 200h@50/80%")
    assert results["required_hours"] == approx(100 / heat(0.7, 25, 85) + 200 / heat(0.7, 50, 85))
    steady = results["equivalent_temperature"]
    assert (100 + 200) / heat(0.7, steady, 85) == approx(results["required_hours"])


def test_time_that_is_left_out_does_not_age_and_the_headline_says_so():
    reply = answer(f"{OVEN} mission=10y 7884h@25 876h@105").reply
    assert reply.results["required_hours"] == approx(FOR_A_YEAR)
    assert "if the 90% that it leaves out does no damage" in reply.headline
    assert any("per=1y" in note for note in reply.notes)


def test_the_verdict_is_met_by_the_hours_shown_and_not_by_one_less():
    assert answer(f"{OVEN} 7884h@25 876h@105").reply.title == "Test for 307 h"
    for hours in (306, 307):
        reply = answer(f"{OVEN} 7884h@25 876h@105 hours={hours}").reply
        assert reply.verdict.met is (hours == 307)
        assert reply.results["coverage"] == approx(hours / FOR_A_YEAR)


def test_cycles_come_from_counts_or_from_time_at_a_pace():
    results = ask("profile coffin-manson n=2 dtstress=160 fuse=2 mission=1y 50%@40 100@80")
    assert results["required_cycles"] == approx(365 / 16 + 100 / 4)
    assert results["required_hours"] is None


@pytest.mark.parametrize(
    "text",
    [
        f"{OVEN} mission=10y per=1y idle:3000h@25 500h@105",
        f"{DAMP} mission=2y 50%@25/40% 20%@50/80%",
        f"{DAMP} rhuse=50% 800h@25 200h@50",
        "profile coffin-manson n=2 dtstress=160 fuse=2 mission=1y 50%@40 100@80",
    ],
)
def test_the_plan_that_follows_needs_the_same_test(text):
    reply = answer(text).reply
    key = "cycles" if "coffin" in text else "hours"
    assert ask(reply.steps[0].text)[key] == approx(reply.results[f"required_{key}"])


def test_presets_fill_only_the_stresses_that_segments_lack():
    def completed(segments):
        task = Task(read(f"{DAMP} {segments}").typed, presets={"tuse": "30", "rhuse": "50%"})
        return task.answer().repeat.removeprefix(f"{DAMP} {segments}")

    assert (completed("10h@25/60 10h@30"), completed("10h@25/60")) == (" rhuse=50%", "")


@pytest.mark.parametrize(
    ("rest", "code"),
    [
        ("100h@25", "af-high"),
        ("100h@150", "af-below-one"),
        ("100h@25 100h@358", "kelvin-suspected"),
        ("100h@85 tmax=120", "over-limit"),
    ],
)
def test_it_warns(rest, code):
    assert code in warnings(f"{OVEN} {rest}")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{OVEN} mission=1y 60%@25 40.1%@85", "100.1% of the mission"),
        (f"{OVEN} mission=10y per=1y 9000h@25", "102.74% of per=1 year"),
        (f"{OVEN} 60%@25", "mission is missing"),
        (f"{OVEN} per=1y 60h@25", "mission is missing"),
        (f"{OVEN} 0h@25", "Every segment is empty"),
        (f"{OVEN} 10h@25 0-20@25", "0-20 is not a time"),
        (f"{OVEN} 100h@25/80", "arrhenius takes temperature"),
        (f"{OVEN} tuse=30 100h@25", "does not use tuse"),
        (f"{DAMP} rhuse=50 100h@25/60", "does not use rhuse"),
        (f"{DAMP} 100h@25", "give rhuse"),
        ("profile coffin-manson n=2 dtstress=160 1y@40", "fuse is missing"),
        (OVEN, "Give the segments"),
        (OVEN + " 1h@25" * 201, "limit is 200"),
    ],
)
def test_bad_input_is_named(text, cause):
    assert cause in refusal(text)


def pasted(rows, **values):
    form = Form(COMMAND, {"ea": "0.7", "tstress": "125", "segments": rows, **values})
    return Task(form.statement()).answer()


@pytest.mark.parametrize(
    "rows",
    [
        "7884\t25\n876\t105",
        "25\t7884\r\n105\t876\r\n",
        "7,884, 25\n876, 105",
        'Hours,Temp\n"7,884",25\n876,105',
        "Temp (°C)  Hours\n25  7,884\n105 876",
        "7884 h 25 °C\n876 h 105 °C",
        "Phase\tTemp (°F)\tTime (days)\nParked\t77\t328.5\nvs 2: on\t221\t36.5\nTotal\t\t365",
        "T [K];Share (%)\n298,15;90,0\n378,15;10",
        "Share,Tj\n0.9,25\n0.1,105",
        "power\t25°C\t90%\nshare\t105°C\t10%",
        "#\tTj\tHours\t%\n1\t25\t7884\t90%\n2\t105\t876\t10%\n3\t−40\t0\t0%",
        "90%@25\n10%@105",
    ],
)
def test_rows_from_a_spreadsheet_are_read_and_survive_an_edit(rows):
    first = pasted(rows, mission="1y")
    edited = filled_form(COMMAND, read(first.repeat).typed).statement()
    assert first.reply.results["required_hours"] == approx(FOR_A_YEAR)
    assert Task(edited).answer().reply.results == first.reply.results


def test_a_heading_of_hours_per_year_repeats_them_over_the_mission():
    results = pasted("Hours per year\tTemp\n7884\t25\n876\t105", mission="10y").reply.results
    assert results["required_hours"] == approx(10 * FOR_A_YEAR)


def test_pasted_stresses_are_put_in_the_models_order():
    rows = "RH (%),Mode,T (C),Hours\n40,idle,25,800"
    reply = pasted(rows, model="peck", m="3", rhstress="80").reply
    assert reply.results["required_hours"] == approx(100 / heat(0.7, 25, 125))
    assert reply.results["segments"][0]["label"] == "idle"


def test_two_hundred_labelled_rows_fit_in_a_command():
    rows = "Name\tHours\tTemp (°C)\n" + "A long name for it\t1234.5\t85.5\n" * 200
    assert pasted(rows).reply.results["required_hours"] == approx(246_900 / heat(0.7, 85.5, 125))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Hours\tTemp\n100\t85\n\nabc\t105", "row 4 (abc 105): abc is not a number"),
        ("Hours\tTemp\n100\t85\n200", "row 3 (200): a cell is empty"),
        ("Hours,Temp\n1,500,85", "row 2 (1,500,85): it has more than 2 cells"),
        ("60\t45\n40\t85", "which column is the time"),
        ("1,500,85\n2,750,105", "which column is the time"),
        ("Hours\tTemp\tWidgets\n1\t2\t3", "column Widgets"),
        ("Hours\tDays\tTemp\n24\t1\t3", "Hours and Days could each be the time"),
        ("Hours\tTemp\tLoad (%)\n900\t25\t20\n100\t85\t90", "Load (%) is not each row's share"),
        ("Hours\tTemp", "no numbers"),
        ("1h\t25\n" * 5000, "limit is 200"),
    ],
    ids=lambda value: value[:30],
)
def test_a_paste_that_cannot_be_read_is_named_on_its_field(rows, cause):
    with pytest.raises(UserError) as caught:
        pasted(rows)
    assert cause in str(caught.value)
    assert caught.value.problems[0].key == "segments"


def test_a_paste_has_the_decimal_mark_that_a_file_of_it_has():
    segments = pasted("Hours;Temp\n2.847;85\n823,5;55").reply.results["segments"]
    assert [segment["hours"] for segment in segments] == [2847, 823.5]


def test_a_paste_whose_decimal_mark_nothing_proves_is_refused():
    with pytest.raises(UserError, match=r"2\.847 is ambiguous\. Write 2847 or 2\.8470"):
        pasted("Hours;Temp\n2.847;85\n823;55")


def test_a_segment_named_like_a_summary_is_a_segment():
    rows = "Mode\tHours\tTemp\nIdle\t7000\t25\nDrive\t884\t25\nMax\t876\t105"
    assert pasted(rows).reply.results["required_hours"] == approx(FOR_A_YEAR)


def test_a_total_that_also_sums_the_stresses_is_no_segment():
    rows = "Phase,Hours,Temp\rParked,7884,25\rOn,876,105\rTotal,8760,130"
    assert pasted(rows).reply.results["required_hours"] == approx(FOR_A_YEAR)
