"""Asking for a review, a result's one status, withdrawing, and the dossier."""

import io
import json
import re

import pytest
from pypdf import PdfReader

from bot.sandbox.interactions import press
from bot.sandbox.screen import find_control
from tests.e2e.test_review import decide
from tests.shared import ROOT

CLAIM = "bounds arrhenius ea=0.7 tuse=55 tstress=125 units=77 hours=2000 mission=10y r=95%"
PLAN = "plan arrhenius ea=0.7 tuse=55 tstress=125 units=77 mission=10y r=95%"


@pytest.fixture
def claim(engineer, reviewer, settle):
    engineer.type(f"/alt {CLAIM} project=Atlas lot=2431 share")
    settle()
    return reviewer.wait_for("ALT-1 ·")


@pytest.fixture
def say(claim, settle):
    def in_its_thread(person, text):
        person.type(f"@alt {text}", thread=claim)
        settle()
        return (person.sees(thread=claim) or [None])[-1]

    return in_its_thread


def pdf_of(person, command, name):
    person.type(f"/alt {command}")
    return PdfReader(io.BytesIO(person.wait_for(name, "alt", timeout=90).files[0].content))


def text_of(pdf):
    return " ".join(" ".join(page.extract_text().split()) for page in pdf.pages)


def exported(app):
    workspaces = app.services.store.workspaces
    return [json.loads(line) for line in workspaces.export(workspaces.list()[0])]


def test_a_reviewer_is_told_and_home_lists_it_until_they_decide(engineer, reviewer, claim, say):
    assert "@Reviewer: @Engineer asks you to review ALT-1" in say(engineer, "review @Reviewer")
    assert "Status: In review · waiting for @Reviewer" in claim
    assert "Waiting for your review\nALT-1" in reviewer.home()
    assert "You are waiting for\nALT-1" in engineer.home()
    say(reviewer, 'approve fine, "Ea=0.7" holds')
    assert "Status: Approved" in claim
    assert 'fine, "Ea=0.7" holds' in claim
    assert "aiting" not in reviewer.home().text + engineer.home().text


def test_the_button_asks_only_members_other_than_the_author(slack, engineer, claim, settle):
    outsider = slack.add_person("Outsider")
    outsider.channel().members.remove(outsider.id)
    engineer.click(claim, "Request review")
    form = engineer.wait_for_modal("Reviewers")
    for name, words in (("Outsider", "not in this conversation"), ("Engineer", "would not count")):
        form.fill("Reviewers", [name])
        form.submit()
        assert words in form.errors["Reviewers"]
    form.fill("Reviewers", ["Reviewer"])
    form.submit()
    settle()
    assert "waiting for @Reviewer" in claim


def test_only_a_member_decides(slack, reviewer, claim, settle):
    reviewer.channel().members.remove(reviewer.id)  # A public channel can still be read.
    press(slack.world, reviewer.user, claim, *find_control(claim.blocks, "Approve"))
    settle()
    assert reviewer.modal is None


def test_an_authors_own_approval_is_marked_everywhere_and_never_counts(app, engineer, claim, say):
    say(engineer, "approve")
    status = "Not reviewed (the author's own approval does not count)"
    history, pdf = engineer.type("/alt history"), pdf_of(engineer, "report ALT-1", "ALT-1.pdf")
    for surface in (claim, history, engineer.home(), text_of(pdf)):
        assert status in surface
    [line] = exported(app)
    assert (line["status"], line["decisions"][0]["by_author"]) == ("not-reviewed", True)


def test_an_open_objection_outranks_the_target(engineer, reviewer, claim, say):
    say(reviewer, "request changes ea=0.7 has no source")
    assert "Status: Changes requested" in claim
    assert "✅" not in claim
    text = text_of(pdf_of(engineer, "report ALT-1", "ALT-1.pdf"))
    assert "Status: Changes requested" in text
    assert "Target met" not in text


@pytest.mark.parametrize("text", ["I would not approve", "approve? not yet", "request changes"])
def test_other_words_decide_nothing(app, reviewer, say, text):
    say(reviewer, text)
    assert exported(app)[0]["decisions"] == []


def test_among_several_results_a_bare_approval_asks_which(app, reviewer, claim, say, settle):
    say(reviewer, "ea=0.6")
    question = say(reviewer, "approve as it stands")
    assert "can't tell which result" in question
    reviewer.click(question, "Run number 2")
    settle()
    assert [line["status"] for line in exported(app)] == ["approved", "not-reviewed"]
    assert "as it stands" in claim


def test_deleting_a_shared_result_withdraws_it(app, engineer, reviewer, claim, say, settle):
    decide(reviewer, claim, "Request changes", "Wrong Ea")
    assert "Only its author" in reviewer.type("/alt delete ALT-1")
    engineer.click(engineer.type("/alt delete ALT-1"), "Withdraw")
    form = engineer.wait_for_modal("Reason")
    assert exported(app)[0]["status"] == "changes-requested"
    form.fill("Reason", "<!channel> wrong lot")
    form.submit()
    settle()
    for words in ("Status: Withdrawn by @Engineer", "Reason: <!channel> wrong lot", "Wrong Ea"):
        assert words in claim
    assert claim.buttons == ["Report"]
    assert "was withdrawn" in say(reviewer, "approve ALT-1")
    assert "which was withdrawn" in engineer.type("/alt bounds ALT-1 hours=3000")
    assert app.services.store.workspaces.purge(exported(app)[0]["workspace"]) == 2


def test_a_result_in_ones_own_conversation_with_the_bot_is_deleted(engineer, settle):
    engineer.type(CLAIM, "alt")
    settle()
    assert "Deleted ALT-1" in engineer.type("/alt delete ALT-1")


def test_a_change_of_presets_is_announced_and_kept(engineer, reviewer, settle):
    for value in (40, 40, 45):
        engineer.type(f"/alt preset tuse={value}")
        settle()
    assert [m.content["text"].partition(" ")[2] for m in reviewer.sees()] == [
        "changed the presets here: tuse=40 (was not set).",
        "changed the presets here: tuse=45 (was 40).",
    ]
    assert re.search(
        r"engineer +tuse=45.*engineer +tuse=40", reviewer.type("/alt preset").text, re.DOTALL
    )


def test_a_plans_pdf_says_that_it_is_one_and_show_repeats_its_digest(slack, engineer):
    engineer.type(f'/alt {PLAN} project="Atlas 2" part=7805A')
    text = text_of(pdf_of(engineer, "report ALT-1", "ALT-1.pdf"))
    assert text.startswith("TEST PLAN")
    for words in (
        "would show 95% reliability",
        "Project Atlas 2",
        "Part 7805A",
        "Workspace Sandbox",
    ):
        assert words in text
    assert "list of" not in text
    assert "_" not in text
    [digest] = re.findall(r"Digest ([0-9a-f]{64})", text)
    assert f"Digest: {digest}" in engineer.type("/alt show ALT-1")


def test_history_filters_by_the_whole_name_of_a_project(engineer):
    for project in ("Atlas", "Atlas2", "atlas", "Borealis note=Atlas"):
        engineer.type(f"/alt af af=2 project={project}")
    assert engineer.type("/alt history project=Atlas").buttons == ["ALT-3", "ALT-1"]


def test_a_dossier_holds_the_chain_and_the_data_that_the_asker_may_see(engineer, reviewer, settle):
    engineer.type("@alt fit tuse=55 project=Atlas", file=ROOT / "examples/oven.csv")
    settle()
    engineer.type("/alt plan ALT-1 mission=2y r=90% tstress=125 units=45 note=secret")
    engineer.type("/alt bounds ALT-2 failures=0 share note=open")
    settle()
    own = pdf_of(engineer, "report project=atlas", "dossier-atlas.pdf")
    assert "secret" in text_of(own)
    assert own.attachments["ALT-1-oven.csv"] == [(ROOT / "examples/oven.csv").read_bytes()]
    theirs = text_of(pdf_of(reviewer, "report project=Atlas", "dossier-Atlas.pdf"))
    assert "secret" not in theirs
    assert "ALT-2: deleted, or not shared in this conversation" in theirs
    asked = engineer.type("@alt report project=Atlas")
    posted = reviewer.wait_for("dossier", thread=asked, timeout=90).files[0].content
    assert "secret" not in text_of(PdfReader(io.BytesIO(posted)))
    assert "No result" in reviewer.type("/alt report project=Atlas", "general")
