"""The real app on a production server, with the sandbox playing Slack on loopback."""

import pickle
import shutil

import pytest

from bot.documents.jobs import pictures_of
from bot.sandbox.launch import NOWHERE, settings_for
from bot.sandbox.slack import Slack
from bot.server.running import RunningApp
from bot.slack.manifest import manifest
from bot.store.store import Store
from bot.workers.pool import Pool
from tests.browser import browser  # noqa: F401
from tests.e2e.judge import judge


class SharedPool(Pool):
    """Outlives each app, since a new worker takes longer to start than most tests take."""

    def __init__(self):
        super().__init__()
        self._drawn = {}

    def run(self, function, *arguments):
        """Many tests fit the same example, whose charts are then drawn only once."""
        if function is not pictures_of:
            return super().run(function, *arguments)
        return [self._picture_of(chart) for chart in arguments[0]]

    def _picture_of(self, chart):
        if (key := pickle.dumps(chart)) not in self._drawn:
            (self._drawn[key],) = super().run(pictures_of, [chart])
        return self._drawn[key]

    def close(self, wait=None):
        pass


@pytest.fixture(scope="session")
def shared_pool():
    pool = SharedPool()
    yield pool
    Pool.close(pool, wait=0)


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    """Migrated once, for each app to start from a copy."""
    path = tmp_path_factory.mktemp("empty") / "altbot.db"
    with Store(f"sqlite:///{path}", wait=30):
        return path


@pytest.fixture
def slack():
    with Slack(manifest("http", NOWHERE)) as slack:
        yield slack
        judge(slack)


@pytest.fixture
def settings_changes():
    return {}


@pytest.fixture
def app(slack, tmp_path, settings_changes, shared_pool, empty_database, monkeypatch):
    monkeypatch.setattr("bot.server.running.Pool", lambda *_, **__: shared_pool)
    database = shutil.copy(empty_database, tmp_path / "altbot.db")
    settings = settings_for(slack, database, **settings_changes)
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
