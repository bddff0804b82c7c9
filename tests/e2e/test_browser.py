"""The real app through the sandbox's page, in Chromium."""

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser import DESKTOP, PHONE, open_page

HEAT = "/alt af arrhenius ea=0.7 tuse=30 tstress=100"

expect.set_options(timeout=60_000)
pytestmark = pytest.mark.xdist_group("browser")


def write(page, text, box="Message"):
    page.get_by_role("textbox", name=box).fill(text)
    page.get_by_role("textbox", name=box).press("Enter")


def press(within, label):
    within.get_by_role("button", name=label, exact=True).last.click()


def switch_to(page, person):
    page.get_by_role("radio", name=person).check()


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_type_the_command_share_it_and_plan_a_test_in_the_form(slack, app, browser, viewport):
    with open_page(browser, slack.url, viewport) as page:
        messages, dialog = page.get_by_role("log", name="Messages"), page.get_by_role("dialog")
        write(page, HEAT)
        expect(messages).to_contain_text("is equivalent to 17.4 years at 30 °C")
        switch_to(page, "Reviewer")
        expect(messages).not_to_contain_text("152×")
        switch_to(page, "Engineer")
        press(messages, "Share")
        press(dialog, "Share")
        switch_to(page, "Reviewer")
        expect(messages).to_contain_text("Shared by @Engineer")

        press(messages, "Plan a test")
        dialog.get_by_role("textbox", name="Units on test").fill("45")
        dialog.get_by_label("Field life to cover").fill("10 years")
        dialog.get_by_label("Target reliability").fill("95%")
        expect(dialog).to_contain_text("Test 45 units for 574 h")  # 574.7 h × ln 0.1 / (45 ln 0.95)
        press(dialog, "More options")
        dialog.get_by_role("radio", name="Only to me").check()
        press(dialog, "Calculate")
        expect(dialog).to_be_hidden()
        expect(page.get_by_text("Test 45 units for 574 h")).to_be_attached()


def test_two_people_review_a_result_through_to_the_pdf(slack, app, browser):
    with open_page(browser, slack.url) as page:
        messages, dialog = page.get_by_role("log", name="Messages"), page.get_by_role("dialog")
        replies = page.get_by_role("log", name="Replies")
        write(page, f"{HEAT} mission=10y share")
        switch_to(page, "Reviewer")
        press(messages, "Request changes")
        dialog.get_by_label("Comment").fill("Ea may be lower")
        press(dialog, "Request changes")
        press(messages, "1 reply")
        write(page, "@alt ea=0.6 hours=2000", "Reply")
        expect(replies).to_contain_text("The target was met, and still is.")
        press(replies, "Approve")
        press(dialog, "Approve")
        expect(replies).to_contain_text("Approved by @Reviewer")
        press(replies, "Report")
        with page.expect_download(timeout=60_000) as download:
            replies.get_by_role("link", name="ALT-2.pdf").click(timeout=60_000)
        text = " ".join(each.extract_text() for each in PdfReader(download.value.path()).pages)
    assert all(words in text for words in ("74.3×", "Approved", "Reviewer", "Compared with ALT-1"))


def test_two_people_take_a_plan_through_its_test_to_an_approved_dossier(slack, app, browser):
    with open_page(browser, slack.url) as page:
        messages, dialog = page.get_by_role("log", name="Messages"), page.get_by_role("dialog")
        replies, sidebar = page.get_by_role("log", name="Replies"), page.get_by_role("navigation")
        write(page, "/alt plan af=8 mission=8000h r=95% hours=1000 project=Atlas")
        press(messages, "Start the test")
        dialog.get_by_label("Readouts").fill("168")
        press(dialog, "Confirm")
        expect(messages).to_contain_text("has started")

        press(sidebar, "+1 week")
        sidebar.get_by_role("link", name="alt", exact=True).click()
        press(messages, "Log a readout")
        dialog.get_by_label("Failures so far").fill("0")
        press(dialog, "Confirm")
        sidebar.get_by_role("link", name="reliability").click()
        press(messages, "2 replies")
        expect(replies).to_contain_text("168 of 1,000 h logged")
        press(replies, "Finish")
        dialog.get_by_label("Failures so far").fill("0")
        press(dialog, "Confirm")
        expect(replies).to_contain_text("ALT-2 ·")
        press(replies, "Request review")
        dialog.get_by_role("checkbox", name="Reviewer").check()
        press(dialog, "Request")
        expect(replies).to_contain_text("asks you to review ALT-2")

        switch_to(page, "Reviewer")
        write(page, "@alt approve the log agrees", "Reply")
        expect(replies).to_contain_text("Status: Approved")
        write(page, "@alt report project=Atlas", "Reply")
        with page.expect_download(timeout=90_000) as download:
            replies.get_by_role("link", name="dossier-Atlas.pdf").click(timeout=90_000)
        text = " ".join(each.extract_text() for each in PdfReader(download.value.path()).pages)
    assert all(words in text for words in ("Status: Approved", "the log agrees", "168 h, 0 failed"))
