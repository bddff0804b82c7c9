"""Replicas on a real PostgreSQL, serving two workspaces that were installed by OAuth."""

import os
import re
import signal
import threading
from contextlib import ExitStack

import pytest

from bot.sandbox.launch import NOWHERE
from bot.sandbox.slack import Slack
from bot.slack.manifest import manifest
from bot.store.oauth import new_key
from tests.e2e.judge import judge
from tests.postgres import postgres  # noqa: F401
from tests.replica import ForkedReplica
from tests.shared import ROOT

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
OVEN = ROOT / "examples/oven.csv"


class Company:
    def __init__(self, stack, database_url, *, replicas=2, rotating=False, **settings):
        described = manifest("oauth", NOWHERE)
        described["settings"]["token_rotation_enabled"] = rotating
        self._stack = stack
        self.slack = slack = stack.enter_context(Slack(described, installed=False))
        self.settings = {
            "slack_client_id": slack.client_id,
            "slack_client_secret": slack.client_secret,
            "slack_signing_secret": slack.signing_secret,
            "slack_api_url": slack.api_url,
            "altbot_encryption_keys": new_key(),
            "altbot_slack_timeout_seconds": 2,
            "database_url": database_url,
            "log_level": "DEBUG",
        } | settings
        self.replicas = [self.start() for _ in range(replicas)]  # Together, on an empty database.
        self.route()
        self.other = slack.add_workspace("Other")
        for workspace in (slack.workspace, self.other):
            assert self.install(workspace) == 200
        self.engineer, self.reviewer = slack.person("engineer"), slack.person("reviewer")
        self.outsider = slack.person("engineer", self.other)

    def start(self, **changes):
        return self._stack.enter_context(ForkedReplica(**self.settings | changes))

    def route(self, *replicas):
        self.slack.connect(*(replica.events_url for replica in replicas or self.replicas))

    def install(self, workspace, **options):
        first, second = self.replicas[0], self.replicas[-1]
        url = f"{first.url}/slack/install"
        return self.slack.install(url, workspace, finish_at=second.url, **options)[0]

    def stalled_fit(self, replica):
        """A fit on this replica whose worker is frozen. Gives its thread, and the worker."""
        self.route(replica)
        warm = self.engineer.type("@alt fit\nHours,Status\n900,S\n900,S")  # It starts a worker.
        self.engineer.wait_for("I read", thread=warm, timeout=120)
        (worker,) = replica.workers()
        os.kill(worker, signal.SIGSTOP)
        asked = self.engineer.type("@alt fit tuse=55", file=OVEN)
        self.engineer.wait_for("Working on it", thread=asked)
        return asked, worker

    def load(self, clients=8):
        return Load(self.slack, clients)


class Load:
    """Commands from several people for as long as its block runs, and at most 20,000."""

    def __init__(self, slack, clients):
        self.acks = []
        self._slack = slack
        self._stop = threading.Event()
        people = [slack.add_person(f"Tester{number}") for number in range(clients)]
        self._threads = [threading.Thread(target=self._run, args=[person]) for person in people]

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        self.carry_on()
        return self

    def __exit__(self, *_):
        self._stop.set()
        for thread in self._threads:
            thread.join()

    def carry_on(self, commands=100):
        goal = len(self.acks) + commands
        self._slack.wait_for(lambda: len(self.acks) >= goal, 60, lambda: "the load has stalled")

    @property
    def failed(self):
        return [ack.error for _, ack in self.acks if ack.error]

    @property
    def shown(self):
        """Each id that was shown, with who saw it."""
        found = ((person, re.search(r"ALT-\d+", ack.reply.text)) for person, ack in self.acks)
        return [(person, match[0]) for person, match in found if match]

    def _run(self, person):
        while not self._stop.wait(0.01) and len(self.acks) < 20_000:
            self.acks.append((person, person.command(f"/alt {HEAT}", "alt")))


def company_on(server, stack, **options):
    company = Company(stack, server.new_database(), **options)
    stack.callback(judge, company.slack)
    return company


@pytest.fixture
def new_company(postgres):  # noqa: F811
    with ExitStack() as stack:
        yield lambda **options: company_on(postgres, stack, **options)


@pytest.fixture(scope="module")
def shared_company(postgres):  # noqa: F811
    with ExitStack() as stack:
        yield company_on(postgres, stack)


@pytest.fixture
def company(shared_company):
    """One for a whole module, for the tests that leave its replicas as they found them."""
    yield shared_company
    shared_company.slack.faults.clear()
    shared_company.route()


@pytest.fixture
def load_on():
    return lambda slack: Load(slack, clients=8)
