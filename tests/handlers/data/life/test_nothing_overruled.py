"""No cell that bears on the answer is overruled or ignored in silence. All data is made up."""

from math import inf

import pytest

from tests.handlers.data.life.reading import TEST, choices, notes, read, refusal, table, units


@pytest.mark.parametrize(
    "header",
    ["F/S", "S/F", "F or S", "P/F", "At 2000 h", "End", "Qty", "Stress test", "Days", "?!"],
)
def test_a_column_of_outcomes_is_the_status_whatever_its_header(header):
    assert units(read(table(f"Hours,{header},Temp"))) == TEST


def test_a_remark_that_a_unit_survived_is_asked_about():
    text = table("Hours,Notes,Temp", failed="", survived="still running")
    assert choices(text) == ["statuscol=2", "statuscol=none"]


def test_two_columns_that_disagree_on_who_failed_are_asked_about():
    text = "Hours,Status,Mode\n100,F,open\n200,F,censored\n300,S,\n"
    assert choices(text) == ["statuscol=2", "statuscol=3"]


@pytest.mark.parametrize("lower", ["100", "0", "*"])
def test_a_left_censored_row_failed_before_its_time(lower):
    text = f"Lower,Upper,Event\n{lower},100,Left\n100,200,Interval\n200,200,Right\n"
    assert units(read(text)) == {(0, 100): 1, (100, 200): 1, (200, inf): 1}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("50,100,Left", "marked as left-censored, but has a start"),
        ("100,100,Interval", "an interval starts where it ends"),
        (",<100,Right", "says it failed, but it survived"),
        (",50-100,Right", "is a range, but it survived"),
    ],
)
def test_a_row_that_contradicts_its_status_is_refused(row, cause):
    assert cause in str(refusal(f"Lower,Upper,Event\n{row}\n10,20,Interval\n20,20,Right\n"))


def test_stopped_is_not_ignored_beside_a_status():
    assert "Drop stopped" in str(refusal(table("Hours,Status,Temp"), "stopped=920"))


def test_counts_that_run_one_two_three_are_counts():
    assert read("Hours,Status,Count\n100,F,1\n250,F,2\n300,S,3\n").units == 6


def test_a_count_that_is_no_number_is_refused():
    assert "whole number" in str(refusal("Hours,Status,Qty\n100,F,x2\n250,F,x2\n300,S,x9\n"))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Kilohours", "kh"),
        ("Hours (x1000)", "kh"),
        ("Thousands of hours", "kh"),
        ("Tens of thousands of hours", "Tens of thousands of hours"),
        ("Cycles (x10000)", "x10000"),
        ("KiloCycles", "kcycles"),
        ("Millions of cycles", "Mcycles"),
        ("Megacycles to failure", "Mcycles"),
        ("Life (milliseconds)", "ms"),
        ("Revolutions", "revolutions"),
    ],
)
def test_a_scaled_unit_is_not_read_as_its_base(header, unit):
    assert read(table(f"{header},Status,Temp")).time_unit == unit


@pytest.mark.parametrize(
    ("header", "word"),
    [("Life (fortnights)", "fortnights"), ("Landings", "Landings"), ("Time [ks]", "ks")],
)
def test_a_unit_that_is_not_known_is_asked_about(header, word):
    text = table(f"{header},Status,Temp")
    own, hours, _ = choices(text)
    assert (read(text, own).time_unit, read(text, hours).time_unit) == (word, "h")


@pytest.mark.parametrize("count", [60, 200])
def test_many_level_columns_are_not_pooled(count):
    header = ",".join(f"{50 + level}°C" for level in range(count))
    data = read("\n".join([header, ",".join(str(900 - level) for level in range(count))]))
    assert data.stresses[0].values.tolist() == [50 + level for level in range(count)]


def test_a_stress_in_words_warns_that_its_levels_are_pooled():
    data = read("Hours,Status,Load\n100,F,high\n250,F,low\n300,S,low\n")
    assert [warning.code for warning in data.warnings] == ["stress-ignored"]


@pytest.mark.parametrize(
    "text",
    [
        table("Hours,Status,Temp,Notes", "{t},{s},{c},a|b|7"),
        table("Hours,Status,Temp,Notes", "{t},{s},{c},oven; 2"),
        table("Hours;Status;Temp;Notes", "{t};{s};{c};x | 2"),
        table("Hours,Status,Temp", "{t},\t{s},\t{c}"),
        table("Hours Status    Temp", "{t:<8}{s:<6}{c}"),
        table("Hours\tStatus\tTemp", "{t}\t\t{s}\t{c}"),
        table("Hours\t\tStatus\tTemp", "{t}\t{s}\t\t\t{c}"),
    ],
)
def test_tables_aligned_by_hand_or_with_marks_in_their_notes_are_read(text):
    assert units(read(text)) == TEST


def test_an_empty_cell_between_tabs_keeps_its_place():
    text = "Start\tEnd\tCount\n\t100\t2\n100\t200\t3\n200\t\t4\n"
    assert units(read(text)) == {(0, 100): 2, (100, 200): 3, (200, inf): 4}


def test_a_survivor_with_two_times_says_which_was_taken():
    text = "Start,End,Status\n100,200,F\n200,300,S\n"
    assert "Read the survivors in row 3 as working at “End”" in notes(read(text))


@pytest.mark.parametrize("unit", ["MPa", "kV", "V", "psi", "rpm"])
def test_a_header_that_is_only_a_unit_is_a_stress(unit):
    (stress,) = read(table(f"Hours,Status,{unit}")).stresses
    assert (stress.unit, set(stress.values)) == (unit, {85, 125})


def test_one_endless_line_is_refused_briefly():
    assert str(refusal(b"1 " * 12_000_000)).startswith("A line is over the 100,000 characters")


def test_hundreds_of_stress_columns_are_refused_briefly():
    header = ",".join(["Hours", "Status", *(f"Load {n}" for n in range(997))])
    rows = [f"{100 * n},F," + ",".join([str(n % 2 + 1)] * 997) for n in range(1, 5)]
    assert str(refusal("\n".join([header, *rows]))) == (
        "997 columns look like stresses, and a fit takes up to 8. "
        "Name those to use with stresscol=."
    )


@pytest.mark.parametrize("header", ["Hours,Status,Oven", "Hours,Notes,Status"])
def test_a_question_quotes_only_the_start_of_a_long_cell(header):
    rows = "100,F,1\n200,F,1\n300,F,2\n400,S,2\n500,S," + "#" * 9000
    assert len(str(refusal(f"{header}\n{rows}"))) < 1000


def test_a_failure_with_no_start_says_how_it_was_read():
    data = read("Start,End\nn/a,100\n100,200\n200,\n")
    assert "Read row 2, with no “Start”, as failed by the first readout." in data.notes
