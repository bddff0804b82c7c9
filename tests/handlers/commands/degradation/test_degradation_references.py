"""Degradation against answers from code written apart from the product."""

import json

import pytest

from tests.handlers.commands.degradation.drifting import results, warnings
from tests.shared import SHARED, needs_shared

FOLDER = SHARED / "analyses"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8")) if FOLDER.exists() else []


@needs_shared
@pytest.mark.parametrize(
    "case",
    [case for case in CASES if case["topic"] == "degradation"],
    ids=lambda case: case["file"],
)
def test_an_analysis_agrees_with_its_reference(case):
    answer = results(case["command"].removeprefix("degradation "), FOLDER / case["file"])
    for path, expected in case["results"].items():
        found = answer
        for key in path.split("."):
            found = found[key]
        assert found == pytest.approx(expected, rel=case["tolerance"]), path


@needs_shared
@pytest.mark.parametrize("path", ["auto", "linear", "sqrt"])
def test_device_b_is_seen_to_level_off(path):
    assert "levels-off" in warnings(f"limit=-0.5 tuse=80 path={path}", FOLDER / "device_b.csv")


@needs_shared
@pytest.mark.parametrize(
    ("file", "keys", "path"),
    [
        ("gaas_laser.csv", "limit=10", "linear"),
        ("metal_wear.csv", "limit=50 suse=5", "power"),
        ("adhesive_bond_b.csv", "limit=40 tuse=25", "exp-sqrt"),
    ],
)
def test_the_path_is_the_one_that_the_authors_chose(file, keys, path):
    assert results(keys, FOLDER / file)["path"] == path
    assert "levels-off" not in warnings(keys, FOLDER / file)
