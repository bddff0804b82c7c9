"""A running test: its card, its log and its reminders."""

from datetime import UTC, datetime, timedelta

import pytest

from bot.store.reminders import CLAIM_LASTS
from tests.ask import answer

# With no failures, 45 units show 95% at 90% confidence: 0.1^(1/45) is 0.9501.
PLAN = "plan q10 q10=2 tuse=25 tstress=55 mission=8000h r=95% hours=1000"
DESIGN = "design arrhenius ea=0.7 beta=2 tuse=55 life=5y hours=2000 20@105 20@125 20@150"
HOUR = 3600


@pytest.fixture
def plan(engineer, reviewer, settle):
    engineer.type(f"/alt {PLAN} share")
    settle()
    return reviewer.wait_for("ALT-1 ·")


@pytest.fixture
def card(engineer, plan, settle):
    engineer.type("@alt track readouts=168,500", thread=plan)
    settle()
    return engineer.wait_for("Test of ALT-1: running", thread=plan)


@pytest.fixture
def log(engineer, plan, card, settle):
    def add(text):
        engineer.type(f"@alt log {text}", thread=plan)
        settle()
        return engineer.sees(thread=plan)[-1]

    return add


def reminders(person):
    return [m.content["text"] for m in person.sees("alt") if "is due" in m]


def due_in_hours(app, slack):
    """By the stored rows, from now."""
    now = datetime.fromtimestamp(slack.clock.now(), UTC)
    rows = app.services.store.reminders.due(now + timedelta(days=9999))
    return {row.readout: round((row.due - now).total_seconds() / HOUR) for row in rows}


def test_the_button_starts_a_private_plan_in_a_thread_of_its_own(engineer, reviewer, settle):
    engineer.click(engineer.type(f"/alt {PLAN}"), "Start the test")
    form = engineer.wait_for_modal("Readouts")
    form.fill("Readouts", "soon")
    form.submit()
    assert "is not a list" in form.errors["Readouts"]
    form.fill("Readouts", "168, 500")
    form.submit()
    settle()
    card = reviewer.wait_for("Test of ALT-1: running", thread=reviewer.wait_for("ALT-1 ·"))
    for words in ("0 of 1,000 h logged", "Next readout\n168 h", "Expected end", "95% reliability"):
        assert words in card


def test_a_reminder_comes_once_and_its_form_updates_the_card(slack, engineer, plan, card, settle):
    slack.clock.advance(169 * HOUR)
    engineer.click(
        engineer.wait_for("The readout of ALT-1 at 168 h is due", "alt"), "Log a readout"
    )
    form = engineer.wait_for_modal("Failures so far")
    assert form.value("Hours") == "168"
    form.fill("Failures", "0")
    form.submit()
    settle()
    assert "168 of 1,000 h logged" in card
    assert "Reliability ≥ 73.7% at 8,000 h" in card  # 0.1^(1000 / (45 · 168))
    slack.clock.advance(400 * HOUR)
    engineer.wait_for("at 500 h is due", "alt")
    assert len(reminders(engineer)) == 2
    assert sum("Test of ALT-1" in each for each in engineer.sees(thread=plan)) == 1


def test_a_pause_holds_the_reminders_and_moves_them_on(slack, app, log, card):
    slack.clock.advance(100 * HOUR)
    log("pause")
    assert "paused" in card
    assert due_in_hours(app, slack) == {}
    slack.clock.advance(500 * HOUR)
    log("resume")
    assert due_in_hours(app, slack) == {168: 68, 500: 400, 1000: 900}
    log("paused=2d")
    assert due_in_hours(app, slack) == {168: 116, 500: 448, 1000: 948}


def test_after_a_failure_it_says_what_would_save_the_plan(engineer, plan, card, log, settle):
    # With 1 of 45 failed, the bound on surviving is 0.91629: ln 0.91629 / ln 0.95 is 1.7043.
    # The table of success runs gives 77 units for one failure.
    said = log("hours=500 failures=1")
    assert "can't pass at 1,000 h" in said
    assert "running on to 1,705 h or by testing 32 more units" in said
    engineer.click(card, "Extend to 1,705 h")
    settle()
    assert "500 of 1,705 h logged (a new plan)" in card
    result = log("finish hours=1705 failures=1")
    assert "It is a new plan: the test was extended from 1,000 h after a failure." in result
    assert "is met" in result


def test_finishing_gives_the_bounds_for_review_and_ends_the_reminders(slack, app, log, card):
    result = log("finish hours=1000 failures=0")
    assert "The target of 95% reliability at 8,000 h is met." in result
    assert "from ALT-1" in result
    assert "Request review" in result.buttons
    assert "finished" in card
    assert due_in_hours(app, slack) == {}
    assert "has ended" in log("hours=1100 failures=0")


def test_pulled_units_and_a_cooler_stretch_count(log):
    log("hours=200 failures=0 tstress=45")
    log("hours=500 failures=0 pulled=5")
    result = log("finish hours=1000 failures=0")
    # 10 °C cooler halves the damage: 5 units have 400 h, and 40 have 900 h.
    assert "Reliability ≥ 94.1%" in result  # 0.1^(1000 / 38000)
    assert "pulled=5@500 stretches=0..200@tstress:45" in result


def test_an_entry_is_corrected_by_another(log, card):
    log("hours=168 failures=0")
    log("hours=500 failures=2")
    assert "would fall after 500 h" in log("hours=600 failures=1")
    assert "can still pass" in log("corrects=2 hours=500 failures=0")
    assert "500 h, 2 failed (corrected by entry 3)" in card
    assert "0 of 45 (the plan allows 0)" in card


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hours=168", "failures is missing"),
        ("failures=1", "hours is missing"),
        ("hours=5 failures=46", "than the 45 units"),
        ("cycles=5 failures=0", "counts hours"),
        ("hours=5 failures=0 vstress=4", "model does not use it"),
        ("hours=5 failures=0 tstress=hot", "is not a temperature"),
        ("resume", "not paused"),
        ("finish", "Nothing is logged yet"),
        ("corrects=1 hours=5 failures=0", "no entry 1"),
    ],
)
def test_a_bad_entry_is_refused_and_not_logged(log, card, text, words):
    assert words in log(text)
    assert "0 of 1,000 h logged" in card


def test_a_result_that_differs_from_the_log_says_so(engineer, log):
    log("hours=1000 failures=1")
    assert "has 1 failure after 1,000 h, and this result differs" in engineer.type(
        "/alt bounds ALT-1 failures=0"
    )
    assert "differs" not in engineer.type("/alt bounds ALT-1 failures=1")


def test_the_log_of_a_design_is_fitted_with_no_file(engineer, settle):
    engineer.type(f"/alt {DESIGN}")
    engineer.wait_for("ALT-1 ·", timeout=60)
    engineer.type("/alt track ALT-1 readouts=500+1000")
    for text in ("hours=500 failures=0+1+9", "hours=1000 failures=1+4+18 pulled=2+0+0"):
        settle()
        engineer.type(f"/alt log {text}")
    settle()
    engineer.type("/alt log finish hours=2000 failures=3+11+20")
    fit = engineer.wait_for("ALT-2 ·", thread=engineer.wait_for("Shared by"), timeout=60)
    rows = "0,500,1,125\n0,500,9,150\n500,1000,1,105\n500,1000,3,125\n500,1000,9,150\n1000,,2,105\n"
    rows += "1000,2000,2,105\n1000,2000,7,125\n1000,2000,2,150\n2000,,15,105\n2000,,9,125"
    by_hand = answer(f"fit tuse=55\nStart (h),End (h),Count,Temp (C)\n{rows}").reply
    assert by_hand.headline in fit


def test_a_reminder_that_slack_lost_comes_late(slack, engineer, card):
    slack.faults.server_error("chat.postMessage")
    calls = slack.audit.call_counts["chat.postMessage"]
    slack.clock.advance(169 * HOUR)
    slack.wait_for(lambda: slack.audit.call_counts["chat.postMessage"] > calls, 10, str)
    slack.clock.advance(CLAIM_LASTS.total_seconds())
    slack.wait_for(lambda: "due since" in card, 10, str)
    assert len(reminders(engineer)) == 1


def test_withdrawing_the_plan_stops_its_test(slack, app, engineer, card, settle):
    engineer.type('/alt delete ALT-1 reason="Wrong lot"')
    settle()
    assert "withdrawn" in card
    assert due_in_hours(app, slack) == {}


def test_home_lists_a_running_test(engineer, card):
    assert "Your running tests\nALT-1" in engineer.home()
