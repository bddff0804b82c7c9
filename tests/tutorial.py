"""Plays docs/tutorial.md in the sandbox. Run it to take the manual's screenshots again."""

import re
from types import SimpleNamespace

from bot.sandbox.launch import sandbox_with_app
from tests.browser import chromium, open_page
from tests.shared import ROOT

COMMANDS = re.findall(r"```\n(.+)\n```", (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"))
WEEK = 7 * 24 * 3600
FILLED_IN = ROOT / "examples/tutorial.csv"


def play(slack, show=lambda name, person, thread=None: None):
    """`show` is called wherever the page has a picture. Gives what each step answered."""
    engineer, reviewer = slack.person("engineer"), slack.person("reviewer")
    ref, design, fit, plan, *_ = COMMANDS
    seen = SimpleNamespace(ref=engineer.type(ref))
    engineer.type(design)
    seen.design = engineer.wait_for("ALT-1 ·", timeout=60)
    show("design", engineer, seen.design)
    engineer.click(seen.design, "Data template")
    seen.template = engineer.wait_for(".csv", "alt").files[0].content

    asked = engineer.type(fit, file=FILLED_IN)
    seen.fit = engineer.wait_for("ALT-2 ·", thread=asked, timeout=60)
    engineer.wait_for(".png", thread=asked, timeout=60)
    show("fit", engineer, seen.fit)
    seen.plan = engineer.type(plan)
    thread = _run_the_test(slack, seen, show)
    *_, review, what_if, approve, report = COMMANDS

    engineer.type(review, thread=thread)
    reviewer.wait_for("asks you to review ALT-4", thread=thread)
    seen.home = reviewer.home().text
    reviewer.type(what_if, thread=thread)
    seen.what_if = reviewer.wait_for("ALT-5 ·", thread=thread)
    slack.wait_for(lambda: "ALT-5 ·" in engineer.type("/alt show ALT-5", "reliability"), 10, str)
    reviewer.type(approve, thread=thread)
    reviewer.wait_for("approved ALT-4", thread=thread)
    show("review", engineer, seen.claim)
    engineer.type(report)
    seen.pdf = engineer.wait_for("dossier-Atlas.pdf", "alt", timeout=90).files[0].content
    return seen


def _run_the_test(slack, seen, show):
    engineer = slack.person("engineer")
    track, log, finish = COMMANDS[4:7]
    engineer.type(track)
    thread = engineer.wait_for("Shared by")
    seen.card = engineer.wait_for("Test of ALT-3", thread=thread)
    engineer.wait_for("has started")
    for entry, (weeks, hours) in enumerate([(1, 168), (2, 500)], 1):
        slack.clock.advance(weeks * WEEK)
        engineer.wait_for(f"at {hours} h is due", "alt")
        engineer.type(log.replace("168", str(hours)), thread=thread)
        engineer.wait_for(f"entry {entry}", thread=thread)
    show("card", engineer, seen.card)
    slack.clock.advance(3 * WEEK)
    engineer.type(finish, thread=thread)
    seen.claim = engineer.wait_for("ALT-4 ·", thread=thread)
    reviewer = slack.person("reviewer")
    slack.wait_for(lambda: "ALT-4 ·" in reviewer.type("/alt show ALT-4"), 10, str)
    return thread


def take_screenshots():
    def screenshot(slack, name, height, link=None, title=None):
        with open_page(browser, link or slack.url, {"width": 1280, "height": height}) as page:
            page.wait_for_timeout(1000)
            if title:
                heading = page.get_by_text(title, exact=True).last
                heading.evaluate("it => { it.style.scrollMargin = '60px'; it.scrollIntoView() }")
            page.screenshot(path=ROOT / f"docs/images/{name}.png")

    def show(name, person, message):
        title = next(b["text"]["text"] for b in message.blocks if b["type"] == "header")
        link = person.copy_link(message) if message.thread_ts else None
        screenshot(slack, name, 860, link, title)

    with chromium() as browser:
        with sandbox_with_app([0]) as slack:
            slack.person("engineer").type("/alt af arrhenius ea=0.7 tuse=30 tstress=100")
            screenshot(slack, "answer", 580)
        with sandbox_with_app([0]) as slack:
            play(slack, show)


if __name__ == "__main__":
    take_screenshots()
