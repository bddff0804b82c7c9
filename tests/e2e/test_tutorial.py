"""The manual's tutorial, by its own commands."""

import csv
import io

from pypdf import PdfReader

from tests.tutorial import FILLED_IN, play


def test_the_tutorial_goes_from_a_question_to_an_approved_dossier(slack, app):
    seen = play(slack)
    assert "mechanism=mobile-ions" in seen.ref
    assert "28 units at 125 °C, 12 at 135 °C and 20 at 150 °C" in seen.design
    template = list(csv.reader(io.StringIO(seen.template.decode("utf-8-sig"))))
    filled_in = list(csv.reader(io.StringIO(FILLED_IN.read_text(encoding="utf-8"))))[1:]
    assert template[0] == filled_in[0]
    assert [row[:2] for row in template] == [row[:2] for row in filled_in]
    assert "/alt fit ALT-2 arrhenius tuse=55" in seen.fit
    assert "From ALT-2: model=arrhenius ea=" in seen.plan
    assert "Ea 0.835 eV (lower bound; estimate 0.984)" in seen.claim
    assert "The target of 90% reliability at 5 years is met." in seen.claim
    assert "From the log of ALT-3: hours=1000 units=34 failures=0" in seen.claim
    assert "Test of ALT-3: finished" in seen.card
    assert "Waiting for your review" in seen.home
    assert "The target was met, and no longer is." in seen.what_if
    assert "Status: Approved" in seen.claim
    pdf = PdfReader(io.BytesIO(seen.pdf))
    text = " ".join(" ".join(page.extract_text().split()) for page in pdf.pages)
    for words in ("Mobile ions", "Status: Approved", "Ea is measured", "500 h, 0 failed"):
        assert words in text
    assert pdf.attachments["ALT-2-tutorial.csv"] == [FILLED_IN.read_bytes()]
