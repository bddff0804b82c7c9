"""Slack slow, failing or repeating itself, against two replicas."""

import itertools
import time

import pytest

pytestmark = pytest.mark.xdist_group("slack_trouble")

_MARKS = itertools.count(2)


def share_in_new_thread(company):
    """Gives the thread, and the words that only this result has."""
    engineer, af = company.engineer, next(_MARKS)
    thread = company.reviewer.type("Evidence?")
    engineer.shortcut("Calculate in thread", thread)
    form = engineer.wait_for_modal()
    form.fill("Failure mechanism", "I know the acceleration factor")
    form.wait_for("Acceleration factor (af)").fill("Acceleration factor (af)", str(af))
    form.submit()
    return thread, f"Acceleration factor {af}×"


def posts(company, thread):
    return [message for message in company.reviewer.sees(thread=thread) if message.from_bot]


def test_after_a_429_it_waits_as_told_and_posts_once(company):
    company.slack.faults.rate_limit("chat.postMessage", retry_after=1, times=2)
    started = time.monotonic()
    thread, words = share_in_new_thread(company)
    company.reviewer.wait_for(words, thread=thread)
    assert time.monotonic() - started >= 2
    assert len(posts(company, thread)) == 1


@pytest.mark.parametrize(("retry_after", "times"), [(0, 99), (3600, 1)])
def test_retries_are_bounded_and_the_person_keeps_the_result(company, retry_after, times):
    company.slack.faults.rate_limit("chat.postMessage", retry_after=retry_after, times=times)
    before = company.slack.audit.call_counts["chat.postMessage"]
    _, words = share_in_new_thread(company)
    assert "slow down" in company.engineer.wait_for(words)
    assert company.slack.audit.call_counts["chat.postMessage"] - before <= 4


def test_a_post_that_met_a_5xx_is_not_repeated(company):
    company.slack.faults.server_error("chat.postMessage")
    thread, words = share_in_new_thread(company)
    assert "Delivery is unconfirmed" in company.engineer.wait_for(words)
    assert posts(company, thread) == []


def test_a_post_that_hung_and_landed_is_not_repeated_and_holds_nobody_up(company):
    company.slack.faults.hang("chat.postMessage", 30, landed=True)
    thread, words = share_in_new_thread(company)
    landed = company.reviewer.wait_for(words, thread=thread)
    assert company.outsider.command("/alt af af=1").error is None
    assert "Delivery is unconfirmed" in company.engineer.wait_for(words)
    assert posts(company, thread) == [landed]
    company.reviewer.click(landed, "Approve")
    company.reviewer.wait_for_modal("Approve").close()


def test_a_call_that_is_safe_to_repeat_is_retried_after_a_5xx(company):
    company.slack.faults.server_error("views.publish", times=2)
    assert "Your recent results" in company.engineer.home()


def test_hung_calls_do_not_block_other_peoples_acks_or_forms(company):
    company.slack.faults.hang("chat.postMessage", 30, times=12)
    for _ in range(12):
        company.outsider.type("@alt af af=1")
    assert company.reviewer.command("/alt plan").error is None
    company.reviewer.wait_for_modal("What to find").close()


def test_an_event_that_reaches_both_replicas_gets_one_answer(company):
    asked = company.engineer.type("@alt af af=1")
    event = company.slack.last_event
    for replica in company.replicas * 2:
        company.slack.resend(event, to=replica.events_url)
    company.engineer.wait_for("Acceleration factor", thread=asked)
    later = company.engineer.type("@alt af af=1")
    company.engineer.wait_for("Acceleration factor", thread=later)
    assert len(posts(company, asked)) == 1


def test_a_flood_of_heavy_work_is_refused_at_once_and_others_are_served(company):
    company.route(company.replicas[0])
    flooder = company.slack.add_person("Flooder")
    heavy = "/alt design arrhenius ea=0.7 beta=2 tuse=50 tmax=120 units=300 hours=4000 pfail=0.1%"
    acks = [flooder.command(f"{heavy} runs=2000", "alt") for _ in range(20)]
    assert [ack.error for ack in acks] == [None] * 20
    assert sum("still working on your earlier requests" in ack.reply for ack in acks) >= 10
    assert "Working on it" in company.outsider.type(heavy, "alt")
    company.outsider.wait_for("B10", "alt", timeout=120)
