"""What could be read two ways is asked about, and what is left out is named."""

from contextlib import suppress
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handlers.reply.errors import UserError
from tests.handlers.data.life.reading import TEST, choices, notes, read, refusal, table, units

CLEAN = table("Hours,Status,Temp (°C)")

QUESTIONS = {
    "Censor": (table("Time,Censor,Temp", failed=0, survived=1), "failed=0"),
    "cens": (table("time,cens,temp", failed=1, survived=0), "failed=1"),
    "1 and 2": (table("time,status,temp", failed=2, survived=1), "failed=2"),
    "1 and 2 under failed": (table("time,failed,temp", failed=1, survived=2), "failed=1"),
    "Pass/Fail": (table("time,Pass/Fail,temp", failed=0, survived=1), "failed=0"),
    "yes under status": (table("time,status,temp", failed="no", survived="yes"), "failed=no"),
    "unknown words": (
        table("time,status,temp", failed="burnt out", survived="fine"),
        'failed="burnt out"',
    ),
    "only survivors marked": (table("time,status,temp", failed=""), "failed=blank"),
    "only failures marked": (table("time,status,temp", survived=""), "failed=f"),
    "no status": (table("time,temp", "{t},{c}"), "stopped=2000"),
    "empty status": (table("time,status,temp", "{t},,{c}"), "stopped=2000"),
    "two times": (table("Hours,Cycles,Status,Temp", "{t},{n}0,{s},{c}"), "timecol=1"),
    "two temperatures": (table("Hours,Status,Temp,Tj", "{t},{s},{c},{f}"), "tempcol=3"),
    "unknown stress": (table("Hours,Status,Oven"), "tempcol=3"),
    "a start of 0": (table("Test start,Hours,Status,Temp", "0,{t},{s},{c}"), "startcol=none"),
    "masses": (table("Hours,Status,Temp,Weight", "{t},{s},{c},{c}"), "countcol=none"),
    "serials": (table("Number,Hours,Status,Temp", "{n}31,{t},{s},{c}"), "countcol=none"),
    "some units": (CLEAN.replace("Hours", "Time").replace("920", "55200 min"), "timeunit=h"),
}


@pytest.mark.parametrize(("text", "keys"), QUESTIONS.values(), ids=QUESTIONS)
def test_an_ambiguous_table_is_a_question_that_its_key_settles(text, keys):
    assert keys in choices(text)
    assert units(read(text, keys)) == TEST


def test_flags_under_an_unknown_header_are_not_ignored():
    text = table("time,delta,temp", failed=1, survived=0)
    assert choices(text) == ["statuscol=2", "statuscol=none"]
    assert choices(text, "statuscol=2") == ["failed=0", "failed=1"]
    assert units(read(text, "failed=1")) == TEST


def test_bare_levels_over_columns_of_times_are_asked_about():
    text = "85,125\n1253.6,116\n2000+,344.9\n2000+,920\n"
    assert "layout=wide" in choices(text)
    assert units(read(text, "layout=wide", ["temperature"])) == TEST


def test_keys_name_columns_by_header_or_number():
    text = table("a,b,Ofen 2", failed="x", survived="o")
    assert units(read(text, 'timecol=A statuscol=2 tempcol="ofen 2" failed=x')) == TEST
    assert "“Ofen 2”" in str(refusal(text, "timecol=hours"))


def test_a_failed_value_that_no_row_has_is_refused():
    assert "“dead”" in str(refusal(CLEAN, "failed=dead"))


def test_several_values_may_mean_failed():
    data = read("Hours,Status\n5,open\n6,short\n9,fine", "failed=open+short")
    assert data.end.tolist() == [5, 6, inf]


@pytest.mark.parametrize(
    "text", ["Hours\tStatus\n1,253\tF\n2,417\tF", "Hours;Status\n1.253;F\n2.417;F"]
)
def test_a_mark_before_three_digits_is_asked_about(text):
    thousands, decimal = choices(text)
    assert read(text, thousands).end.tolist() == [1253, 2417]
    assert read(text, decimal).end.tolist() == [1.253, 2.417]


def test_round_thousands_beside_hundreds_need_no_question():
    assert read('Hours,Status\n635,F\n"1,253",F\n"2,000",S').start.tolist() == [635, 1253, 2000]


def test_a_numeric_id_is_never_a_stress_unless_it_is_named():
    text = table("Hours,Status,Temp,Oven", "{t},{s},{c},{c}1")
    assert units(read(text)) == TEST
    assert "If “Oven” is a stress, add stresscol=3+4" in notes(read(text))
    assert [s.kind for s in read(text, "stresscol=3+4").stresses] == ["temperature", "other"]


def test_kelvin_with_no_unit_is_read_as_celsius_with_a_warning():
    text = table("Hours,Status,Temp", "{t},{s},{k}")
    (warning,) = read(text).warnings
    assert (warning.code, "tempunit=K" in warning.text) == ("kelvin-suspected", True)
    assert read(text).stresses[0].values[0] == 358.15
    assert (units(read(text, "tempunit=K")), read(text, "tempunit=K").warnings) == (TEST, ())


def test_celsius_under_a_kelvin_header_is_warned_of():
    text = table("Hours,Status,Temp (K)")
    assert "tempunit=C" in read(text).warnings[0].text
    assert units(read(text, "tempunit=C")) == TEST


def test_a_time_unit_that_contradicts_the_header_is_refused():
    assert "Leave timeunit out" in str(refusal(CLEAN, "timeunit=days"))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("0,F,85", "time 0"),
        ("n/a,F,85", "“n/a”"),
        ("nan,F,85", "“nan”"),
        ("1e999,F,85", "not a time"),
        ("inf,S,85", "not a time"),
        ("-5,F,85", "negative"),
        (",F,85", "“Hours” is empty"),
        ("12 cycles,F,85", "not a time"),
        ("500,maybe,85", "“maybe”"),
        ("500,,85", "“Status” is empty"),
        ("500+,F,85", "disagree"),
        ("500,F,", "“Temp (°C)” is empty"),
        ("500,F,5 V", "“5 V”"),
        ("500,F,-300", "absolute zero"),
        ("500,F,85,5", "more cells than headers"),
        ("Oven at 105 °C", "not a time"),
    ],
)
def test_a_row_that_cannot_be_read_is_named_and_left_out_only_on_request(row, cause):
    text = CLEAN.replace("116", f"{row}\n116")
    assert "Row 5" in str(refusal(text))
    assert cause in str(refusal(text))
    data = read(text, *choices(text))
    assert units(data) == TEST
    assert "Left out row 5" in notes(data)


@pytest.mark.parametrize(
    "row", ["500,168,1", "168,500,1.5", "168,500,-1", "168,500,", "soon,500,1", ",,1"]
)
def test_a_readout_that_cannot_be_is_named(row):
    assert "Row 3" in str(refusal(f"start,end,count\n0,168,1\n{row}\n168,500,3\n500,,2"))


def test_a_short_row_between_single_spaces_is_not_guessed_at():
    assert "Row 4: a cell is missing" in str(refusal("85C 125C\n1253 116\n1400 344\n920"))


def test_rows_that_tell_nothing_are_named():
    data = read("Hours,Status,Count,Temp\n5,F,1,85\n7,F,0,85\n0,S,3,85\n,,,40\n9,S,2,85")
    assert data.units == 3
    assert all(f"Left out row {row}" in notes(data) for row in (3, 4, 5))


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Number failed,Number suspended\n168,2,0\n500,5,0\n1000,3,20",
        "Hours,Failed,Survived\n168,1,0\n500,0,0\n1000,1,20",
        "Units,Hours,Failures,Temp\n20,1000,1,85\n20,1000,12,125",
        "Failure time,Suspension time\n168,\n500,\n,1000",
        "failures,right censored\n168,1000\n500,1000\n620,",
    ],
)
def test_failures_and_survivors_in_separate_columns_are_not_half_read(text):
    assert "one outcome only" in str(refusal(text))


def test_counts_by_readout_and_level_are_not_taken_for_times():
    assert "counts" in str(refusal("Hours,85C,105C\n168,1,2\n500,3,4\n1000,2,7"))


def test_tables_side_by_side_are_not_half_read():
    assert "side by side" in str(refusal("Hours,Status,,Hours,Status\n100,F,,50,F\n200,S,,60,F"))


def test_a_failure_mode_that_some_rows_lack_may_be_the_status():
    text = "Hours,Failure mode\n100,open\n200,short\n950,"
    assert "statuscol=2" in choices(text)
    assert read(text, "failed=open+short").end.tolist() == [100, 200, inf]


def test_dates_are_not_taken_for_times():
    text = "Start,End,Status\n2024-01-01,2024-02-01,F\n2024-01-01,2024-03-01,S"
    assert "elapsed time" in str(refusal(text))


_HEADERS = ["Hours", "Start", "End", "Status", "Count", "Temp", "RH", "85°C", "125°C", "Level", ""]
_CELLS = [
    "1",
    "0",
    "2",
    "85",
    "1.5",
    "1,253",
    "2000+",
    "<5",
    "1-2",
    "5 h",
    "85°C",
    "85C/5V",
    "F",
    "S",
    "*",
    "",
    "-",
    "n/a",
    '"',
    "Total",
    "a b",
    "1e400",
    "9" * 70,
    "²",
    "# x",
]


@settings(max_examples=500, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(_HEADERS), max_size=4),
    st.lists(st.lists(st.sampled_from(_CELLS), min_size=1, max_size=4), max_size=6),
    st.sampled_from([",", ";", "\t", " ", "|", ": "]),
    st.sampled_from(["", "badrows=skip", "layout=wide", "failed=1", "timecol=1 stresscol=2"]),
)
def test_any_table_ends_in_sound_data_or_a_plain_refusal(header, rows, separator, keys):
    with suppress(UserError):
        data = read("\n".join(map(separator.join, [header, *rows])), keys)
        assert ((data.start >= 0) & (data.start <= data.end) & (data.end > 0)).all()
        assert np.isfinite([data.start, *(stress.values for stress in data.stresses)]).all()
        assert data.count.min() >= 1
