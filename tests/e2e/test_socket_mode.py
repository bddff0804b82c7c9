"""The same app over a WebSocket."""

from urllib.request import urlopen

import pytest

from bot.sandbox.launch import settings_for
from bot.sandbox.slack import Slack
from bot.server.running import RunningApp
from bot.slack.manifest import manifest
from handlers.reply.errors import UserError
from tests.e2e.judge import judge
from tests.socket_slack import SocketSlack

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"


@pytest.fixture
def slack():
    with Slack(manifest("socket")) as slack:
        yield slack
        judge(slack)


@pytest.fixture
def socket(slack):
    with SocketSlack(slack) as socket:
        yield socket


@pytest.fixture
def app(slack, socket, tmp_path):
    settings = settings_for(
        slack, tmp_path / "altbot.db", slack_app_token=slack.app_token, slack_signing_secret=""
    )
    with RunningApp(settings) as app:
        socket.wait_for_connection()
        yield app


def test_commands_forms_and_events_work_and_so_do_the_probes(slack, app, engineer, settle):
    engineer.click(engineer.type(f"/alt {HEAT}"), "Edit")
    form = engineer.wait_for_modal("152×")
    form.fill("Use temperature", "cold")
    form.submit()
    assert list(form.errors) == ["Use temperature (tuse)"]
    asked = engineer.type(f"@alt {HEAT}")
    slack.resend()
    settle()
    assert len(engineer.sees(thread=asked)) == 1
    for path in ("healthz", "readyz", "metrics"):
        with urlopen(f"http://127.0.0.1:{app.port}/{path}") as response:
            assert response.status == 200


@pytest.mark.parametrize("mishap", ["drop", "ask_to_reconnect"])
def test_it_reconnects_and_answers_again(socket, engineer, mishap):
    getattr(socket, mishap)()
    socket.wait_for_connection()
    assert "152×" in engineer.type(f"/alt {HEAT}")


def test_it_leaves_a_connection_that_has_gone_silent(slack, socket, tmp_path, monkeypatch):
    monkeypatch.setattr("bot.server.socket_mode.PING_SECONDS", 0.1)
    with RunningApp(settings_for(slack, tmp_path / "altbot.db", slack_app_token=slack.app_token)):
        socket.wait_for_connection()
        with socket.connections[0].protocol_mutex:  # It can answer no ping.
            slack.wait_for(lambda: socket.connections_made > 1, 20, lambda: "it did not reconnect")


def test_a_wrong_app_token_stops_it_in_plain_words(slack, socket, tmp_path):
    with pytest.raises(UserError, match="invalid_auth"):
        RunningApp(settings_for(slack, tmp_path / "altbot.db", slack_app_token="xapp-wrong"))
