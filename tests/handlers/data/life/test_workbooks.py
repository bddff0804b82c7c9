"""Workbooks, and the limits on any file."""

import datetime
import io
import zipfile
from pathlib import Path

import pytest

from handlers.data.table import limits
from handlers.reply.records import LARGEST_FILE
from tests.handlers.data.life.reading import (
    TEST,
    UNITS,
    choices,
    notes,
    read,
    refusal,
    units,
    workbook,
)

ROWS = [["Hours", "Failed", "Temp"], *([t, bool(f), c] for t, f, c in UNITS)]


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def ods(rows, after=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string" office:string-value="{value}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{float(value)}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    sheet = f'<table:table table:name="Data">{body}{after}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{sheet}</office:document-content>",
        }
    )


def repeated(cell):
    cells = f'<table:table-cell table:number-columns-repeated="1000" {cell}/>'
    return f'<table:table-row table:number-rows-repeated="1000000">{cells}</table:table-row>'


def test_each_kind_of_workbook_is_read():
    xls = Path(__file__).with_name("made_up.xls").read_bytes()
    for content in (workbook({"Data": ROWS}), ods(ROWS, after=repeated("")), xls):
        assert units(read(content)) == TEST


def test_the_one_sheet_with_times_is_found_and_the_others_are_named():
    data = read(workbook({"Set-up": [["Oven", "Volume"], [1, 50]], "Empty": [], "Data": ROWS}))
    assert units(data) == TEST
    assert "Sheets not used: “Set-up”" in notes(data)


def test_several_sheets_of_data_are_a_question():
    content = workbook({"Lot 7": ROWS, "Lot 8": ROWS[:3]})
    assert [read(content, keys).units for keys in choices(content)] == [6, 2, 8]


def test_sheets_named_for_their_levels_can_be_joined():
    sheets = {
        f"{level}°C": [["Hours", "Failed"], *([t, f] for t, f, c in UNITS if c == level)]
        for level in (85, 125)
    }
    assert units(read(workbook(sheets), "sheet=all")) == TEST


def test_a_level_in_a_merged_cell_applies_to_all_of_its_rows():
    def merge(book):
        book["Data"].merge_cells("C2:C4")
        book["Data"].merge_cells("C5:C7")

    assert units(read(workbook({"Data": ROWS}, merge))) == TEST


def test_a_bad_cell_is_named_by_the_row_that_the_spreadsheet_shows():
    rows = [[], [], *([None, *row] for row in ROWS), [None, "#DIV/0!", True, 85]]
    assert "Row 10" in str(refusal(workbook({"Data": rows})))


def test_true_numbers_and_durations_are_never_in_doubt():
    data = read(workbook({"Data": [["Hours"], [1.253], [datetime.timedelta(days=2)]]}))
    assert data.end.tolist() == [1.253, 48]


def test_true_numbers_do_not_settle_the_mark_in_text():
    assert "decimal=comma" in choices(workbook({"Data": [["Hours"], [635.4], ["2.000+"]]}))


def test_a_damaged_workbook_is_refused_plainly():
    for content in (
        workbook({"Data": ROWS})[:900],
        zipped({"a.txt": "1"}),
        b"\xd0\xcf\x11\xe0" * 9,
    ):
        assert "can't open" in str(refusal(content))


def test_a_file_past_the_size_limit_is_refused():
    assert "25 MB" in str(refusal(b"1" * (LARGEST_FILE + 1)))


def test_a_workbook_that_unpacks_far_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    assert "unpacks to 2 MB" in str(refusal(zipped({"xl/sharedStrings.xml": " " * 2**21})))


def test_a_huge_sparse_range_is_refused_before_it_is_loaded():
    far = workbook({"Data": ROWS}, lambda book: book["Data"].cell(1_000_000, 16_000, 1))
    assert "1,000,000 rows by 16,000 columns" in str(refusal(far))
    filled = repeated('office:value-type="float" office:value="1"')
    assert "by 1,000 columns" in str(refusal(ods(ROWS, after=filled)))


def test_formatting_far_from_the_data_does_no_harm():
    def format_far_cell(book):
        book["Data"].cell(1_000_000, 16_000).number_format = "0.00"

    assert units(read(workbook({"Data": ROWS}, format_far_cell))) == TEST


@pytest.mark.parametrize("header", ["Hours\n", "85C,125C\n"])
def test_the_row_limit_is_exact(monkeypatch, header):
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    width = header.count(",") + 1
    rows = [",".join([f"{n}.5"] * width) + "\n" for n in range(1000 // width + 1)]
    assert read(header + "".join(rows[1:]), "failed=all").units == 1000
    assert "1,000 rows" in str(refusal(header + "".join(rows)))


def test_one_very_wide_row_is_refused():
    assert "columns" in str(refusal("Hours,Status\n1,F\n" + "1," * 5000))
