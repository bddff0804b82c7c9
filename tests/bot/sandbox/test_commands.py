"""Slash commands, clicks and response URLs."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from slack_sdk.webhook import WebhookClient

from bot.sandbox import event_sender
from bot.sandbox.basics import NotPossibleError
from bot.sandbox.model import MESSAGES_KEPT
from bot.sandbox.transport import HttpTransport, Response
from tests.bot.sandbox.toy import actions, button, section, table


def texts(messages):
    return [message.text for message in messages]


@pytest.mark.parametrize("where", ["reliability", "general", "suppliers", "dm"])
def test_an_ack_reaches_only_the_person_who_typed(app, engineer, reviewer, where):
    app.command("/alt")(lambda ack, command: ack(f"*Got* {command['text']}"))
    channel = engineer.channel("reviewer" if where == "dm" else where)
    reply = engineer.type("/alt af ea=0.7", channel)
    assert reply.text == "Got af ea=0.7"
    assert engineer.sees(channel) == [reply]
    assert reviewer.sees(channel) == []


def test_an_in_channel_ack_shows_everyone_the_command_too(app, engineer, reviewer):
    app.command("/alt")(lambda ack: ack("152", response_type="in_channel"))
    engineer.type("/alt af")
    assert texts(reviewer.sees()) == ["/alt af", "152"]


def test_command_text_is_escaped_only_if_the_manifest_asks(slack, app, engineer, reviewer):
    app.command("/alt")(lambda ack: ack())
    typed = "/alt a<b @reviewer"
    assert engineer.command(typed).envelope.payload["text"] == "a<b @reviewer"
    slack.world.manifest["features"]["slash_commands"][0]["should_escape"] = True
    assert engineer.command(typed).envelope.payload["text"] == f"a&lt;b <@{reviewer.id}>"


def test_a_late_ack_is_thrown_away(app, engineer, monkeypatch):
    monkeypatch.setattr(event_sender, "DEADLINE_SECONDS", 0.05)
    app.command("/alt")(lambda ack: (time.sleep(0.1), ack("152")))
    assert engineer.type("/alt").text == '/alt failed with the error "operation_timeout"'


def test_a_wrong_signing_secret_fails_the_dispatch(slack, command, engineer):
    slack.use(HttpTransport(slack.world.sender.transport.urls, "another secret"))
    ack = engineer.command("/alt")
    assert (ack.response.status, ack.error) == (401, "dispatch_failed")


def test_a_table_in_an_ack_is_a_violation(slack, app, engineer):
    app.command("/alt")(lambda ack: ack(blocks=[table(["a"])]))
    assert "invalid_blocks" in engineer.type("/alt")
    assert slack.audit.violations == [
        "ack: blocks[0] has the type table, which is not allowed here"
    ]


def test_a_thread_takes_no_slash_command(engineer):
    with pytest.raises(NotPossibleError, match="not supported in threads"):
        engineer.type("/alt", thread=engineer.type("A claim"))


def test_a_click_on_an_ephemeral_carries_no_message(app, client, engineer, channel):
    blocks = [actions(button("Share", value="ALT-1"))]
    app.action("share")(lambda ack: ack())
    parent = engineer.type("A claim")
    client.chat_postMessage(channel=channel, text="x", blocks=blocks, thread_ts=parent.ts)
    client.chat_postEphemeral(channel=channel, user=engineer.id, text="x", blocks=blocks)
    public = engineer.click(engineer.sees(thread=parent)[0], "Share").envelope.payload
    private = engineer.click(engineer.sees()[-1], "Share").envelope.payload
    assert public["message"]["thread_ts"] == public["container"]["thread_ts"] == parent.ts
    assert private["actions"][0]["value"] == "ALT-1"
    assert private["container"]["is_ephemeral"]
    assert "message" not in private


@pytest.mark.parametrize(
    ("keys", "own", "others"),
    [
        ({}, ["new"], []),
        ({"response_type": "in_channel"}, ["new"], []),
        ({"replace_original": False}, ["old\nShare", "new"], []),
        ({"response_type": "in_channel", "delete_original": True}, ["new"], ["new"]),
    ],
)
def test_a_response_overwrites_unless_told_and_never_makes_public(
    app, engineer, reviewer, keys, own, others
):
    app.command("/alt")(lambda ack: ack(blocks=[section("old"), actions(button("Share"))]))
    app.action("share")(lambda ack, respond: (ack(), respond("new", **keys)))
    engineer.click(engineer.type("/alt", "general"), "Share")
    assert texts(engineer.sees("general")) == own
    assert texts(reviewer.sees("general")) == others


def test_a_response_url_works_five_times(command):
    hook = WebhookClient(command("reviewer")["response_url"])
    assert [hook.send(text="x").body for _ in range(6)] == ["ok"] * 5 + ["used_url"]


def test_a_response_url_lasts_half_an_hour(slack, command):
    hook = WebhookClient(command()["response_url"])
    slack.clock.advance(29 * 60)
    assert hook.send(text="x").status_code == 200
    slack.clock.advance(61)
    assert hook.send(text="x").body == "expired_url"


def test_a_response_can_go_into_a_thread(command, engineer, reviewer):
    parent = engineer.type("A claim")
    answer = {"text": "152", "response_type": "in_channel", "thread_ts": parent.ts}
    WebhookClient(command()["response_url"]).send_dict(answer)
    assert texts(reviewer.sees(thread=parent)) == ["152"]


def test_only_a_message_shortcut_has_a_channel(app, engineer):
    app.shortcut("calculate")(lambda ack: ack())
    app.shortcut("answer")(lambda ack: ack())
    from_menu = engineer.shortcut("Calculate")
    from_message = engineer.shortcut("Answer here", engineer.type("A claim"))
    assert from_menu.error is from_message.error is None
    assert not {"channel", "response_url"} & set(from_menu.envelope.payload)
    assert from_message.envelope.payload["message"]["text"] == "A claim"


def test_a_flood_of_commands_is_all_answered_in_bounded_memory(slack, engineer):
    class Echo:
        def send(self, envelope):
            return Response(200, {"text": envelope.payload["text"]})

    slack.use(Echo())
    numbers = [str(number) for number in range(MESSAGES_KEPT + 500)]
    with ThreadPoolExecutor(50) as clients:
        replies = list(clients.map(lambda number: engineer.type(f"/alt {number}"), numbers))
    assert texts(replies) == numbers
    assert len({reply.ts for reply in replies}) == len(numbers)
    assert len(engineer.sees()) == MESSAGES_KEPT
