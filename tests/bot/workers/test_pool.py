import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from bot.workers.errors import (
    OutOfMemory,
    PersonBusy,
    PoolClosed,
    PoolFull,
    TimedOut,
    WorkerDied,
)
from bot.workers.pool import Pool
from handlers.reply.errors import Choice, Problem, UserError
from tests.bot.store.samples import eventually
from tests.bot.workers import jobs
from tests.shared import ROOT

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture
def pool():
    opened = Pool(2)
    yield opened
    opened.close(wait=0)


@pytest.fixture
def threads():
    executor = ThreadPoolExecutor(4)
    yield executor
    executor.shutdown(wait=False)


def worker_in(folder):
    eventually((folder / "pid").exists)
    return int((folder / "pid").read_text())


def gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    except OSError:
        return True


def test_jobs_run_in_another_process_that_stays_warm(pool):
    assert pool.run(divmod, 7, 2) == (3, 1)
    assert pool.run(os.getpid) == pool.run(os.getpid) != os.getpid()


def test_large_arguments_and_printing_do_not_disturb_the_result(pool):
    assert pool.run(print, "noise") is None
    assert pool.run(bytes.upper, b"a" * 30_000_000) == b"A" * 30_000_000


def test_a_question_arrives_with_its_choices_and_the_worker_lives_on(pool):
    worker = pool.run(os.getpid)
    with pytest.raises(UserError) as raised:
        pool.run(jobs.ask)
    assert raised.value.problems == (Problem("Which unit?", "time"),)
    assert raised.value.choices == (Choice("Hours", "unit=h"),)
    assert "jobs.py" in raised.value.__notes__[0]
    assert pool.run(os.getpid) == worker


def test_an_error_that_cannot_be_pickled_is_still_described(pool):
    with pytest.raises(RuntimeError, match="ValueError"):
        pool.run(jobs.raise_unpicklable)


def test_a_job_is_stopped_at_its_time_limit():
    with Pool(1, seconds=0.3) as pool, pytest.raises(TimedOut, match=r"0\.3 s"):
        pool.run(time.sleep, 60)


@linux_only
@pytest.mark.parametrize("megabytes", [300, 10**9])
def test_a_job_is_stopped_at_its_memory_limit_and_the_pool_recovers(megabytes):
    with Pool(1, memory_mb=100) as pool:
        with pytest.raises(OutOfMemory, match="100 MB"):
            pool.run(jobs.hold_memory, megabytes)
        assert pool.run(abs, -1) == 1


def test_one_workers_death_harms_no_other_job(pool, threads, tmp_path):
    other = threads.submit(pool.run, jobs.wait_for_go, tmp_path)
    worker_in(tmp_path)
    with pytest.raises(WorkerDied):
        pool.run(signal.raise_signal, signal.SIGKILL)
    assert pool.run(abs, -1) == 1
    (tmp_path / "go").touch()
    assert other.result() == "finished"


@linux_only
def test_a_worker_that_died_while_idle_costs_no_job(pool):
    worker = pool.run(os.getpid)
    os.kill(worker, signal.SIGKILL)
    os.waitid(os.P_PID, worker, os.WEXITED | os.WNOWAIT)
    assert pool.run(os.getpid) != worker


def test_many_jobs_share_no_more_workers_than_allowed(pool, threads):
    assert len(set(threads.map(lambda _: pool.run(os.getpid), range(40)))) <= 2


def test_a_flood_from_one_person_leaves_room_for_others_until_the_queue_is_full():
    pool = Pool(1, queue=2, per_person=2)
    first, _ = pool.reserve("U1"), pool.reserve("U1")
    with pytest.raises(PersonBusy):
        pool.reserve("U1")
    pool.reserve("U2")
    with pytest.raises(PoolFull):
        pool.reserve("U3")
    first.release()
    first.release()
    with pool.reserve("U1"):
        assert pool.reserved == 3
    assert pool.reserved == 2


@linux_only
def test_workers_are_niced_have_no_blas_threads_and_inherit_no_secrets(pool, monkeypatch):
    monkeypatch.setenv("SLACK_BOT_TOKEN", "made-up")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    assert pool.run(os.nice, 0) == min(19, os.nice(0) + 10)
    assert pool.run(jobs.threads_after_linear_algebra) == 2  # The job's, and the pipe's reader.
    assert pool.run(os.getenv, "SLACK_BOT_TOKEN") is None


@linux_only
def test_closing_refuses_new_work_and_finishes_what_was_reserved(pool, threads):
    with pool.reserve("U1"):
        closing = threads.submit(pool.close)
        eventually(lambda: pool._draining)
        with pytest.raises(PoolClosed):
            pool.reserve("U2")
        worker = pool.run(os.getpid)
    closing.result()
    assert gone(worker)
    with pytest.raises(PoolClosed):
        pool.run(abs, -1)


def test_closing_ends_a_job_that_outlasts_the_wait(pool, threads, tmp_path):
    job = threads.submit(pool.run, jobs.wait_for_go, tmp_path)
    worker_in(tmp_path)
    pool.close(wait=0.05)
    assert isinstance(job.exception(), WorkerDied)


def start_parent(job, folder, seconds=60):
    script = f"""
import signal, sys
from bot.workers.pool import Pool
from tests.bot.workers import jobs
for number in (signal.SIGTERM, signal.SIGINT):
    signal.signal(number, lambda *_: None)
print(Pool(1, seconds={seconds}).run(jobs.{job}, sys.argv[1]))
"""
    command = [sys.executable, "-c", script, folder]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, start_new_session=True)


def test_a_job_survives_the_signals_that_start_a_shutdown(tmp_path):
    with start_parent("wait_for_go", tmp_path) as parent:
        worker = worker_in(tmp_path)
        for number in (signal.SIGTERM, signal.SIGINT):
            os.killpg(parent.pid, number)
            os.kill(worker, number)
        (tmp_path / "go").touch()
        assert parent.communicate()[0] == b"finished\n"


@linux_only
@pytest.mark.parametrize(
    ("job", "seconds"),
    [("wait_for_go", 60), pytest.param("hold_the_interpreter", 3, marks=pytest.mark.slow)],
)
def test_no_worker_outlives_a_killed_parent(tmp_path, job, seconds):
    with start_parent(job, tmp_path, seconds) as parent:
        worker = worker_in(tmp_path)
        parent.kill()
    eventually(lambda: gone(worker))
