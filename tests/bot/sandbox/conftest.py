import pytest
from slack_bolt import App
from slack_sdk import WebClient

from bot.sandbox.slack import Slack
from tests.bot.sandbox import toy
from tests.browser import browser  # noqa: F401


@pytest.fixture
def slack():
    with Slack(toy.manifest()) as slack:
        yield slack


@pytest.fixture
def client(slack):
    return WebClient(slack.bot_token, base_url=slack.api_url)


@pytest.fixture
def app(slack, client):
    """A served Bolt app with no listeners. Its work is done by the time that it acks."""
    app = App(client=client, signing_secret=slack.signing_secret, process_before_response=True)
    server = toy.serve(app)
    slack.connect(f"{server.url}/slack/events")
    yield app
    server.close()


@pytest.fixture
def engineer(slack):
    return slack.person("engineer")


@pytest.fixture
def reviewer(slack):
    return slack.person("reviewer")


@pytest.fixture
def channel(engineer):
    return engineer.channel("reliability").id


@pytest.fixture
def command(app, engineer):
    """Runs a command that is acked empty, and gives what the app received."""
    app.command("/alt")(lambda ack: ack())
    return lambda channel=None: engineer.command("/alt", channel).envelope.payload
