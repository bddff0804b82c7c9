"""Workers, replicas and databases that die, hang or fill up."""

import os
import resource
import signal
import sys
import threading
from urllib.request import urlopen

import pytest

from bot.sandbox.launch import NOWHERE
from bot.sandbox.slack import Slack
from bot.slack.manifest import manifest
from tests.replica import Replica, with_token
from tests.shared import ROOT

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
OVEN = ROOT / "examples/oven.csv"

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's /proc or prlimit")


def retry_gives_the_fit(person, thread, words):
    person.click(person.wait_for(words, thread=thread, timeout=60), "Retry")
    person.wait_for("B10", thread=thread, timeout=120)


def every_id_opens(load):
    ids = [shown for _, shown in load.shown]
    assert len(set(ids)) == len(ids) > 0
    for person, shown in load.shown:
        assert f"{shown} ·" in person.type(f"/alt show {shown}", "alt")


def saving_resumes(slack, person):
    slack.wait_for(lambda: "ALT-" in person.type(f"/alt {HEAT}"), 30, lambda: "nothing is saved")


def answers_unsaved(person, times):
    for _ in range(times):
        ack = person.command(f"/alt {HEAT}")
        assert ack.error is None
        assert "152×" in ack.reply
        assert "not saved" in ack.reply


def test_when_a_worker_dies_the_person_can_retry(new_company):
    company = new_company(replicas=1)
    thread, worker = company.stalled_fit(company.replicas[0])
    assert company.reviewer.command(f"/alt {HEAT}").error is None
    company.slack.wait_for(lambda: company.slack.audit.call_counts["files.info"], 10, str)
    threading.Timer(1, os.kill, [worker, signal.SIGKILL]).start()
    retry_gives_the_fit(company.engineer, thread, "stopped unexpectedly")


@pytest.mark.slow
def test_when_a_fit_passes_its_time_limit_the_person_can_retry(new_company):
    company = new_company(altbot_job_seconds=15)
    thread, _ = company.stalled_fit(company.replicas[0])
    retry_gives_the_fit(company.engineer, thread, "its limit of 15 s")


@linux_only
@pytest.mark.slow
def test_when_a_fit_passes_its_memory_limit_the_pool_recovers(new_company):
    company = new_company(altbot_job_memory_mb=200)
    company.route(company.replicas[0])
    rows = "".join(f"{100 + i / 7:.3f},{85 + 20 * (i % 3)}\n" for i in range(900_000))
    thread = company.engineer.type(
        "@alt fit tuse=55", file=("big.csv", f"hours,temp C\n{rows}".encode())
    )
    assert "Retry" in company.engineer.wait_for("200 MB", thread=thread, timeout=120).buttons
    company.engineer.wait_for(
        "B10", thread=company.engineer.type("@alt fit tuse=55", file=OVEN), timeout=120
    )


def test_when_the_process_dies_during_a_fit_its_retry_works_on_another(new_company):
    company = new_company()
    thread, worker = company.stalled_fit(company.replicas[0])
    company.replicas[0].kill()
    os.kill(worker, signal.SIGKILL)
    company.route(company.replicas[1])
    retry_gives_the_fit(company.engineer, thread, "Working on it")


def test_on_sigterm_it_takes_no_more_work_and_finishes_its_fit(new_company):
    company = new_company(replicas=1)
    replica = company.replicas[0]
    url = replica.url
    thread, worker = company.stalled_fit(replica)
    replica.process.send_signal(signal.SIGTERM)

    def is_unready():
        try:
            urlopen(f"{url}/readyz").close()
        except OSError:
            return True
        return False

    company.slack.wait_for(is_unready, 10, lambda: "it still takes work")
    os.kill(worker, signal.SIGCONT)
    assert replica.stop() == 0
    company.engineer.wait_for("B10", thread=thread, timeout=0)


def test_when_a_replica_is_killed_under_load_every_id_that_was_shown_opens(new_company):
    company = new_company()
    with company.load() as load:
        company.replicas[0].kill()
        load.carry_on()
    assert len(load.failed) <= 8  # At most the one that each client had in flight.
    every_id_opens(load)


@pytest.mark.slow
def test_no_command_fails_in_a_rolling_restart(new_company):
    company = new_company()
    with company.load(clients=16) as load:
        for index, old in enumerate(list(company.replicas)):
            company.replicas[index] = company.start()
            company.route(old, *company.replicas)  # It stays listed, as behind a slow balancer.
            load.carry_on()
            assert old.stop() == 0
            load.carry_on()
    assert load.failed == []
    assert len(load.shown) == len(load.acks)
    every_id_opens(load)


@pytest.mark.parametrize("trouble", ["stopped", "frozen"])
def test_without_postgresql_calculations_answer_in_time_and_saving_resumes(
    new_company, postgres, trouble
):
    company = new_company()
    with getattr(postgres, trouble)():
        # The first replica has never looked this workspace's token up.
        answers_unsaved(company.engineer, times=6)
        with urlopen(f"{company.replicas[0].url}/readyz") as ready:
            assert ready.status == 200
    for replica in company.replicas:
        company.route(replica)
        saving_resumes(company.slack, company.engineer)


@pytest.mark.slow
def test_a_hung_postgresql_under_load_makes_no_ack_late(new_company, postgres):
    company = new_company()
    with company.load(clients=200) as load:
        with postgres.frozen():
            load.carry_on(600)
        saving_resumes(company.slack, company.engineer)
    assert load.failed == []


@pytest.fixture
def alone(tmp_path):
    """One workspace, and a way to start its one replica on SQLite."""
    with Slack(manifest("http", NOWHERE)) as slack:

        def start():
            replica = Replica(**with_token(slack), database_url=f"sqlite:///{tmp_path}/altbot.db")
            slack.connect(replica.events_url)
            return replica

        yield slack, start


@linux_only
def test_when_sqlite_cannot_grow_calculations_answer_and_saving_resumes(alone):
    slack, start = alone
    engineer = slack.person("engineer")
    with start() as replica:
        engineer.type(f"/alt {HEAT}")
        limits = resource.prlimit(replica.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(replica.process.pid, resource.RLIMIT_FSIZE, (1, limits[1]))
        answers_unsaved(engineer, times=3)
        resource.prlimit(replica.process.pid, resource.RLIMIT_FSIZE, limits)
        saving_resumes(slack, engineer)
        assert "152×" in engineer.type("/alt show ALT-1")


def test_after_kill_9_on_sqlite_every_id_that_was_shown_opens(alone, load_on):
    slack, start = alone
    with start() as replica, load_on(slack) as load:
        replica.kill()
    with start():
        every_id_opens(load)
