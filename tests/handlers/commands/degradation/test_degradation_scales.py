"""The units of time and of the value, the order of rows, and the ways to write a limit."""

import random

import pytest
from pytest import approx

from tests.handlers.commands.degradation.drifting import (
    BROKEN,
    NOISY,
    PRECISE,
    b10,
    csv,
    refusal,
    results,
    specimens,
    warnings,
)

KEYS = "limit=65 tuse=50"
each_method = pytest.mark.parametrize(
    ("rows", "save"),
    [(PRECISE, csv), (NOISY, csv), (BROKEN, specimens)],
    ids=["precise", "noisy", "read once"],
)


def answer(keys, data, per=1):
    found = results(keys, data)
    lives = (found["life"][key] for key in ("b10", "b50"))
    numbers = [
        *(v * per for life in lives for v in life.values()),
        *found["parameters"]["ea"].values(),
    ]
    return found["method"], [each["path"] for each in found["ranking"]], approx(numbers, rel=1e-3)


def same(one, other):
    return one[:2] == other[:2] and one[2].expected == other[2]


@each_method
def test_the_unit_of_time_changes_nothing(rows, save):
    minutes = save([(u, t * 60, c, v) for u, t, c, v in rows]).replace("Hours", "Minutes")
    assert same(answer(KEYS, minutes, 1 / 60), answer(KEYS, save(rows)))


@each_method
@pytest.mark.parametrize("factor", [1e-9, 1e6, -1])
def test_the_unit_and_the_sign_of_the_value_change_nothing(rows, save, factor):
    scaled = save([(u, t, c, v * factor) for u, t, c, v in rows])
    assert same(answer(f"limit={65 * factor:g} tuse=50", scaled), answer(KEYS, save(rows)))


@each_method
def test_the_order_of_rows_changes_nothing(rows, save):
    shuffled = random.Random(1).sample(rows, len(rows))
    assert same(answer(KEYS, save(shuffled)), answer(KEYS, save(rows)))


def changed(to, header, rows=PRECISE):
    starts = {u: v for u, t, _, v in PRECISE if not t}
    return csv(
        [(u, t, c, to(v, starts[u])) for u, t, c, v in rows], f"Unit,Hours,Temp (C),{header}"
    )


PERCENT = changed(lambda v, start: 100 * (v / start - 1), "Change (%)")
AGED = [row for row in PRECISE if row[1]]


@pytest.mark.parametrize(
    ("keys", "data"),
    [
        ("limit=+30%", csv(PRECISE)),
        ("limit=30%", csv(PRECISE)),
        ("limit=±30%", csv(PRECISE)),
        ("limit=+30%", changed(lambda v, _: -v, "Vth (V)")),
        ("limit=+30%", changed(lambda v, start: 100 * v / start, "Output (%)")),
        ("limit=+30% values=fraction", changed(lambda v, start: v / start - 1, "Value")),
        ("limit=+30% values=percent", changed(lambda v, start: 100 * (v / start - 1), "Value")),
        ("limit=+30%", changed(lambda v, start: f"{100 * (v / start - 1):.9f}%", "Value")),
        ("limit=+30% start=2", changed(lambda v, start: 2 * (v / start - 1), "Shift (V)")),
    ],
    ids=lambda each: each.splitlines()[0].rpartition(",")[2],
)
def test_raw_values_percentages_and_fractions_give_one_answer(keys, data):
    assert same(answer(f"{keys} tuse=50", data), answer("limit=+30% tuse=50", PERCENT))


def test_a_change_is_the_same_as_that_value_of_a_column_of_changes():
    keys = "tuse=50 path=sqrt"
    assert b10(f"limit=+30% {keys}", PERCENT) == approx(b10(f"limit=30 {keys}", PERCENT))
    shifts = changed(lambda v, start: 1000 * (v - start), "Shift (mV)")
    expected = b10(f"limit=15000 {keys}", shifts)
    assert b10(f"limit=15V {keys}", shifts) == approx(expected)
    assert b10(f"limit=start+15V {keys}", changed(lambda v, _: v, "Vth (V)")) == approx(
        expected, rel=1e-4
    )


def test_specimens_change_from_the_mean_of_those_not_aged():
    unaged = [v for _, t, _, v in BROKEN if not t]
    limit = 1.3 * sum(unaged) / len(unaged)
    keys, data = "tuse=50 path=exp-sqrt", specimens(BROKEN)
    assert b10(f"limit=+30% {keys}", data) == approx(b10(f"limit={limit} {keys}", data), rel=1e-4)


def test_with_no_reading_at_time_0_a_start_is_asked_for_or_stated():
    assert "start=" in str(refusal("limit=+30% tuse=50", AGED))
    keys = "tuse=50 path=sqrt"
    assert b10(f"limit=+30% start=50 {keys}", AGED) == approx(
        b10(f"limit=65 {keys}", AGED), rel=1e-4
    )
    shares = changed(lambda v, _: v / 50, "Value", AGED)
    assert b10(f"limit=+30% {keys}", shares) == approx(b10(f"limit=65 {keys}", AGED), rel=1e-4)
    assert "start-assumed" in warnings(f"limit=+30% {keys}", shares)


def test_a_percentage_with_no_sign_for_falling_values_is_a_question():
    error = refusal("limit=70% tuse=50", changed(lambda v, _: 100 - v, "Flux (lm)"))
    assert [choice.keys for choice in error.choices] == ["limit=-30%", "limit=-70%"]


def test_changes_with_no_unit_are_a_question():
    error = refusal("limit=+30% tuse=50", PERCENT.replace("Change (%)", "Value"))
    assert [choice.keys for choice in error.choices] == ["values=percent", "values=fraction"]


def test_a_limit_that_was_likely_meant_otherwise_is_warned_of():
    falling = changed(lambda v, _: 100 - v, "Vth (mV)")
    assert "limit=start-15" in warnings("limit=-15 tuse=50", falling)["limit-doubtful"]
    fractions = changed(lambda v, start: v / start - 1, "Change (%)")
    assert "values=fraction" in warnings("limit=+30% tuse=50", fractions)["limit-doubtful"]
