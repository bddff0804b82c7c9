import io
import re
import shutil
import subprocess
from dataclasses import replace
from datetime import timedelta, timezone

import pytest
from pypdf import PdfReader

from bot.documents.report import report
from handlers.reply.answer import Answer, Fact, Reply, Table, Verdict
from tests.bot.documents.samples import ANSWER, CHARTS, NOON, RECORD
from tests.shared import missing_tool


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def text_of(answer=ANSWER, record=None):
    return " ".join(pages(report(answer, [], record)))


def with_reply(**changes):
    return replace(ANSWER, reply=replace(ANSWER.reply, **changes))


def with_table(columns, rows):
    return with_reply(tables=(Table("Big", tuple(columns), tuple(map(tuple, rows))),))


@pytest.fixture(scope="module")
def full():
    return report(ANSWER, [CHARTS["af"], CHARTS["profile"]], RECORD, ["The values differ."])


@pytest.mark.parametrize(
    "expected",
    [
        "1,000 h at 100 °C is equivalent to 17.4 years at 30 °C.",
        "The values differ.",
        "Such a test would meet the target The test covers the mission of 10 years.",
        "Result ALT-42 Author Engineer (U01) Computed 2026-03-02 12:00 UTC by altbot 0.0.9",
        f"Derived from ALT-41 Digest {RECORD.digest}",
        f"Data, SHA-256 {RECORD.data_digest} Note Made-up example",
        "Above 100×, check that the test fails parts as in use. (af-high)",
        "Equivalent field life 17.4 years (152,000 h)",
        "Activation energy ea 0.7 eV typed",
        "Use temperature tuse 30 °C the channel's preset",
        "Test time hours 1,000 h assumed",
        "Arrhenius, constant failure rate.",
        "AF = exp(0.7 / 8.617e−5 × (1/303.15 − 1/373.15)) = 152.4",
        "The range for Ea is a sensitivity",
        f"Figure 2. {CHARTS['profile'].finding}",
        "Failures Units Hours 0 77 1,000",
        "B10 55,200.5 31,000.25 98,100.75",
        "Acceleration factor 152.4412",
        "Changes requested by Reviewer (U02), 2026-03-02 12:00 UTC What if Ea is only 0.6?",
        "Approved by Reviewer (U02)",
        ANSWER.repeat,
    ],
)
def test_the_report_holds_what_an_auditor_asks_for(full, expected):
    assert expected in " ".join(pages(full))


def test_each_chart_is_a_picture(full):
    assert sum(len(page.images) for page in PdfReader(io.BytesIO(full)).pages) == 2


def test_every_page_has_the_id_and_its_place(full):
    found = pages(full)
    assert len(found) > 1
    for number, page in enumerate(found, 1):
        assert "ALT-42" in page
        assert f"Page {number} of {len(found)}" in page


def test_a_table_meant_for_download_is_left_out():
    assert "only-in-the-download" not in text_of()


def test_a_missed_target_is_said_in_words():
    assert "Target not met Too short." in text_of(with_reply(verdict=Verdict(False, "Too short.")))


@pytest.mark.parametrize(("unit", "name"), [("d", "days"), ("cycles", "cycles"), ("km", "km")])
def test_computed_lives_are_said_to_be_in_the_unit_of_the_data(unit, name):
    assert f"Lives are in {name}" in text_of(with_reply(results={"time_unit": unit, "b10": 3.5}))


def test_times_are_converted_to_utc():
    created = NOON.astimezone(timezone(timedelta(hours=9)))
    assert "Computed 2026-03-02 12:00 UTC" in text_of(record=replace(RECORD, created=created))


def test_a_result_without_decisions_says_so():
    assert "No decision yet" in text_of(record=replace(RECORD, decisions=()))


def test_a_bare_unsaved_result_has_no_id_and_no_empty_sections():
    text = text_of(Answer("af", "af af=2", Reply("Title", "Headline")))
    assert "Unsaved result" in text
    assert not re.search("ALT-|Warnings|Inputs|Charts|Working", text)


def test_a_reliability_never_rounds_to_one():
    assert "0.99999999987" in text_of(with_reply(results={"r": 0.99999999987}))


@pytest.mark.parametrize(
    "typed",
    [
        "Müller, Łódź, façade, Việt; β σ Ωμέγα; Испытание",
        "≥ ≤ × χ² → − ± ‰ √ ∞",
        '<b>bold</b> &amp; <br/> <img src="x"/> <para> a<b &#65; &nbsp; \\n %s {x}',
        "高温試験 测试 시험",
    ],
)
def test_text_comes_out_as_typed_wherever_it_stands(typed):
    reply = Reply(
        typed,
        typed,
        {"a": typed},
        facts=(Fact("a", typed),),
        tables=(Table("a", ("a",), ((typed,),)),),
    )
    text = text_of(Answer("af", typed, reply, note=typed))
    assert "".join(text.split()).count("".join(typed.split())) == 7


def test_a_character_that_cannot_be_printed_is_spelled_out():
    text = text_of(replace(ANSWER, note="🔥 a\x00b \ud800"))
    assert "[U+1F525 fire] a[U+0000]b [U+D800]" in text


def test_right_to_left_text_is_flagged_as_not_in_its_reading_order():
    assert "printed here from left to right" in text_of(replace(ANSWER, note="שלום"))


def test_a_wide_table_goes_on_below_rather_than_break_a_number():
    text = text_of(with_table(["Temperature"] * 12, [["first", *["1,234,567.8"] * 11]]))
    assert text.count("1,234,567.8") == 11
    assert text.count("first") == 2


def test_a_long_table_is_whole_and_has_its_header_on_each_page():
    rows = [(f"row{n}.", f"{n:,}") for n in range(1000)]
    found = [page for page in pages(report(with_table(("Name", "AF"), rows), [])) if "row" in page]
    assert re.findall(r"row\d+\.", " ".join(found)) == [name for name, _ in rows]
    assert all("Name AF" in page for page in found)


# Each holds the letter Ж this many times, and nothing else in a report does.
OVERSIZED = {
    "word": (replace(ANSWER, note="Ж" * 3000), 3000),
    "mixed-fonts": (replace(ANSWER, note="Ж高" * 900), 900),
    "many-lines": (replace(ANSWER, note="Ж\n" * 300), 300),
    "command": (replace(ANSWER, repeat="Ж=1 " * 1000), 1000),
    "title": (with_reply(title="Ж" * 500), 500),
    "twelve-columns": (with_table(["Hours"] * 12, [["a", *["1,234,567.8Ж"] * 11]] * 5), 55),
    "forty-columns": (with_table(["Column"] * 40, [["a", *["Ж"] * 39]]), 39),
    "tall-cell": (with_table("abcdefghijkl", [[*["some words"] * 11, "Ж" * 4000]]), 4000),
    "tall-header": (with_table([*"abcdefghijk", "Ж" * 3000], [["1"] * 12] * 3), 3000),
    "no-rows": (with_table(["Ж"], []), 1),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_content_is_whole_and_inside_the_margins(name):
    if not shutil.which("pdftotext"):
        missing_tool("pdftotext (poppler-utils) is not installed")
    answer, count = OVERSIZED[name]
    pdf = report(answer, [])
    boxes = subprocess.check_output(["pdftotext", "-bbox", "-", "-"], input=pdf).decode()
    body = boxes.partition("<body>")[2]
    across = [float(x) for x in re.findall(r'xM(?:in|ax)="(.*?)"', body)]
    assert body.count("Ж") == count
    assert 53 < min(across) < max(across) < 595.3 - 53
