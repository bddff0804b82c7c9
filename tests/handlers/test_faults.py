"""Inputs that are easy to misread or to change on the way, with answers computed elsewhere."""

import json
from pathlib import Path

import pytest

from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from tests.ask import Channel
from tests.handlers.test_cases import at
from tests.shared import SHARED, needs_shared


def cases(folder, *marks):
    listing = folder / "cases.json"
    found = json.loads(listing.read_text(encoding="utf-8")) if listing.exists() else [{}]
    return [
        pytest.param(folder, case, marks=marks, id=f"{case.get('file', '')} {case.get('command')}")
        for case in found
    ]


@pytest.mark.parametrize(
    ("folder", "case"),
    [*cases(Path(__file__).with_name("faults")), *cases(SHARED / "as-published", needs_shared)],
)
def test_the_answer_is_the_known_one_or_the_refusal_names_the_cause(folder, case):
    channel = Channel(**case.get("presets", {}))
    for text in case.get("after", ()):
        channel.answer(text)
    data = DataFile("data", (folder / case["file"]).read_bytes()) if "file" in case else None
    if "error_names" in case:
        with pytest.raises(UserError) as caught:
            channel.answer(case["command"], data)
        assert all(name in str(caught.value) for name in case["error_names"])
        return
    results = channel.ask(case["command"], data)
    found = {path: at(results, path) for path in case["results"]}
    assert found == pytest.approx(case["results"], rel=case["tolerance"])
