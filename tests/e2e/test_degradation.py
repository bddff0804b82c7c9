"""Readings that drift, from a dropped file to a plan."""

import json
import re

from tests.shared import ROOT

LEDS, BONDS = ROOT / "examples/leds.csv", ROOT / "examples/bond-strength.csv"
SLOW = 90


def test_a_file_gives_the_life_its_plots_a_what_if_the_report_and_a_plan(engineer):
    asked = engineer.type("@alt drift limit=-30% tuse=55", file=LEDS)
    result = engineer.wait_for("on the exp-sqrt path", thread=asked, timeout=SLOW)
    assert len(engineer.wait_for(".png", thread=asked, timeout=SLOW).files) == 4
    engineer.type("@alt limit=-20%", thread=asked)
    again = engineer.wait_for("Compared with ALT-1", thread=asked, timeout=SLOW)
    assert "a change of −20%" in again
    engineer.click(result, "Report")
    engineer.wait_for("ALT-1.pdf", thread=asked, timeout=SLOW)
    engineer.click(result, "Plan a test")
    assert re.search(r"0\.\d+\[0\.\d+,", json.dumps(engineer.wait_for_modal("Plan").view.content))


def test_fit_points_here_and_the_file_need_not_be_sent_again(engineer, settle):
    asked = engineer.type("@alt fit tuse=55", file=LEDS)
    engineer.wait_for("looks like readings", thread=asked, timeout=SLOW)
    settle()
    engineer.type("@alt drift limit=-30% tuse=55", thread=asked)
    engineer.wait_for("143 readings of 24 units", thread=asked, timeout=SLOW)


def test_the_form_and_pasted_cells_give_one_answer(engineer):
    engineer.type("/alt drift")
    form = engineer.wait_for_modal()
    form.fill("Data file", BONDS)
    form.fill("Limit that counts as failed", "25")
    form.fill("Use temperature", "40")
    form.submit()
    first = engineer.wait_for("ALT-1 ·", timeout=SLOW)
    cells = BONDS.read_text("utf-8").replace(",", "\t").partition("\n")[2]
    engineer.type(f"/alt drift limit=25 tuse=40\n{cells}")
    second = engineer.wait_for("ALT-2 ·", timeout=SLOW)
    assert first.blocks[0]["text"]["text"].startswith("B10 life")
    assert first.blocks[0]["text"] == second.blocks[0]["text"]
