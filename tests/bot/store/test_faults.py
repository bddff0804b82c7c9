"""A broken database never holds a caller, and saving resumes without help."""

import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from sqlalchemy import event, text

from bot.store.errors import StoreUnavailable
from bot.store.query_queue import deadline_in
from bot.store.store import Store
from handlers.reply.records import DataFile
from tests.bot.store.samples import eventually, save

postgresql_only = pytest.mark.parametrize("new_url", ["postgresql"], indirect=True)
sqlite_only = pytest.mark.parametrize("new_url", ["sqlite"], indirect=True)


def save_when_possible(store):
    saved = []

    def attempt():
        with suppress(StoreUnavailable):
            saved.append(save(store, deadline=deadline_in(10)))
        return saved

    eventually(attempt)
    return saved[0]


@postgresql_only
def test_a_frozen_server_times_out_then_fails_fast_then_recovers(store, postgres):
    save(store)
    with postgres.frozen():
        with pytest.raises(StoreUnavailable, match="in time"):
            save(store, "told that it was not saved")
        with pytest.raises(StoreUnavailable):
            store.presets.get("T1", "C1", deadline=deadline_in(0.1))
        eventually(lambda: store.health.cannot_read)
        # With an hour to spare, these return only because they do not wait.
        with pytest.raises(StoreUnavailable):
            save(store, deadline=deadline_in(3600))
        with pytest.raises(StoreUnavailable):
            store.records.get("T1", 1, deadline=deadline_in(3600))
        assert not store.check().ok
    assert save_when_possible(store).number == 2
    assert store.records.get("T1", 2).answer.note == ""


@postgresql_only
def test_a_restart_between_two_calls_goes_unnoticed(store, postgres):
    record = save(store)
    store.records.get("T1", 1)
    postgres.stop(crash=True)
    postgres.start()
    assert store.records.get("T1", 1, deadline=deadline_in(10)) == record
    assert save(store, deadline=deadline_in(10)).number == 2


@postgresql_only
def test_a_database_that_is_down_at_start_is_migrated_when_it_comes_back(url, postgres):
    with postgres.stopped():
        store = Store(url.replace("altbot@", "altbot:hunter2@").replace("postgresql:", "postgres:"))
        assert "refused" in store.health.problem
        assert "hunter2" not in store.health.problem + store.location
        with pytest.raises(StoreUnavailable):
            save(store)
    with store:
        assert save_when_possible(store).number == 1
        assert store.check(deadline=deadline_in(10)).ok


@sqlite_only
def test_a_locked_file_can_still_be_read_and_saving_resumes(store):
    record = save(store)
    with closing(sqlite3.connect(store.location)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(StoreUnavailable):
            save(store)
        eventually(lambda: store.health.cannot_write)
        assert store.records.get("T1", 1) == record
    assert save_when_possible(store).number == 2


@sqlite_only
def test_a_full_disk_loses_nothing_and_saving_resumes(store):
    record = save(store)
    most_pages = [1]  # SQLite reports this limit as it does a full disk.

    @event.listens_for(store.database._writing, "begin")
    def limit(connection):
        connection.exec_driver_sql(f"PRAGMA max_page_count = {most_pages[0]}").all()

    with pytest.raises(StoreUnavailable, match="disk is full"):
        save(store, "x" * 50_000)
    with pytest.raises(StoreUnavailable, match="disk is full"):
        save(store, data=DataFile("large.csv", b"x" * 50_000))
    assert store.records.get("T1", 1) == record
    most_pages[0] = 10**6
    assert save_when_possible(store).number == 2


def test_a_folder_that_cannot_be_made_does_not_stop_the_start(tmp_path):
    (tmp_path / "data").touch()
    with Store(f"sqlite:///{tmp_path}/data/altbot.db") as store:
        assert str(tmp_path) in store.health.problem
        (tmp_path / "data").unlink()
        assert save_when_possible(store).number == 1


def test_one_callers_spent_deadline_fails_nobody_else(store):
    with pytest.raises(StoreUnavailable):
        save(store, deadline=deadline_in(0))
    with pytest.raises(StoreUnavailable):
        store.database.read(lambda _: time.sleep(0.3), deadline_in(0.01))
    assert save(store).number == 1
    assert store.records.get("T1", 1)


def test_an_error_never_quotes_what_was_being_stored(store):
    insert = text("INSERT INTO presets VALUES ('T1', 'C1', :key, NULL)").bindparams(key="secret")
    with pytest.raises(StoreUnavailable) as raised:
        store.database.write(lambda connection: connection.execute(insert))
    assert "secret" not in str(raised.value)


def test_closing_commits_what_has_queued(url):
    store, held = Store(url, wait=30), threading.Event()
    waiting = store.database._writer._queue.qsize

    def hold_the_writer_until_closing(_):
        held.set()
        eventually(lambda: waiting() == 2)

    with ThreadPoolExecutor(2) as threads:
        threads.submit(store.database.write, hold_the_writer_until_closing, deadline_in(30))
        held.wait()
        queued = threads.submit(save, store, deadline=deadline_in(30))
        eventually(waiting)
        store.close()
    with pytest.raises(StoreUnavailable, match="closed"):
        save(store)
    with Store(url, wait=30) as reopened:
        assert reopened.records.get("T1", 1) == queued.result()
