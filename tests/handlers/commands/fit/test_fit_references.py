"""Published data sets and the shared layouts, from file to answer, against R's survreg."""

import json

import pytest
from pytest import approx

from tests.handlers.commands.fit.fitting import refusal, results, task, warnings
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared

LIFEDATA = SHARED / "lifedata"
CASES = [
    pytest.param(path.parent, case, id=f"{case['data']}-{case['dist']}")
    for path in sorted(SHARED.glob("*/fits.json"))
    for case in json.loads(path.read_text())
]


def use_keys(case):
    keys = {"temp_c": "tuse", "rh": "rhuse" if case["model"] == "peck" else "suse"}
    return " ".join(f"{keys.get(column, 'suse')}={value}" for column, value in case["use"].items())


@pytest.mark.parametrize(("bounds", "prefix"), [("profile", "profile_"), ("wald", "")])
@pytest.mark.parametrize(("folder", "case"), CASES)
def test_fit_matches_survreg(folder, case, bounds, prefix):
    model = case["model"] if bounds == "wald" else ""  # so that both ways to a model are checked
    text = f"{model} {use_keys(case)} dist={case['dist']} bounds={bounds}"
    found = results(text, folder / f"{case['data']}.csv")
    assert (found["units"], found["failures"]) == (case["units"], case["failures"])
    assert found["loglik"] == approx(case["loglik"], abs=1e-5)
    assert found["parameters"]["shape"]["value"] == approx(case["shape"], rel=1e-4)
    p = case["common_shape_p"]
    assert found["common_shape_p"] == (p and approx(p, rel=1e-4, abs=0))
    estimates = found["parameters"] | found["life"]
    for key in {"ea", "n", "m", "b10", "b50"} & case.keys():
        expected = [case[key][name] for name in ("value", f"{prefix}lower", f"{prefix}upper")]
        assert list(estimates[key].values()) == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("loglik", "ea", "names"),
    [
        (-158.293, 0.669, "minitab.csv r_export.csv grouped_kelvin.tsv column_per_level.csv"),
        (-158.293, 0.669, "european_excel.csv lab_log.xlsx"),
        (-33.410, 0.665, "minitab_readouts.csv alta_readouts.csv"),
    ],
)
def test_every_layout_gives_the_clean_answer(loglik, ea, names):
    for name in names.split():
        found = results("tuse=40 dist=weibull", SHARED / "layouts" / name)
        assert (found["loglik"], found["parameters"]["ea"]["value"]) == approx(
            (loglik, ea), abs=5e-4
        )


def test_ambiguous_censor_column_is_asked_about_and_a_key_settles_it():
    path = SHARED / "layouts" / "ambiguous_censor.csv"
    assert "failed=0" in refusal("tuse=40", path)
    assert results("tuse=40 failed=0", path)["loglik"] == approx(-158.293, abs=5e-4)


def test_top_level_of_mylar_fails_another_way_though_the_shapes_agree():
    found = warnings("suse=50", LIFEDATA / "mylar.csv")
    assert "omit=361.4" in found["nonlinear"]
    assert "shape-differs" not in found
    assert results("suse=50", LIFEDATA / "mylar.csv")["lack_of_fit_p"] == approx(1e-4, abs=5e-5)

    without = results("suse=50 omit=361.4", LIFEDATA / "mylar.csv")
    assert without == results("suse=50", LIFEDATA / "mylar_sub.csv")
    assert without["lack_of_fit_p"] == approx(0.77, abs=0.005)


def test_levels_without_failures_count_in_the_likelihood():
    everything = results("tuse=130", LIFEDATA / "class_b.csv")
    assert everything["levels"][0]["failures"] == 0
    assert (
        results("tuse=130 omit=150", LIFEDATA / "class_b.csv")["loglik"]
        > everything["loglik"] + 0.1
    )


@pytest.mark.parametrize(("folder", "case"), CASES[::3])
def test_every_plot_has_something_to_show(folder, case):
    charts = task(use_keys(case), folder / f"{case['data']}.csv").charts()
    assert len(charts) == 3 + len(case["use"])
    assert all(len(series.x) == len(series.y) > 0 for chart in charts for series in chart.series)
