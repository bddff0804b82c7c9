"""Loose text in Slack."""


def test_an_unclear_text_gets_a_whole_command_to_run(engineer):
    offer = engineer.type("/alt 0.7eV 30C 100C")
    assert "/alt af arrhenius ea=0.7 tuse=30 tstress=100" in offer
    engineer.click(offer, "Run this")
    assert "152×" in engineer.wait_for("ALT-1 ·")


def test_the_form_holds_all_that_was_understood(engineer):
    engineer.click(engineer.type("/alt 500h at 100C, field 30C"), "Open in a form")
    form = engineer.wait_for_modal()
    assert (form.value("Use temperature"), form.value("Test temperature")) == ("30", "100")


def test_a_thread_takes_a_question_and_a_bare_report(engineer, reviewer, settle):
    engineer.type("/alt af arrhenius ea=0.7 tuse=30 tstress=100 share")
    claim = reviewer.wait_for("ALT-1 ·")
    settle()
    reviewer.type("@alt what if ea=0.6?", thread=claim)
    assert "74.3×" in reviewer.wait_for("ALT-2 ·", thread=claim)
    settle()
    reviewer.type("@alt report", thread=claim)
    assert reviewer.wait_for("ALT-2.pdf", thread=claim, timeout=60).files


def test_a_refusal_in_a_thread_goes_to_the_asker_and_its_offer_to_all(engineer, reviewer, settle):
    engineer.type("/alt af arrhenius ea=0.7 tuse=30 tstress=100 share")
    claim = reviewer.wait_for("ALT-1 ·")
    settle()
    reviewer.type("@alt af 0.6eV 30C 100C", thread=claim)
    refusal = reviewer.wait_for("can't tell", thread=claim)
    assert refusal.ephemeral
    reviewer.click(refusal, "Run this")
    assert "74.3×" in engineer.wait_for("ALT-2 ·", thread=claim)
