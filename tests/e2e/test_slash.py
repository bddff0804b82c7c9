"""The slash command, its buttons and its errors."""

import json
import time
from http.client import HTTPConnection

import pytest
from slack_sdk.signature import SignatureVerifier

from handlers import commands
from handlers.commands.help import example_text
from handlers.models.spec import MODEL_NAMES

HEAT = "/alt af arrhenius ea=0.7 tuse=30 tstress=100"
CONVERSATIONS = ["reliability", "general", "suppliers", "Reviewer", "alt"]


@pytest.mark.parametrize("channel", CONVERSATIONS)
def test_the_answer_comes_in_the_ack_for_its_asker_alone(slack, engineer, channel):
    reply = engineer.type(HEAT, channel)
    assert reply.ephemeral
    assert "1,000 h at 100 °C is equivalent to 17.4 years at 30 °C." in reply
    assert "Assumed: hours=1000 units=77 failures=0 cl=90%" in reply
    assert HEAT in reply
    assert "ALT-1" in reply
    assert reply.buttons == ["Share", "Edit", "Plan a test", "Chart", "Report"]
    assert not slack.audit.call_counts


@pytest.mark.parametrize("channel", ["reliability", "general", "suppliers"])
def test_share_posts_in_any_conversation_and_names_who(engineer, reviewer, channel):
    engineer.click(engineer.type(HEAT, channel), "Share")
    form = engineer.wait_for_modal("ALT-1")
    form.fill("Comment", "For the design review")
    form.submit()
    shared = reviewer.wait_for("Acceleration factor 152×", channel)
    assert "Shared by @Engineer" in shared
    assert "For the design review" in shared
    assert shared.buttons[:4] == ["Approve", "Request changes", "Request review", "What if"]


def test_the_word_share_posts_at_once(engineer, reviewer, settle):
    engineer.type(f"{HEAT} share", "Reviewer")
    settle()
    assert ["152×" in message for message in reviewer.sees("Engineer")] == [True]


def test_a_bare_command_welcomes_and_its_examples_run(engineer):
    welcome = engineer.type("/alt")
    for name, words in [
        ("af", "152×"),
        ("plan", "Test 30 units"),
        ("bounds", "Reliability ≥"),
        ("fit", "B10"),
    ]:
        engineer.click(welcome, f"Try {name}")
        engineer.wait_for(words, timeout=60)
    engineer.click(welcome, "Plan a test")
    assert engineer.wait_for_modal().title == "Plan a test"


def test_every_quick_example_and_help_page_fits_slack(engineer):
    texts = [f"help {topic}" for topic in ("", "models", *commands.NAMES, *MODEL_NAMES)]
    quick = [c for c in commands.all_commands() if not c.slow and not c.needs_records]
    texts += [example_text(command, example) for command in quick for example in command.examples]
    for text in texts:
        ack = engineer.command(f"/alt {text}")
        assert ack.error is None
        assert ack.reply.blocks[0]["type"] == "header", text


def test_an_error_keeps_what_was_typed_and_offers_the_form(engineer):
    typed = HEAT.replace("tstress", "tstres")
    reply = engineer.type(typed)
    assert "I don't know the key tstres. Did you mean tstress?" in reply
    assert typed in reply
    engineer.click(reply, "Open in a form")
    assert engineer.wait_for_modal("152×").value("Test temperature") == "100"


def test_a_command_past_the_limit_is_refused_and_still_offers_the_form(engineer):
    reply = engineer.type(f"{HEAT} note={'<&> ' * 1200}")
    assert "Shorten it to 4,000" in reply
    engineer.click(reply, "Open in a form")
    assert engineer.wait_for_modal().value("Activation energy") == "0.7"


def test_the_longest_command_fits_and_can_be_edited(engineer):
    segments = " ".join(f"{1000 + i}.12345h@{20 + i / 4}" for i in range(200))
    reply = engineer.type(f"/alt profile arrhenius ea=0.7 tstress=125 {segments} note={'&' * 300}")
    assert "The first" in reply
    engineer.click(reply, "Edit")
    engineer.wait_for_modal().submit()
    assert "No input changed." in engineer.wait_for("ALT-2")


def test_a_persons_text_stays_text(slack, engineer, reviewer):
    note = "<!channel> @here *bold* <https://example.org|click> https://example.org/a &amp;"
    engineer.click(engineer.type(f'{HEAT} note="{note}"'), "Share")
    form = engineer.wait_for_modal()
    form.fill("Comment", note)
    form.submit()
    shared = reviewer.wait_for("152×")
    assert shared.text.count("<!channel> @here *bold*") >= 2
    assert "Something went wrong" not in engineer.type("/alt <!everyone> @channel=1")
    engineer.type("/alt history")
    assert not slack.audit.links


def test_a_bug_gets_an_id_that_is_in_the_log(engineer, monkeypatch, caplog):
    monkeypatch.setattr("handlers.commands.af.TimeConversion.of", lambda *_: {}["secret words"])
    reply = engineer.type(HEAT)
    (logged,) = (record for record in caplog.records if hasattr(record, "error_id"))
    assert f"the id {logged.error_id}" in reply
    assert "secret words" not in reply


@pytest.mark.parametrize(
    ("secret", "age", "status"), [(None, 0, 200), ("wrong", 0, 401), (None, 600, 401)]
)
def test_only_a_fresh_good_signature_is_accepted(slack, app, secret, age, status):
    body = "command=/alt&text=help&team_id=T1&user_id=U1&channel_id=C1"
    sent = str(int(time.time()) - age)
    signature = SignatureVerifier(secret or slack.signing_secret).generate_signature(
        timestamp=sent, body=body
    )
    headers = {"X-Slack-Request-Timestamp": sent, "X-Slack-Signature": signature}
    assert request(app, "POST", "/slack/events", body, headers)[0] == status


@pytest.mark.parametrize("body", [b"{", b"\xff", b"payload=%5B%5D", b"[1]", b""])
def test_a_body_that_is_not_slacks_is_refused(app, body):
    assert request(app, "POST", "/slack/events", body)[0] in (400, 401)


def test_an_oversized_body_is_refused_unread(app):
    assert request(app, "POST", "/slack/events", b"", {"Content-Length": str(10**8)})[0] == 413


def test_the_probes_answer_and_metrics_are_not_given_through_a_proxy(app, engineer):
    engineer.type(HEAT)
    assert request(app, "GET", "/healthz")[0] == 200
    assert json.loads(request(app, "GET", "/readyz")[1]) == {"status": "ok", "store": "ok"}
    assert 'altbot_answers_total{command="af"} 1.0' in request(app, "GET", "/metrics")[1]
    assert request(app, "GET", "/metrics", None, {"X-Forwarded-For": "127.0.0.1"})[0] == 404


@pytest.mark.parametrize("settings_changes", [{"altbot_allowed_workspaces": "T0OTHER"}])
def test_a_workspace_that_is_not_allowed_is_told_so(app, engineer):
    assert "not on the list" in engineer.type(HEAT)
    assert app.services.store.workspaces.list() == ()


def request(app, method, path, body=None, headers=None):
    connection = HTTPConnection("127.0.0.1", app.port, timeout=10)
    try:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def test_a_fit_leads_with_its_answer_and_keeps_its_checks_a_button_away(engineer):
    engineer.click(engineer.type("/alt"), "Try fit")
    fit = engineer.wait_for("ALT-1 ·", timeout=60)
    assert "Characteristic life η" in fit
    assert "Common shape test" not in fit
    engineer.click(fit, "Details")
    assert "Common shape test: p = 0.2" in engineer.wait_for("Details of ALT-1")


def test_a_wide_table_is_split_into_tables_that_fit_a_phone(engineer):
    reply = engineer.type("/alt sweep arrhenius ea=0.7 ea=0.9 tuse=55 tstress=85+125 mission=10y")
    [text] = [b["text"]["text"] for b in reply.blocks if "```" in b.get("text", {}).get("text", "")]
    parts = text.split("```")[1].split("\n\n")
    assert [part.split()[:2] for part in parts] == [["ea", "tstress"]] * 2
    assert max(len(line) for part in parts for line in part.splitlines()) <= 40
