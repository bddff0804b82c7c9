"""The choices that degradation makes, what it warns of, and what it refuses."""

import numpy as np
import pytest
from pytest import approx

from handlers.grammar.parser import parse
from handlers.run.intake import for_data, read
from tests.handlers.commands.degradation.drifting import (
    BROKEN,
    NOISY,
    PRECISE,
    af,
    b10,
    csv,
    made_up,
    refusal,
    reply,
    results,
    specimens,
    task,
    warnings,
)
from tests.handlers.commands.fit import fitting

KEYS = "limit=65 tuse=50"


@pytest.mark.parametrize(
    ("data", "method"),
    [(PRECISE, "pseudo"), (NOISY, "mixed"), (specimens(BROKEN), "destructive")],
    ids=["precise", "noisy", "read once"],
)
def test_the_data_chooses_the_method(data, method):
    found = results(f"{KEYS} path=sqrt", data)
    assert (found["in_place_of"] or found)["method"] == method
    assert (found["other_method"] is None) == (method == "destructive")


@pytest.mark.parametrize(
    ("path", "shape", "rate"),
    [("linear", float, 2e-4), ("sqrt", np.sqrt, 0.05), ("log", np.log, 1)],
)
def test_the_true_path_ranks_first_and_its_bounds_hold_the_truth(path, shape, rate):
    data = made_up(
        shape, rate=rate, start_sd=0, scatter=0.05, noise=0.01, times=(50, 100, 250, 500, 1000)
    )
    found = results(f"{KEYS} cl=99%", data)
    h = 15 / (rate * np.exp(0.05 * 1.28155))
    truth = {"linear": h, "sqrt": h * h, "log": np.exp(min(h, 99))}[path]
    assert found["path"] == found["ranking"][0]["path"] == path
    assert found["runner_up"]["path"] == found["ranking"][1]["path"]
    assert found["life"]["b10"]["lower"] < truth < found["life"]["b10"]["upper"]


def test_of_two_paths_that_fit_alike_the_headline_takes_the_safe_one():
    data = made_up(noise=0.3, rate=0.01, seed=2)
    answer = reply("limit=80 tuse=50", data)
    usual, own = answer.results["in_place_of"], answer.results["life"]["b10"]
    assert (usual["path"], answer.results["path"]) == ("sqrt", "exp-sqrt")
    assert "safe answer" in answer.headline
    assert "path-unclear" in {warning.code for warning in answer.warnings}
    named = b10(f"limit=80 tuse=50 path=sqrt method={usual['method']}", data)
    assert own["value"] < named["value"] / 1.5
    assert own["upper"] >= named["upper"] * (1 - 1e-6)


def test_a_named_path_is_kept_but_warned_of():
    assert results(f"{KEYS} path=linear")["path"] == "linear"
    found = warnings(f"{KEYS} path=linear")
    assert "sqrt path fits clearly better" in found["path-unclear"]
    assert "levels-off" in found


@pytest.mark.parametrize(
    ("shape", "code"),
    [
        (lambda age: 200 * -np.expm1(-age / 15_000), "levels-off"),
        (lambda age: age / 500 + (age / 4000) ** 2, "lack-of-fit"),
    ],
    ids=["saturates", "runs away"],
)
def test_a_drift_that_no_path_follows_is_warned_of(shape, code):
    assert code in warnings("limit=58 tuse=50", made_up(shape))


def test_a_level_off_the_law_is_warned_of():
    bent = [(u, t, c, 50 + (v - 50) * (2 if c == 120 else 1)) for u, t, c, v in PRECISE]
    for method in ("mixed", "pseudo"):
        assert "omit=120" in warnings(f"{KEYS} path=sqrt method={method}", bent)["nonlinear"]
    bent = [(u, t, c, 50 + (v - 50) * (2 if c == 120 else 1)) for u, t, c, v in BROKEN]
    assert "lack-of-fit" in warnings(KEYS, specimens(bent))


def test_a_sound_test_has_no_warning_and_a_far_limit_has():
    assert warnings("limit=60 tuse=50") == {}
    assert "oldest unit's age" in warnings("limit=200 tuse=50")["extrapolation"]


@pytest.mark.parametrize("method", ["mixed", "pseudo", "destructive"])
@pytest.mark.parametrize("bounds", ["value", "lower"])
def test_the_share_past_the_limit_agrees_with_b10(method, bounds):
    keys = f"{KEYS} path=sqrt method={method}"
    life = results(f"{keys} mission={b10(keys)[bounds]:.8g}")["life"]
    end = "value" if bounds == "value" else "upper"
    assert life["failed"][end] == approx(0.1, rel=5e-3)
    assert life["reliability"][bounds] == approx(1 - life["failed"][end])


def test_one_level_needs_a_known_constant_and_then_scales_by_its_af():
    data = made_up(levels=(100,), units=12)
    assert "ea=" in str(refusal(KEYS, data))
    in_test = b10("limit=65", data)
    assert b10(f"{KEYS} ea=0.7", data) == approx(
        {k: v * af(100) for k, v in in_test.items()}, rel=1e-4
    )
    bare = csv([(u, t, v) for u, t, _, v in data], "Unit,Hours,Value")
    assert "tstress=" in str(refusal(f"{KEYS} ea=0.7", bare))
    assert b10(f"{KEYS} ea=0.7 tstress=100", bare) == approx(b10(f"{KEYS} ea=0.7", data))
    assert "Drop tstress" in str(refusal(f"{KEYS} ea=0.7 tstress=90", data))


@pytest.mark.parametrize(
    ("header", "keys", "key", "truth", "factor"),
    [
        ("RH (%)", "rhuse=50%", "m", 2.7, lambda s: (s / 50) ** 2.7),
        ("Voltage (V)", "vuse=50", "n", 4, lambda s: (s / 50) ** 4),
        (
            "Voltage (V)",
            "arrhenius+voltage vuse=50",
            "gamma",
            0.05,
            lambda s: np.exp(0.05 * (s - 50)),
        ),
    ],
)
@pytest.mark.parametrize("method", ["mixed", "pseudo", "destructive"])
def test_two_stresses_give_their_constants(header, keys, key, truth, factor, method):
    rows = [
        (f"{s}-{u}", t, c, s, 50 + (v - 50) * factor(s) ** 0.5)
        for s in (60, 85)
        for u, t, c, v in made_up(units=3, scatter=0.01, start_sd=0, noise=0.005, seed=s)
    ]
    found = results(
        f"{KEYS} {keys} path=sqrt method={method}", csv(rows, f"Unit,Hours,Temp (C),{header},Value")
    )
    assert found["parameters"]["ea"]["value"] == approx(0.7, rel=0.03)
    assert found["parameters"][key]["value"] == approx(truth, rel=0.03)


def test_omit_keeps_the_specimens_that_were_not_aged():
    rows = [(u, t, c if t else 120, v) for u, t, c, v in BROKEN]
    kept = [row for row in rows if row[2] != 120 or not row[1]]
    assert b10(f"{KEYS} omit=120", specimens(rows)) == approx(b10(KEYS, specimens(kept)))


def test_a_unit_that_starts_past_the_limit_is_named_and_left_out():
    data = [(u, t, c, v + 20 * (u == 3)) for u, t, c, v in PRECISE]
    assert "“3” (row 12)" in warnings(KEYS, data)["starts-past-limit"]
    assert b10(KEYS, data) == approx(b10(KEYS, [row for row in PRECISE if row[0] != 3]))


def test_a_unit_that_heads_away_is_a_survivor():
    data = [(u, t, c, 100 - v if u == 1 else v) for u, t, c, v in PRECISE]
    answer = reply(f"{KEYS} path=sqrt method=pseudo", data)
    assert answer.tables[-1].exact[0] == ("1", "80 °C", 1000, None)
    assert any("1 heading away" in note for note in answer.notes)


@pytest.mark.parametrize(
    ("keys", "data", "words"),
    [
        (KEYS, made_up(rate=0), "no trend"),
        ("limit=40 tuse=50", PRECISE, "rise from about"),
        ("limit=-10% tuse=50", PRECISE, "limit=+10%"),
        (f"{KEYS} path=power", [(1, 10, 80, -1.0), *PRECISE], "cannot take −1 in row 2"),
        (f"{KEYS} method=mixed", specimens(BROKEN), "read more than once"),
        (f"{KEYS} dist=weibull", specimens(BROKEN), "pseudo times"),
        (f"{KEYS} dist=weibull method=mixed", PRECISE, "method=pseudo"),
        (KEYS, made_up(units=1, levels=(80, 120)), "too few units"),
        (KEYS, made_up(times=(500,)), "one time"),
        ("limit=soon tuse=50", PRECISE, "is not a limit"),
        ("limit=-0% tuse=50", PRECISE, "no change"),
        ("tuse=50", PRECISE, "limit is missing"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 40 else "",
)
def test_a_refusal_names_its_cause(keys, data, words):
    assert words in str(refusal(keys, data))


def test_the_bounds_that_run_narrow_say_so():
    assert "Drop bounds=wald" in warnings(f"{KEYS} bounds=wald")["bounds-narrow"]
    assert "drop method=mixed" in warnings(f"{KEYS} method=mixed")["bounds-narrow"]
    assert "Test at least" in warnings(KEYS, made_up(units=2))["few-units"]


def test_readings_with_no_noise_still_give_the_exact_answer():
    found = results(f"{KEYS} path=sqrt", made_up(scatter=0, noise=0, start_sd=0))
    assert found["parameters"]["ea"]["value"] == approx(0.7, rel=1e-4)
    assert found["life"]["b50"]["value"] == approx((15 / 0.05) ** 2, rel=1e-3)


def test_the_plan_takes_the_measured_ea_with_its_bounds():
    answer = reply(f"{KEYS} mission=5y dist=weibull")
    plan = parse(answer.steps[0].text, ["plan"])
    keys, life = {token.key: token.value for token in plan.pairs}, answer.results["life"]
    assert keys.keys() == {"ea", "beta", "tuse", "mission"}
    assert float(keys["ea"].partition("[")[0]) == approx(
        answer.results["parameters"]["ea"]["value"], rel=1e-5
    )
    beta = float(keys["beta"].partition("[")[0])
    assert (life["b50"]["value"] / life["b10"]["value"]) ** beta == approx(
        np.log(0.5) / np.log(0.9), rel=1e-4
    )
    assert read(f"{plan} tstress=120 r=95% units=20").answer().reply.results["hours"] > 0


@pytest.mark.parametrize(
    "data", [PRECISE, NOISY, specimens(BROKEN)], ids=["precise", "noisy", "read once"]
)
def test_the_plots_show_the_answer_at_the_limit(data):
    answer, charts = task(f"{KEYS} mission=5y", data).answer_and_charts()
    assert [chart.name for chart in charts] == [
        "readings",
        "path-at-use",
        "life-stress",
        "residuals",
    ]
    (band,), own = charts[1].bands, answer.reply.results["life"]["b10"]
    at = np.abs(np.array(band.at) - 65).argmin()
    assert (band.at[at], band.low[at], band.high[at]) == approx(
        (65, own["lower"], own["upper"]), rel=1e-4
    )


@pytest.mark.parametrize("data", [csv(PRECISE), specimens(BROKEN)], ids=["repeated", "read once"])
def test_fit_points_here(data):
    assert "drift limit=" in fitting.refusal("tuse=50", data)
    aged = "\n".join(
        line for line in data.splitlines() if not line.startswith("0,") and ",0," not in line
    )
    assert "readings-suspected" in fitting.warnings("tuse=50 failed=all", aged)


def test_a_file_with_a_limit_and_no_command_is_for_degradation():
    assert for_data("limit=-30% tuse=55") == "degradation limit=-30% tuse=55"


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("how long at 125C for 10 years at 55C of drift? Ea is 0.7", "plan"),
        ("degradation: 1000h at 125C, use 55C, 0.7eV", "af"),
        ("activation energy for polymer degradation", "ref"),
        ("help drift", "help"),
    ],
)
def test_the_words_drift_and_degradation_do_not_take_over_a_question(text, command):
    assert read(text).command.name == command
