"""The further analyses against answers from code written apart from the product."""

import json

import pytest

from tests.handlers.commands.fit.fitting import refusal, reply
from tests.shared import SHARED, needs_shared

FOLDER = SHARED / "analyses"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8")) if FOLDER.exists() else []


@needs_shared
@pytest.mark.parametrize(
    "case",
    [case for case in CASES if case["topic"] in ("steps", "modes", "groups", "prior")],
    ids=lambda case: f"{case['topic']}-{case['file']}",
)
def test_an_analysis_agrees_with_its_reference(case):
    text, data = case["command"].removeprefix("fit "), FOLDER / case["file"]
    if "error_names" in case:
        said = refusal(text, data)
        assert all(word in said for word in case["error_names"])
        return
    answer = reply(text, data)
    for path, expected in case["results"].items():
        found = answer.results
        for key in path.split("."):
            found = found[key]
        assert found == pytest.approx(expected, rel=case["tolerance"]), path
    assert set(case.get("warnings", ())) <= {warning.code for warning in answer.warnings}
