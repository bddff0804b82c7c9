"""Threads, what-ifs, sharing and decisions."""

import io

import pytest
from pypdf import PdfReader

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"


@pytest.fixture
def claim(engineer, reviewer, settle):
    engineer.type(f"/alt {HEAT} mission=10y share")
    settle()
    return reviewer.wait_for("ALT-1")


def decide(person, message, button, comment=""):
    person.click(message, button)
    form = person.wait_for_modal(button)
    form.fill("Comment", comment)
    form.submit()
    return form


def share(person, result, where, **fields):
    person.click(result, "Share")
    form = person.wait_for_modal("Share the result")
    form.fill("Where should it go?", where)
    for label, value in fields.items():
        person.wait_for_modal("Link to a message" if label == "Link" else label).fill(label, value)
    form.submit()
    return form


def test_a_mention_is_answered_in_its_thread(engineer, reviewer):
    asked = engineer.type(f"Does this hold? @alt {HEAT}")
    assert not reviewer.wait_for("152×", thread=asked).ephemeral


def test_a_direct_message_needs_no_prefix_and_takes_a_what_if(engineer, settle):
    engineer.type(HEAT, "alt")
    assert "Share" in engineer.wait_for("152×", "alt").buttons
    settle()
    engineer.type("ea=0.6", "alt")
    engineer.wait_for("Compared with ALT-1", "alt")
    settle()
    assert len(engineer.sees("alt")) == 4  # The bot's own messages got no answer.


def test_a_what_if_changes_the_threads_latest_result(reviewer, claim, settle):
    decide(reviewer, claim, "Approve")
    reviewer.type("@alt ea=0.6", thread=claim)
    first = reviewer.wait_for("Compared with ALT-1", thread=claim)
    assert "Activation energy Ea: 0.7 eV → 0.6 eV" in first
    assert "The target was met, and no longer is." in first
    assert "Approved" not in first
    settle()
    reviewer.type("@alt hours=2000", thread=claim)
    assert "ea=0.6" in reviewer.wait_for("The target was not met, and now is.", thread=claim)


def test_the_what_if_button_does_the_same_through_the_form(reviewer, claim):
    reviewer.click(claim, "What if")
    form = reviewer.wait_for_modal("152×")
    form.fill("Activation energy", "0.6")
    form.submit()
    assert not reviewer.wait_for("0.7 eV → 0.6 eV", thread=claim).ephemeral


def test_a_what_if_with_no_known_result_asks_for_the_id(engineer):
    engineer.type("@alt ea=0.6")
    assert engineer.wait_for("Give its id").ephemeral


def test_a_resent_event_gets_one_answer(slack, engineer, settle):
    asked = engineer.type(f"@alt {HEAT}")
    slack.resend()
    settle()
    assert len(engineer.sees(thread=asked)) == 1


@pytest.mark.parametrize("channel", ["reliability", "suppliers"])
def test_the_message_shortcut_posts_in_that_messages_thread(engineer, reviewer, channel):
    question = reviewer.type("What does 1,000 h prove?", channel)
    engineer.shortcut("Calculate in thread", question)
    form = engineer.wait_for_modal()
    form.fill("Calculation", "What a test proves")
    form.wait_for("Units on test").fill("Failure mechanism", "No acceleration")
    form.fill("Units on test", "10")
    form.fill("Test time", "1000")
    engineer.wait_for_modal("MTBF ≥ 4,340 h").submit()
    reviewer.wait_for("MTBF ≥ 4,340 h", thread=question)


def test_the_message_shortcut_can_post_a_recent_result(engineer, reviewer):
    engineer.type(f"/alt {HEAT}", "alt")
    question = reviewer.type("Where is the number?")
    engineer.shortcut("Calculate in thread", question)
    engineer.wait_for_modal("Post a recent result").click("ALT-1")
    engineer.wait_for_modal("Share the result").submit()
    reviewer.wait_for("152×", thread=question)


def test_share_goes_to_another_conversation_or_a_linked_thread(engineer, reviewer):
    result = engineer.type(f"/alt {HEAT}", "alt")
    share(engineer, result, "Another conversation", Conversation="general")
    reviewer.wait_for("152×", "general")
    question = reviewer.type("Evidence?")
    link = engineer.copy_link(reviewer.type("Please.", thread=question))
    assert (
        "not a link" in share(engineer, result, "A thread", Link="soon").errors["Link to a message"]
    )
    engineer.modal.fill("Link", link)
    engineer.modal.submit()
    reviewer.wait_for("152×", thread=question)


def test_a_link_to_no_message_posts_nothing(engineer, reviewer):
    link = f"https://example.slack.com/archives/{engineer.channel().id}/p1700000000000100"
    share(engineer, engineer.type(f"/alt {HEAT}"), "A thread", Link=link)
    engineer.wait_for("That message does not exist")
    assert reviewer.sees() == []


def test_sharing_twice_in_a_moment_posts_once(engineer, reviewer, settle):
    result = engineer.type(f"/alt {HEAT}")
    for _ in range(2):
        share(engineer, result, "This conversation")
    settle()
    assert len(reviewer.sees()) == 1


def test_nothing_is_posted_where_the_person_is_not_a_member(engineer, reviewer):
    secret = engineer.type("Private matters", "failure-lab")
    share(reviewer, reviewer.type(f"/alt {HEAT}"), "A thread", Link=engineer.copy_link(secret))
    assert "152×" in reviewer.wait_for("You are not in that conversation")
    assert engineer.sees(thread=secret) == []


def test_where_the_bot_cannot_post_the_person_keeps_the_result_and_comment(engineer):
    share(
        engineer,
        engineer.type(f"/alt {HEAT}"),
        "Another conversation",
        Conversation="suppliers",
        Comment="Look",
    )
    told = engineer.wait_for("/invite @alt")
    assert "Your comment: Look" in told
    assert "Share" in told.buttons


@pytest.mark.parametrize("channel", ["reliability", "suppliers"])
def test_the_message_shows_who_decided_what(engineer, reviewer, channel, settle):
    engineer.type(f"/alt {HEAT} share", channel)
    settle()
    claim = reviewer.wait_for("ALT-1", channel)
    assert decide(reviewer, claim, "Request changes").errors
    reviewer.modal.fill("Comment", "Where is Ea from?")
    reviewer.modal.submit()
    settle()
    decide(engineer, claim, "Approve")
    settle()
    assert "Changes requested by @Reviewer" in claim
    assert "Where is Ea from?" in claim
    assert "Approved by @Engineer, its author," in claim


def test_a_comment_stays_in_the_conversation_where_it_was_made(
    slack, engineer, reviewer, claim, settle
):
    engineer.type("/alt show ALT-1 share", "failure-lab")
    settle()
    decide(
        engineer, engineer.wait_for("ALT-1", "failure-lab"), "Request changes", "The lot was bad"
    )
    settle()
    assert "Changes requested" in claim
    assert "The lot was bad" not in claim
    assert "The lot was bad" not in reviewer.type("/alt show ALT-1")
    slack.faults.error("chat.postMessage", "is_archived")
    reviewer.type("/alt show ALT-1 share")
    assert "The lot was bad" not in reviewer.wait_for("archived")
    assert "The lot was bad" in engineer.type("/alt show ALT-1")


def test_the_report_holds_the_claim_the_note_and_the_decisions(engineer, reviewer, settle):
    engineer.type(f"/alt {HEAT} share note=Müller's β <b>data</b>")
    settle()
    claim = reviewer.wait_for("ALT-1")
    decide(reviewer, claim, "Approve", "Checked by hand")
    reviewer.type("@alt report ALT-1", thread=claim)
    pdf = reviewer.wait_for("ALT-1.pdf", thread=claim, timeout=60).files[0].content
    text = " ".join(
        " ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages
    )
    for words in (
        "17.4 years",
        "Müller's β <b>data</b>",
        "Checked by hand",
        "Reviewer",
        "Engineer",
        HEAT,
    ):
        assert words in text
