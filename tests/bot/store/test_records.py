import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from sqlalchemy import event

from bot.store import tables
from bot.store.errors import StoreUnavailable
from bot.store.query_queue import deadline_in
from bot.store.visible import VisibleRecords
from handlers.commands import command
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from handlers.run.intake import read
from handlers.version import __version__
from tests.bot.store.samples import DATA, answer, count, decide, eventually, save, share


def test_a_record_comes_back_equal_from_another_replica(store, replica):
    began = datetime.now(UTC)
    record = save(store, "Épreuve β <b>&", parent=7, data=DATA)
    assert replica.records.get("T1", 1) == record
    assert replica.records.data("T1", record) == DATA
    assert (record.id, record.parent, record.version) == ("ALT-1", 7, __version__)
    assert began <= record.created <= datetime.now(UTC)


@pytest.mark.parametrize("name", ["af", "plan", "bounds"])
def test_real_answers_and_their_what_ifs_come_back_equal(store, name):
    for example in command(name).examples:
        record = save(store, saved=read(f"{name} {example.text}").answer())
        what_if = save(store, saved=read("note=again", latest=record).answer())
        assert [store.records.get("T1", r.number) for r in (record, what_if)] == [record, what_if]


def test_numbers_come_back_to_the_last_bit(store):
    saved = answer(a=math.inf, b=5e-324, c=np.float64(1) / 3, d=np.int64(3), e=10**30, f=None)
    assert store.records.get("T1", save(store, saved=saved).number).answer == saved


def test_text_that_databases_refuse_is_kept_in_an_answer_and_marked_elsewhere(store):
    odd = "a\0b\ud800c"
    record = store.records.save("T1", answer(odd), author="U1", author_name=odd, channel="C1")
    assert store.records.get("T1", 1) == record
    assert (record.answer.note, record.author_name) == (odd, "a\ufffdb\ufffdc")
    assert share(store, record, comment=odd).shares[0].comment == "a\ufffdb\ufffdc"
    assert store.records.data("T1", save(store, data=DataFile(odd, b""))).content == b""


def test_numbers_count_per_workspace_and_are_never_reused(store):
    assert [save(store, workspace=w).number for w in ("T1", "T2", "T1")] == [1, 1, 2]
    assert store.records.delete("T1", 2, author="U1")
    assert save(store).number == 3


def test_many_threads_on_two_replicas_each_get_their_own_number(store, replica):
    def one(i):
        workspace = f"T{i % 3}"
        through = (store, replica)[i % 2]
        return workspace, save(through, str(i), workspace=workspace, deadline=deadline_in(30))

    with ThreadPoolExecutor(100) as threads:
        saved = list(threads.map(one, range(300)))
    assert sorted(r.number for w, r in saved if w == "T0") == list(range(1, 101))
    assert all(store.records.get(workspace, r.number) == r for workspace, r in saved)


def save_in_one_batch(store, parents):
    """Holds the writer until every save has queued. Gives the futures and the commits made."""
    held, go, commits = threading.Event(), threading.Event(), []
    event.listen(store.database._writing, "commit", commits.append)
    with ThreadPoolExecutor(len(parents) + 1) as threads:
        threads.submit(store.database.write, lambda _: (held.set(), go.wait()), deadline_in(30))
        held.wait()
        saves = [threads.submit(save, store, parent=p, deadline=deadline_in(30)) for p in parents]
        eventually(lambda: store.database._writer._queue.qsize() == len(parents))
        go.set()
    return saves, len(commits) - 1


def test_saves_that_have_queued_share_one_commit(store):
    saves, commits = save_in_one_batch(store, [None] * 20)
    assert sorted(future.result().number for future in saves) == list(range(1, 21))
    assert commits == 1


def test_a_row_that_the_database_refuses_fails_alone(store):
    (first, bad, last), _ = save_in_one_batch(store, [None, 2**70, None])
    assert isinstance(bad.exception(), StoreUnavailable | OverflowError)
    assert {first.result().number, last.result().number} == {1, 2}


def test_records_are_saved_between_the_parts_of_a_25_mb_file(store):
    large = DataFile("large.xlsx", np.random.default_rng(1).bytes(25 * 2**20))
    with ThreadPoolExecutor(1) as thread:
        slow = thread.submit(save, store, data=large, deadline=deadline_in(60))
        eventually(lambda: count(store, tables.file_parts))
        assert save(store).number == 1
    assert store.records.data("T1", slow.result()) == large


def test_shares_and_decisions_are_kept_in_order_and_change_nothing_else(store):
    record = save(store)
    share(store, record, "C2", thread="1.0", message="1.5", comment="Please check")
    share(store, record, "C1")
    decide(store, record, "changes-requested", comment="Ea?")
    latest = decide(store, record, "approved")
    assert latest == store.records.get("T1", 1)
    assert [(s.channel, s.comment) for s in latest.shares] == [("C2", "Please check"), ("C1", "")]
    assert [d.verdict for d in latest.decisions] == ["changes-requested", "approved"]
    assert replace(latest, shares=(), decisions=()) == record


def test_a_threads_result_is_the_one_shared_last_and_its_parent_counts(store):
    older, newer = save(store), save(store)
    share(store, newer, message="1.0")
    assert store.reviews.latest_in_thread("T1", "C1", "1.0").number == newer.number
    share(store, older, thread="1.0", message="1.1")
    assert store.reviews.latest_in_thread("T1", "C1", "1.0").number == older.number
    for elsewhere in [("T2", "C1", "1.0"), ("T1", "C2", "1.0"), ("T1", "C1", "")]:
        assert store.reviews.latest_in_thread(*elsewhere) is None


def test_deleting_removes_reviews_and_the_data_that_nothing_else_uses(store):
    first, second = save(store, data=DATA), save(store, data=DATA)
    share(store, first)
    decide(store, first)
    assert store.records.delete("T1", 1, author="U1")
    assert count(store, tables.shares) == count(store, tables.decisions) == 0
    assert store.records.data("T1", second) == DATA
    assert store.records.delete("T1", 2, author="U1")
    assert count(store, tables.files) == count(store, tables.file_parts) == 0
    for review in (share, decide):
        with pytest.raises(UserError, match="can't find ALT-1"):
            review(store, first)


def test_a_record_opens_for_its_author_anywhere_and_for_others_where_shared(store):
    share(store, save(store), "C1")
    assert VisibleRecords(store, "T1", "U1", "C9").get(1).number == 1
    assert VisibleRecords(store, "T1", "U2", "C1").get(1).number == 1
    # C0 is where it was asked for, in private.
    for stranger in [("T1", "U2", "C0"), ("T2", "U1", "C1")]:
        with pytest.raises(UserError):
            VisibleRecords(store, *stranger).get(1)


@pytest.mark.parametrize("action", ["get", "delete"])
def test_forbidden_reads_exactly_like_absent(store, action):
    attempt = getattr(VisibleRecords(store, "T1", "U2", "C1"), action)
    with pytest.raises(UserError) as absent:
        attempt(1)
    save(store)
    with pytest.raises(UserError) as forbidden:
        attempt(1)
    assert str(forbidden.value) == str(absent.value)


def test_only_the_author_deletes(store):
    share(store, save(store))
    save(store)
    with pytest.raises(UserError, match="Only its author"):
        VisibleRecords(store, "T1", "U2", "C1").delete(1)
    with pytest.raises(UserError, match="can only be withdrawn"):
        VisibleRecords(store, "T1", "U1", "C1").delete(1)
    assert not store.records.delete("T2", 2, author="U1")
    VisibleRecords(store, "T1", "U1", "C1").delete(2)
    assert store.records.get("T1", 2) is None


def test_reviews_and_data_stay_in_their_workspace(store):
    ours, theirs = save(store, data=DATA), save(store, workspace="T2")
    share(store, ours)
    decide(store, ours)
    assert store.records.get("T2", 1) == theirs
    assert store.records.data("T2", ours) is None
    with pytest.raises(UserError):
        share(store, ours, workspace="T3")
