"""The lives here are made up. Expected values are from R's lm, or worked by hand."""

import pytest
from pytest import approx

from handlers.commands.ea import COMMAND
from handlers.requests.form import Form
from handlers.run.intake import read
from handlers.run.task import Task
from tests.ask import answer, ask, refusal, warnings
from tests.handlers.by_hand import heat, saved

FOUR = "ea 9800h@100 2300h@125 810h@150 240h@175"
BENT = "ea 9100h@85 4500h@100 2400h@115 1290h@130 400h@145 132h@160 48h@175"


def test_bounds_are_two_sided_unless_one_side_is_asked_for():
    two, one = ask(f"{FOUR} tuse=55"), ask(f"{FOUR} sides=1")
    assert (two["ea_lower"], two["ea_upper"]) == approx((0.63402653122, 0.769514867997))
    assert (two["r2"], two["life_hours"]) == approx((0.997818909528, 192973.456957))
    assert (one["ea_lower"], one["ea_upper"]) == (approx(0.658024035309), None)
    assert answer(FOUR).as_json()["assumed"] == ["cl", "sides"]


def test_bounds_are_shown_rounded_outwards():
    assert answer(f"{FOUR} cl=80").reply.facts[0].text == "0.658 to 0.746 eV"


def test_two_lives_in_any_units_and_order_give_ea_and_no_bounds():
    results = ask("ea arrhenius 823 h @ 347F,118.625d@428.15K")
    assert (results["ea"], results["r2"], results["ea_lower"]) == (approx(1.026022136), None, None)


def test_a_known_af_gives_back_its_ea():
    assert ask(f"ea af={heat(0.83, 40, 125)} tuse=40 tstress=125")["ea"] == approx(0.83)


def test_the_life_in_use_follows_the_side_of_the_knee_that_use_is_on():
    cold, hot = ask(f"{BENT} tuse=55"), ask(f"{BENT} tuse=150")
    assert (cold["ea"], cold["ea_use"]) == approx((0.802263799155, 0.532327692659))
    assert cold["life_hours"] == approx(43886.3781546)
    assert hot["ea_use"] == approx(1.140202837587)
    assert "0.532 eV below the knee" in answer(BENT).reply.headline
    assert "nonlinear" in warnings(BENT)


def test_a_bend_that_is_too_slight_to_matter_is_no_knee():
    lives = (1000 * heat(0.7 if t < 130 else 0.72, t, 130) for t in range(85, 180, 15))
    text = "ea " + " ".join(
        f"{life}@{t}" for life, t in zip(lives, range(85, 180, 15), strict=True)
    )
    assert ask(text)["knee"] is None
    assert warnings(text) == set()


def test_the_next_command_gets_the_ea_for_use_and_warns_of_a_test_past_the_knee():
    typed = read("af tstress=150 carry=estimate").typed
    later = Task(typed, parent=saved(f"{BENT} tuse=55")).answer().reply
    assert later.results["af"] == approx(heat(0.532327692659, 55, 150))
    assert "over-limit" in {warning.code for warning in later.warnings}


def test_a_preset_test_temperature_is_left_out_beside_lives():
    task = Task(read(FOUR).typed, presets={"tstress": "125", "tuse": "55", "ea": "0.9"})
    assert task.answer().repeat == f"{FOUR} tuse=55"


def test_lives_can_be_pasted_into_the_form():
    form = Form(COMMAND, {"lives": "Temperature (°C)\tMedian life (h)\n155\t2,847\n175\t823"})
    assert Task(form.statement()).answer().reply.results["ea"] == approx(1.026022136)


def test_the_plot_has_the_points_both_lines_and_the_life_in_use():
    [chart] = read(f"{BENT} tuse=55").charts()
    assert [series.style for series in chart.series] == ["points", "line", "line", "chosen"]
    assert chart.series[-1].y == approx([43886.3781546])
    assert chart.marks[0].value == approx(129.452821387)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("ea 1000@100 900@150", "ea-unusual"),
        ("ea 1000@398 500@423", "kelvin-suspected"),
        ("ea 9000@100 1000@125 1100@130 200@150", "wrong-direction"),
        ("ea 2847@155 823@175 tuse=40", "af-high"),
        ("ea 2847@155 823@175 tg=160", "over-limit"),
    ],
)
def test_it_warns(text, code):
    assert code in warnings(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ea 1000@125 500@257F", "same temperature, 125 °C"),
        ("ea 500@125 1000@150", "Life rises with temperature"),
        ("ea 500@125 500@150", "stays level"),
        ("ea 500@125", "second temperature"),
        ("ea 500@125 0@150", "0@150: 0 must be above zero"),
        ("ea 500@125 100", "100: I can't read it"),
        ("ea 500@125/85 100@150/85", "use fit"),
        ("ea peck 500@125 100@150", "Arrhenius law alone"),
        ("ea 500@125 100@150 af=3", "Drop it, or the lives"),
        ("ea af=10 tuse=55", "tstress is missing"),
        ("ea af=10 tuse=55 tstress=55", "same temperature"),
        ("ea af=10 tuse=125 tstress=55", "swapped"),
        ("ea tuse=55", "Give lives"),
        ("ea " + " ".join(f"{300 - t}@{t}" for t in range(201)), "limit is 200"),
    ],
)
def test_bad_input_is_named(text, cause):
    assert cause in refusal(text)
