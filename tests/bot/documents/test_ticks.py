import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.documents.drawing.scales import Ruler, extent
from bot.documents.drawing.ticks import plain, ticks
from handlers.reply.chart import Axis


def ruler(scale, low, high, length=300, **options):
    axis = Axis("", scale, limits=(low, high), **options)
    return Ruler(axis, *extent(axis, []), 0, length)


def labels(*arguments, **options):
    found = ticks(ruler(*arguments, **options), upright=False)
    return [tick.label for tick in sorted(found, key=lambda tick: tick.place)]


def value_of(label):
    text = label.replace("−", "-").replace(",", "")
    factor = {"k": 1e3, "M": 1e6, "B": 1e9, "T": 1e12, "%": 0.01}.get(text[-1])
    return float(text[:-1]) * factor if factor else float(text)


@pytest.mark.parametrize(
    ("scale", "low", "middle", "high"),
    [
        ("linear", -10, 10, 30),
        ("log", 1, 100, 10_000),
        # 1/300 K lies halfway between 1/200 K and 1/600 K.
        ("reciprocal-kelvin", -73.15, 26.85, 326.85),
        # A Weibull's cumulative hazards of 0.1, 1 and 10.
        ("weibull", 1 - math.exp(-0.1), 1 - math.exp(-1), 1 - math.exp(-10)),
        # The normal table at z = 0, 1 and 2.
        ("normal", 0.5, 0.841345, 0.977250),
    ],
)
def test_each_scale_spaces_values_as_its_paper_does(scale, low, middle, high):
    places = ruler(scale, low, high).place([low, middle, high])
    assert list(places) == pytest.approx([0, 150, 300], abs=0.01)


def test_log_ticks_are_plain_numbers():
    assert labels("log", 100, 1e6) == ["100", "1,000", "10k", "100k", "1M"]


def test_half_a_decade_gets_even_round_ticks():
    assert labels("log", 100, 310) == ["100", "150", "200", "250", "300"]


def test_thirty_decades_get_evenly_spaced_powers():
    assert labels("log", 1, 1e30) == ["1", "1M", "1T", "1e18", "1e24", "1e30"]


def test_reciprocal_temperature_is_labelled_in_round_celsius():
    assert labels("reciprocal-kelvin", 38, 127) == ["40", "60", "80", "100", "120"]


@pytest.mark.parametrize("paper", ["weibull", "normal"])
def test_probability_paper_is_labelled_in_percent(paper):
    assert {"0.1%", "1%", "10%", "50%", "90%"} <= set(labels(paper, 0.001, 0.99, 400))


def test_a_reliability_close_to_one_keeps_its_digits():
    assert labels("linear", 0.99997, 1, percent=True)[-2:] == ["99.999%", "100%"]


def test_rounding_carries_into_the_next_suffix():
    assert plain(999_900, digits=3) == "1M"


def test_values_that_differ_only_in_their_last_bit_get_a_usual_range():
    axis = Axis("", "log")
    assert extent(axis, [1.0, 1.0000000000000004]) == pytest.approx(extent(axis, [1.0]))


RANGES = {
    "linear": st.floats(-1e12, 1e12),
    "log": st.floats(-30, 30).map(lambda power: 10**power),
    "reciprocal-kelvin": st.floats(-200, 1500),
    "weibull": st.floats(-12, -0.0001).map(lambda power: 10**power),
    "normal": st.floats(-12, -0.0001).map(lambda power: 10**power),
}


@pytest.mark.parametrize("scale", RANGES)
@settings(derandomize=True, max_examples=120, deadline=None)
@given(data=st.data(), upright=st.booleans())
def test_any_range_has_ticks_and_each_stands_at_the_value_it_names(scale, data, upright):
    axis = Axis("", scale)
    laid = Ruler(axis, *extent(axis, [data.draw(RANGES[scale]) for _ in "ab"]), 0, 280)
    found = ticks(laid, upright=upright)
    assert len(found) >= 2
    named = laid.place([value_of(tick.label) for tick in found])
    assert list(named) == pytest.approx([tick.place for tick in found], abs=0.5)
