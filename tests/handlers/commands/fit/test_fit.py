"""Expected values for the made-up OVEN data are from R's survreg."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from handlers.reply.records import DataFile
from handlers.run.intake import read
from tests.handlers.commands.fit.fitting import OVEN, oven, refusal, reply, results, task, warnings

EA, BETA, ETA, B10, B50, LOGLIK = (
    0.6002515,
    1.9384201,
    64980.516,
    20351.586,
    53785.789,
    -132.2407636,
)
R_AT_5_YEARS = 0.62781343
CYCLED = oven("Cycles,Status,Delta T (C)")


def value(found, key):
    return (found["parameters"] | found["life"])[key]["value"]


def facts(text, data=OVEN):
    return {fact.label: fact.text for fact in reply(text, data).facts}


def test_results_match_survreg():
    found = results("tuse=40 mission=5y")
    expected = {"ea": EA, "shape": BETA, "scale": ETA, "b10": B10, "b50": B50}
    expected |= {"mean": ETA * math.gamma(1 + 1 / BETA), "reliability": R_AT_5_YEARS}
    assert {key: value(found, key) for key in expected} == approx(expected, rel=1e-5)
    assert (found["loglik"], found["aic"]) == approx((LOGLIK, 6 - 2 * LOGLIK))
    assert (found["units"], found["failures"], found["time_unit"]) == (24, 17, "h")


def test_lognormal_reports_sigma_as_its_shape():
    found = results("tuse=40 dist=lognormal")
    assert (value(found, "shape"), value(found, "b10")) == approx((0.63541359, 24654.781), rel=1e-5)


def test_each_level_has_its_counts_and_its_af():
    level = results("tuse=40")["levels"][0]
    assert (level["tstress"], level["units"], level["failures"]) == (85, 8, 3)
    af = math.exp(EA / 8.617333262e-5 * (1 / 313.15 - 1 / 358.15))
    assert level["af"]["lower"] < level["af"]["value"] == approx(af, rel=1e-5)
    assert reply("tuse=40").tables[0].rows[1] == ("105 °C", "8", "6", "2")


@pytest.mark.parametrize(
    ("text", "data", "key", "expected"),
    [
        ("q10 tuse=40", OVEN, "q10", math.exp(0.4820553696)),
        ("eyring tuse=40", OVEN, "ea", 0.5673565643),
        ("eyring tuse=40", OVEN, "scale", 63671.9633),
        ("tuse=40 ea=0.7", OVEN, "scale", 128636.1923),
        ("voltage vuse=40", oven("Time,Status,Voltage (V)"), "gamma", 0.04820553696),
        ("voltage vuse=40kV", oven("Time,Status,Voltage (kV)"), "gamma", 0.04820553696e-3),
        ("suse=40", oven("Time,Status,Load (N)"), "scale", 193726.4408),
        ("suse=0.04kN", oven("Time,Status,Load (N)"), "scale", 193726.4408),
        ("vuse=40000V", oven("Time,Status,Voltage (kV)"), "scale", 193726.4408),
        ("guse=40g", oven("Time,Status,Vibration (grms)"), "n", 5.113928056),
        ("suse=20", oven("Time,Status,RH (%)", stress=lambda c: c / 2), "scale", 193726.4408),
        ("suse=0.2", oven("Time,Status,RH (%)", stress=lambda c: c / 2), "scale", 193726.4408),
        ("dtuse=72F", CYCLED, "scale", 193726.4408),
    ],
)
def test_each_law_matches_survreg_in_any_unit(text, data, key, expected):
    assert value(results(text, data), key) == approx(expected, rel=1e-5)


def test_norris_landzberg_finds_all_three_constants():
    rows = ["Cycles,Status,Delta T (C),Peak temp (C),Cycles per day"]
    for swing, peak, rate in [(100, 100, 24), (165, 100, 24), (100, 125, 24), (100, 100, 72)]:
        life = swing**-2 * rate**0.3 * math.exp(0.12 / 8.617333262e-5 / (peak + 273.15)) * 1e5
        rows += [f"{life * scatter},F,{swing},{peak},{rate}" for scatter in (0.7, 1, 1.2)]
    found = results("dtuse=50 tuse=75 fuse=2", "\n".join(rows))
    assert [value(found, key) for key in ("n", "m", "ea")] == approx([2, 0.3, 0.12], rel=1e-4)


@pytest.mark.parametrize(
    ("data", "per_hour"),
    [
        ("\n".join([OVEN.split("\n")[0], *OVEN.split("\n")[:0:-1]]), 1),
        (
            OVEN.replace("(C)", "(C),Count").replace("5\n", "5,1\n").replace("\n2000,S,85,1", "")
            + ",1\n2000,S,85,5",
            1,
        ),
        (oven("Time (min),Status,Temp (C)", time=lambda hours: hours * 60), 60),
        (oven("Time (days),Status,Temp (C)", time=lambda hours: hours / 24), 1 / 24),
        (oven("Time (h),Status,Temp (K)", stress=lambda c: c + 273.15), 1),
        (oven("Time (h),Status,Temp (F)", stress=lambda c: c * 1.8 + 32), 1),
    ],
    ids=["row order", "grouping", "minutes", "days", "kelvin", "fahrenheit"],
)
def test_order_grouping_and_units_change_nothing(data, per_hour):
    plain, found = results("tuse=40 mission=5y"), results("tuse=40 mission=5y", data)
    assert found["parameters"]["ea"] == approx(plain["parameters"]["ea"])
    assert found["life"]["reliability"] == approx(plain["life"]["reliability"])
    assert found["life"]["b10"] == approx(
        {k: v * per_hour for k, v in plain["life"]["b10"].items()}
    )
    assert found["lack_of_fit_p"] == approx(plain["lack_of_fit_p"])


def test_duty_shortens_the_mission():
    found = results("tuse=40 mission=10y duty=50%")
    assert value(found, "reliability") == approx(R_AT_5_YEARS, rel=1e-5)


def test_cycle_rate_turns_a_mission_into_cycles():
    by_rate = results("dtuse=40 mission=10y fuse=20", CYCLED)
    assert by_rate["time_unit"] == "cycles"
    assert by_rate["life"] == results("dtuse=40 age=73000", CYCLED)["life"]
    assert "age=" in refusal("dtuse=40 mission=10y", CYCLED)


def test_unnamed_time_unit_is_listed_as_assumed():
    unnamed = oven("Time,Status,Temp (C)")
    assert "timeunit=h" in task("tuse=40", unnamed).answer().basis
    assert "timeunit" not in task("tuse=40").answer().basis
    assert results("tuse=40 timeunit=min", unnamed)["time_unit"] == "min"


def test_reply_names_the_method_the_sides_the_counts_and_the_log_likelihood():
    told = reply("tuse=40")
    for words in ("maximum likelihood", "likelihood-ratio", "90%, two-sided", "-132.241"):
        assert words in told.method
    assert facts("tuse=40")["Data"] == "24 units: 17 failed, 7 survived"
    assert told.headline.startswith("10% of units fail by 20,400 h at 40 °C (90% confidence: ")
    assert [check.split()[0] for check in told.checks] == ["Separate", "Common", "Lack-of-fit"]


@pytest.mark.parametrize("cl", ["80%", "90%", "95%", "99%"])
def test_bounds_on_screen_round_outward(cl):
    exact = results(f"tuse=40 cl={cl}")["life"]["b50"]
    shown = facts(f"tuse=40 cl={cl}")["B50 life (median)"].split("(")[1].rstrip(")")
    lower, upper = (float(end.replace(",", "")) for end in shown.split(" to "))
    assert 0.99 * exact["lower"] < lower <= exact["lower"]
    assert exact["upper"] <= upper < 1.01 * exact["upper"]


def test_one_side_shows_only_the_lower_bound_of_a_life():
    assert "(at least " in facts("tuse=40 sides=1")["B10 life"]
    assert results("tuse=40 sides=1 cl=95%")["life"]["b10"] == approx(
        results("tuse=40")["life"]["b10"]
    )


def test_bound_that_does_not_exist_is_null_and_said_so():
    seen_once = "Start,End,Count\n0,100,3\n100,,7\n0,900,5\n900,,5"
    assert results("none", seen_once)["life"]["mean"]["upper"] is None
    assert "no upper bound" in facts("none", seen_once)["Mean life"]


def test_without_a_use_stress_it_gives_the_constants_and_asks_for_one():
    told = reply("")
    assert told.headline == "The data gives Ea = 0.6 eV. Add tuse= for life at use."
    assert told.results["life"]["b10"] is None


def test_known_ea_fits_a_test_with_failures_at_one_level():
    one_level = "Time,Status,Temp\n100,F,125\n300,F,125"
    assert "ea=" in refusal("tuse=55", one_level)
    found = results("tuse=55 ea=0.7 dist=exponential", one_level)
    af = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    assert value(found, "mean") == approx(200 * af)
    assert (
        "The bounds take ea as exact, with no uncertainty in it."
        in reply("tuse=55 ea=0.7", one_level).notes
    )
    assert facts("tuse=55 ea=0.7", one_level)["Activation energy Ea"] == "0.7 eV (held, not fitted)"


def test_sigma_implies_the_lognormal():
    found = results("tuse=40 sigma=0.63541359")
    assert (found["dist"], value(found, "b10")) == ("lognormal", approx(24654.781, rel=1e-5))


@pytest.mark.parametrize("omit", ["125", "125C", "398.15K", "257F", "398.15"])
def test_omit_leaves_out_a_level_and_says_so(omit):
    told = reply(f"tuse=40 omit={omit}")
    rest = "\n".join(row for row in OVEN.split("\n") if not row.endswith(",125"))
    assert told.results == results("tuse=40", rest)
    assert f"Left out by omit={omit}: 8 units, of which 8 failed." in told.notes


def test_omit_takes_several_levels_or_a_pair_of_stresses():
    assert results("none omit=85+105")["units"] == 8
    grid = "Time,Status,Temp,Voltage\n" + "\n".join(
        f"{life / temp / volts},F,{temp},{volts}"
        for temp in (50, 85)
        for volts in (35, 50)
        for life in (1e6, 2e6)
    )
    assert results("omit=85/35", grid)["units"] == 6
    assert "50C or 50V" in refusal("omit=50", grid)
    assert results("omit=50V n=1", grid)["levels"][1]["tstress"] == 85


def test_measured_stress_is_fitted_without_the_checks_by_level():
    rows = (f"{2e6 / (80 + i / 2) ** 2 * (1 + i % 3)},F,{80 + i / 2}" for i in range(60))
    told = reply("tuse=40", "Time,Status,Temp\n" + "\n".join(rows))
    assert told.tables[0].rows == (("80 °C to 109.5 °C", "60", "60", "0"),)
    assert told.results["lack_of_fit_p"] is None


def test_rows_pasted_under_the_command_are_the_data():
    assert read(f"fit tuse=40\n{OVEN}").answer().reply.results == results("tuse=40")


def test_repeat_gives_the_same_results():
    answer = task("tuse=40 dist=auto omit=85 mission=1y").answer()
    assert results(answer.repeat.removeprefix("fit")) == answer.reply.results


def test_presets_give_the_use_stress_but_never_hold_a_constant():
    asked = replace(read("fit"), data=DataFile("data", OVEN.encode()))
    preset = replace(asked, presets={"tuse": "40", "ea": "0.9", "beta": "1"})
    assert preset.answer().reply.results == results("tuse=40")


@pytest.mark.parametrize(
    ("text", "data", "words"),
    [
        ("tuse=40 beta=2 dist=lognormal", OVEN, "beta is the weibull shape"),
        ("tuse=40 beta=2000", OVEN, "from 0.01 to 100"),
        ("tuse=40 sides=1 cl=50%", OVEN, "above 50%"),
        ("mission=10y", OVEN, "tuse is missing"),
        ("tuse=40 omit=150", OVEN, "has 85, 105 and 125"),
        ("tuse=40 omit=85+105+125", OVEN, "leaves no data"),
        ("tuse=40 rhuse=50", OVEN, "column of test humidity"),
        ("power suse=40", OVEN, "Use arrhenius"),
        ("tuse=40", "Time,Status\n5,F\n9,F", "column of test temperature"),
        ("suse=40A", oven("Time,Status,Voltage (kV)"), "can't match with kV"),
        ("suse=5", oven("Time,Status,Voltage", stress=lambda c: c - 85), "omit=0"),
        ("dtuse=40", oven("Hours,Status,Delta T (C)"), "counts cycles"),
        ("", "Time,Status,Load,Pressure\n5,F,1,1\n9,F,2,1\n7,F,1,2", "stresscol=Pressure"),
        ("tuse=40 layout=tall", OVEN, "must be long or wide"),
    ],
)
def test_bad_input_names_its_cause_and_its_fix(text, data, words):
    assert words in refusal(text, data)


def test_sound_test_gets_no_warning():
    assert warnings("tuse=40 mission=1y") == {}


BENT = OVEN + "\n" + "\n".join(f"{t},F,135" for t in (2, 3, 4, 6, 7, 9))
SPREAD = OVEN + "\n" + "\n".join(f"{t},F,135" for t in (0.1, 2, 30, 250, 900, 1900))
FEW = "Time,Status,Temp\n900,F,85\n1500,F,85\n100,F,125\n170,F,125"


@pytest.mark.parametrize(
    ("code", "text", "data"),
    [
        ("nonlinear", "tuse=40", BENT),
        ("shape-differs", "tuse=40", SPREAD),
        ("shape-differs", "tuse=40 beta=0.5", OVEN),
        ("few-failures", "tuse=40", FEW),
        ("extrapolation", "tuse=0", OVEN),
        ("af-high", "tuse=0", OVEN),
        ("af-below-one", "tuse=150", OVEN),
        ("wrong-direction", "tuse=40", oven(stress=lambda c: 210 - c)),
        ("ea-unusual", "tuse=40", oven(stress=lambda c: 84 + c / 5)),
        ("ea-unusual", "tuse=40 ea=2", OVEN),
        ("kelvin-suspected", "tuse=313", OVEN),
        ("over-limit", "tuse=40 tg=110", OVEN),
        ("mission-beyond-test", "tuse=40 mission=30y", OVEN),
        ("stress-ignored", "none", OVEN),
        ("dist-unclear", "tuse=40 dist=auto", FEW.replace("1500", "9000").replace("170", "30")),
    ],
)
def test_warning_is_raised(code, text, data):
    assert code in warnings(text, data)


def test_wald_bounds_need_more_failures():
    assert "few-failures" not in warnings("tuse=40 omit=85")
    assert "few-failures" in warnings("tuse=40 omit=85 bounds=wald")
