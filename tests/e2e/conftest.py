"""The real app on a production server, with the sandbox playing Slack on loopback."""

import pytest

from bot.sandbox.launch import NOWHERE, settings_for
from bot.sandbox.slack import Slack
from bot.server.running import RunningApp
from bot.slack.manifest import manifest
from tests.e2e.judge import judge


@pytest.fixture
def slack():
    with Slack(manifest("http", NOWHERE)) as slack:
        yield slack
        judge(slack)


@pytest.fixture
def settings_changes():
    return {}


@pytest.fixture
def app(slack, tmp_path, settings_changes):
    settings = settings_for(slack, tmp_path / "altbot.db", **settings_changes)
    with RunningApp(settings, slack.clock.now) as app:
        slack.connect(f"http://127.0.0.1:{app.port}/slack/events")
        yield app
        slack.faults.clear()


@pytest.fixture
def engineer(slack, app):
    return slack.person("engineer")


@pytest.fixture
def reviewer(slack, app):
    return slack.person("reviewer")


@pytest.fixture
def settle(app):
    """Waits until the app has nothing more to say, so that a test can assert an absence."""

    def wait():
        assert app.services.background.wait(60)

    return wait
