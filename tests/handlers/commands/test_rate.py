from math import exp

import pytest
from pytest import approx

from handlers.run.intake import read
from handlers.run.task import Task
from tests.ask import answer, ask, refusal, warnings
from tests.handlers.by_hand import heat, saved

VENDOR = "rate arrhenius ea=0.7 fit=5"


def test_an_mtbf_moves_as_its_rate_does():
    results = ask("rate af=20 mtbf=1y mission=10y duty=50%")
    assert (results["mtbf_years"], results["fit"]) == approx((20, 1e9 / 175_200))
    assert results["reliability"] == approx(exp(-5 / 20))


def test_a_vendors_figure_moves_either_way_with_no_warning():
    for start, end in ((55, 85), (85, 55)):
        text = f"{VENDOR} tfrom={start} tto={end}"
        assert ask(text)["fit"] == approx(5 * heat(0.7, start, end))
        assert warnings(text) == set()


def test_the_headline_goes_from_the_figure_given_to_the_one_in_use():
    reply = answer(f"{VENDOR} tfrom=55 tto=85").reply
    assert reply.headline == "5 FIT at 55 °C becomes 39.8 FIT at 85 °C."


def test_every_stress_has_a_from_and_a_to():
    assert ask("rate power n=2 fit=5 vfrom=10 vto=20")["fit"] == approx(20)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ("tstress=55 tuse=85", "af-below-one"),
        ("tfrom=25 tto=125", "af-high"),
        ("tfrom=55 tto=105 tmax=85", "over-limit"),
        ("tfrom=328 tto=358K", "kelvin-suspected"),
    ],
)
def test_it_warns(keys, code):
    assert code in warnings(f"{VENDOR} {keys}")


def test_it_needs_exactly_one_figure():
    assert "fit is missing" in refusal("rate af=10")
    assert "say the same thing" in refusal("rate af=10 fit=5 mtbf=100")


def test_a_plans_target_is_never_taken_for_the_rate_to_move():
    task = Task(read("rate").typed, parent=saved("plan af=10 fit=100 units=77"))
    assert str(task.statement()) == "rate af=10"


def test_a_vendors_temperature_is_not_carried_on_as_a_test():
    step = answer(f"{VENDOR} tfrom=55 tto=85").reply.steps[0]
    assert step.text == "plan arrhenius ea=0.7 tuse=85 fit=39.764"
