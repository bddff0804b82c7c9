"""What Slack does that is easy to forget: pasted cells, screenshots, threads and limits."""

import json
import time
import urllib.error
import urllib.request

import pytest
from sqlalchemy import text

from bot.sandbox import payloads
from bot.slack.payloads.text import as_typed
from bot.store.errors import StoreUnavailable
from tests.e2e.test_review import decide
from tests.shared import ROOT

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
OVEN = ROOT / "examples/oven.csv"
SLOW = 60
# Made up. 1.253 must not be taken for a thousand and more.
CELLS = "Hours\tStatus\tTemp\n" + "".join(
    f"{hours}\t{status}\t{celsius}\n"
    for celsius, times in ((85, (900, 1500, 2000)), (125, (1.253, 350, 600, 2000)))
    for hours, status in zip(times, "F" * (len(times) - 1) + "S", strict=True)
)
SCREENSHOT = ("oven.png", b"\x89PNG")


@pytest.fixture
def fitted(engineer, settle):
    asked = engineer.type("@alt fit tuse=55", file=OVEN)
    engineer.wait_for("ALT-1 ·", thread=asked, timeout=SLOW)
    settle()
    return asked


@pytest.fixture
def claim(engineer, reviewer, settle):
    engineer.type(f"/alt {HEAT} share")
    settle()
    return reviewer.wait_for("ALT-1")


@pytest.mark.parametrize("typed", ["@alt fit tuse=55", "@alt tuse=55"])
def test_cells_pasted_under_a_fit_are_fitted_in_place_of_its_data(engineer, fitted, typed):
    engineer.type(f"{typed}\n{CELLS}", thread=fitted)
    assert "7 units: 5 failed" in engineer.wait_for("ALT-2 ·", thread=fitted, timeout=SLOW)


def test_pasted_cells_are_read_in_a_direct_message_and_by_the_shortcut(engineer):
    engineer.type(f"tuse=55\n{CELLS}", "alt")
    assert "7 units" in engineer.wait_for("ALT-1 ·", "alt", timeout=SLOW)
    pasted = engineer.type(f"The oven log\n{CELLS}")
    engineer.shortcut("Calculate in thread", pasted)
    engineer.wait_for_modal("I have the data already").submit()
    assert "7 units" in engineer.wait_for("ALT-2 ·", thread=pasted, timeout=SLOW)


def test_pasted_cells_are_a_profiles_segments_and_replace_them_in_its_thread(engineer, settle):
    asked = engineer.type("@alt profile arrhenius ea=0.7 tstress=125\nHours\tTemp\n100\t125\n")
    engineer.wait_for("Test for 100 h", thread=asked)
    settle()
    engineer.type("@alt\nHours\tTemp\n300\t125\n", thread=asked)
    engineer.wait_for("Test for 300 h", thread=asked)


def test_pasted_cells_are_not_dropped_by_a_command_that_takes_no_rows(engineer):
    engineer.type(f"@alt {HEAT}\n{CELLS}")
    engineer.wait_for("af takes no rows")


def test_a_paste_of_a_hundred_rows_says_that_slack_may_have_cut_it(engineer):
    rows = "".join(f"{100 + n}\tF\n" for n in range(99))
    asked = engineer.type(f"@alt fit\nHours\tStatus\n{rows}")
    engineer.wait_for("I received 100 rows", thread=asked)


def test_a_screenshot_is_never_data(engineer, fitted, settle):
    engineer.type("@alt fit", thread=fitted, file=SCREENSHOT)
    engineer.wait_for("I can't read data from a picture", thread=fitted)
    settle()
    engineer.type("@alt dist=lognormal", thread=fitted, file=SCREENSHOT)
    engineer.wait_for("Compared with ALT-1", thread=fitted, timeout=SLOW)
    both = engineer.type("@alt fit tuse=55", file=[SCREENSHOT, OVEN])
    engineer.wait_for("ALT-3 ·", thread=both, timeout=SLOW)


def test_digits_that_a_phone_linked_are_kept_as_typed():
    assert as_typed("<tel:10002000|1000 2000>") == "1000 2000"


def test_a_private_answer_to_a_threads_button_stays_in_the_thread(engineer, reviewer, settle):
    asked = engineer.type(f"@alt {HEAT}")
    settle()
    reviewer.click(engineer.wait_for("ALT-1", thread=asked), "What if")
    form = reviewer.wait_for_modal()
    form.click("More options")
    form.wait_for("Where should").fill("Where should it go?", "Only to me")
    form.submit()
    assert reviewer.wait_for("ALT-2", thread=asked).ephemeral
    reviewer.click(reviewer.wait_for("ALT-2", thread=asked), "Report")
    reviewer.wait_for("direct messages", thread=asked, timeout=SLOW)
    assert reviewer.sees() == [asked]


def test_the_notice_that_stays_after_a_slash_command_has_no_retry(engineer):
    notice = engineer.type(f"/alt fit tuse=55\n{CELLS}")
    engineer.wait_for("ALT-1 ·", timeout=SLOW)
    assert (notice in engineer.sees(), notice.buttons) == (True, [])
    assert "comes as a new message" in notice


def test_many_people_typing_stay_within_the_workspaces_rate_limit(slack, app):
    people = [slack.add_person(f"Typist{number}") for number in range(6)]
    forms = [person.type("/alt af") or person.wait_for_modal() for person in people]
    started = time.monotonic()
    for digit in range(1, 9):
        for form in forms:
            form.fill("Activation energy", f"0.{digit}")
        time.sleep(0.25)
    assert app.services.background.wait(60)
    allowed = 1 + 100 * (time.monotonic() - started) / 60
    assert 6 <= slack.audit.call_counts["views.update"] <= allowed


def test_slacks_own_notice_gets_no_answer(slack, engineer, settle):
    notice = slack.world.post(engineer.channel("alt"), "USLACK", {"text": "You were added"})
    slack.world.sender.send_event(payloads.message_event(slack.world, notice))
    settle()
    assert engineer.sees("alt") == [notice]


def test_a_read_only_channel_is_explained_and_the_result_handed_back(engineer):
    engineer.channel().read_only = True
    engineer.type(f"/alt {HEAT} share")
    assert "That channel is read-only" in engineer.wait_for("152×")


def test_an_upload_that_slack_connect_blocks_goes_to_a_direct_message(slack, reviewer, claim):
    slack.faults.error("files.completeUploadExternal", "slack_connect_file_upload_sharing_blocked")
    reviewer.click(claim, "Report")
    reviewer.wait_for("shared with another organisation", timeout=SLOW)
    reviewer.wait_for("ALT-1.pdf", "alt")


@pytest.mark.parametrize("landed", [False, True])
def test_a_decision_submitted_again_after_a_stall_is_saved_once(
    app, reviewer, claim, settle, monkeypatch, landed
):
    store, add = app.services.store, app.services.store.reviews.add_decision

    def stalled(*arguments, **options):
        if landed:
            add(*arguments, **options)
        raise StoreUnavailable("The database did not answer in time.")

    def down(*_, **__):
        raise StoreUnavailable("The database did not answer in time.")

    monkeypatch.setattr(store.reviews, "add_decision", stalled)
    monkeypatch.setattr(store.claims, "release", down)
    form = decide(reviewer, claim, "Approve", "Checked")
    assert "Not saved" in form.errors["Comment"]
    settle()
    monkeypatch.undo()
    form.submit()
    settle()
    assert reviewer.modal is None
    assert claim.text.count("Approved by") == 1


def test_a_modal_whose_submission_meets_a_bug_stays_open(app, reviewer, claim, monkeypatch):
    monkeypatch.setattr(app.services.store.reviews, "add_decision", None)
    form = decide(reviewer, claim, "Approve")
    assert "went wrong on my side" in form.errors["Comment"]


def as_released(message):
    """Buttons as the first release made them, with a number and a text alone."""
    for button in message.blocks[-1]["elements"]:
        held = json.loads(button["value"])
        button["value"] = json.dumps({key: held[key] for key in held if key != "stamp"})


@pytest.mark.parametrize("edit", [lambda _: None, as_released])
def test_a_button_from_before_a_restore_does_not_act_on_the_result_that_has_its_id_now(
    app, engineer, reviewer, claim, settle, edit
):
    edit(claim)
    for table in ("records", "counters"):
        app.services.store.database.write(lambda c, t=table: c.execute(text(f"DELETE FROM {t}")))
    engineer.type("/alt af af=2 share")
    settle()
    reviewer.click(claim, "Approve")
    reviewer.wait_for("is now the id of another result")
    assert reviewer.modal is None


def test_a_button_as_the_first_release_made_it_still_approves(reviewer, claim, settle):
    as_released(claim)
    decide(reviewer, claim, "Approve")
    settle()
    assert "Approved by" in claim


@pytest.fixture
def blank_client(monkeypatch):
    for name in ("SLACK_CLIENT_ID", "SLACK_CLIENT_SECRET"):
        monkeypatch.setenv(name, "")


def test_blank_client_settings_serve_no_install_page(blank_client, app, engineer):
    with pytest.raises(urllib.error.HTTPError, match="404"):
        urllib.request.urlopen(f"http://127.0.0.1:{app.port}/slack/install")
    assert "152×" in engineer.type(f"/alt {HEAT}")
