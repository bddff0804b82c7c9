"""The example files that a newcomer tries first."""

import pytest

from tests.handlers.data.life.reading import read
from tests.shared import ROOT


@pytest.mark.parametrize(
    ("name", "units", "kinds"),
    [
        ("oven.csv", 60, ["temperature"]),
        ("readouts.csv", 120, ["temperature"]),
        ("capacitors.xlsx", 80, ["temperature", "voltage"]),
        ("insulation.csv", 30, ["voltage"]),
    ],
)
def test_an_example_reads_with_no_question_or_warning(name, units, kinds):
    data = read((ROOT / "examples" / name).read_bytes())
    assert (data.units, data.time_unit, data.warnings) == (units, "h", ())
    assert [stress.kind for stress in data.stresses] == kinds
