import csv
import io
import subprocess
import sys

import pytest

from bot.documents.spreadsheet import as_csv
from handlers.reply.answer import Table


def read(table):
    return list(csv.reader(io.StringIO(as_csv(table).decode("utf-8-sig"), newline="")))


def test_the_file_starts_with_the_mark_that_excel_needs_for_utf8():
    assert as_csv(Table("", ("°C",), ())) == b'\xef\xbb\xbf"\xc2\xb0C"\r\n'


def test_exact_values_are_written_unrounded_and_undefined_ones_empty():
    exact = ((-0.1234567890123, None, float("nan"), 77),)
    table = Table("", tuple("abcd"), (("−0.12", "—", "—", "77"),), exact)
    assert read(table)[1] == ["-0.1234567890123", "", "", "77"]


def test_separators_quotes_and_line_breaks_stay_in_their_cell():
    row = ("1,000", 'a "b"', "two\nlines", "高温")
    assert read(Table("", tuple("abcd"), (row,)))[1] == list(row)


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-A1", "@SUM(A1)", "-2+3", "\t=1", "\r=1", "  =1", "-1e5*A1"]
)
def test_text_cannot_become_a_formula_in_a_header_or_a_cell(text):
    assert read(Table("", (text,), ((text,),))) == [[f"'{text}"], [f"'{text}"]]


def test_text_is_quoted_so_that_a_semicolon_cannot_start_a_new_cell():
    assert b'"a;=1+1"' in as_csv(Table("", ("a;=1+1",), ()))


@pytest.mark.parametrize("number", ["-40", "−40", "-0.5", "-1,200.5", "-1e-05", "+3", "-5%"])
def test_signed_numbers_stay_numbers(number):
    assert read(Table("", ("a",), ((number,),)))[1] == [number.replace("−", "-")]


def test_writing_csv_loads_no_drawing_library():
    code = "import sys, bot.documents.spreadsheet; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "reportlab"} & set(loaded)
