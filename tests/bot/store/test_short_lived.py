"""Presets, claims, and data that no record uses yet."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from sqlalchemy import delete, update

from bot.store import tables
from bot.store.cache import BriefCache
from bot.store.query_queue import deadline_in
from bot.store.visible import VisibleRecords
from handlers.reply.records import DataFile
from tests.bot.store.samples import DATA, count, eventually, save


def test_presets_change_at_once_here_and_soon_on_a_replica(store, replica):
    here = VisibleRecords(store, "T1", "U1", "C1")
    assert here.presets() == replica.presets.get("T1", "C1") == {}
    here.change_presets({"tuse": "30", "mission": "10y", "cl": "90%"})
    here.change_presets({"tuse": "40", "cl": None, "unknown": None})
    assert here.presets() == {"tuse": "40", "mission": "10y"}
    assert store.presets.get("T1", "C2") == store.presets.get("T2", "C1") == {}
    eventually(lambda: replica.presets.get("T1", "C1") == here.presets())


def test_a_cached_value_is_not_loaded_again():
    cache = BriefCache(seconds=60)
    assert [cache.get("key", lambda v=value: v) for value in ("first", "second")] == ["first"] * 2


def test_a_value_read_before_a_change_is_not_cached_after_it():
    cache = BriefCache(seconds=60)
    cache.get("key", lambda: (cache.forget("key"), "stale"))
    assert cache.get("key", lambda: "fresh") == "fresh"


def test_a_claim_is_won_once_across_replicas(store, replica):
    def attempt(through):
        return through.claims.claim("T1", "Ev1", 60, deadline=deadline_in(30))

    with ThreadPoolExecutor(20) as threads:
        assert sum(threads.map(attempt, [store, replica] * 10)) == 1
    assert store.claims.claim("T2", "Ev1", 60)


def test_a_claim_is_free_again_once_released_or_expired(store):
    assert store.claims.claim("T1", "click", 60)
    assert not store.claims.release("T2", "click")
    assert store.claims.release("T1", "click")
    assert store.claims.claim("T1", "click", 0)
    assert store.claims.claim("T1", "click", 60)
    assert not store.claims.claim("T1", "click", 60)


def test_pruning_removes_only_expired_claims(store):
    store.claims.claim("T1", "old", 0)
    store.claims.claim("T1", "live", 60)
    store.claims.prune()
    assert count(store, tables.claims) == 1
    assert not store.claims.claim("T1", "live", 60)


def test_data_is_kept_once_and_only_for_its_workspace(store, replica):
    digest = store.files.put("T1", DATA)
    assert replica.files.get("T1", digest) == DATA
    assert replica.files.get("T2", digest) is None
    assert digest.startswith(hashlib.sha256(DATA.content).hexdigest())
    assert save(store, data=DATA).data_digest == digest
    assert count(store, tables.file_parts) == 1


def test_the_same_rows_under_another_name_keep_that_name(store):
    renamed = DataFile("mine.csv", DATA.content)
    digests = [store.files.put("T1", data) for data in (DATA, renamed)]
    assert [store.files.get("T1", digest) for digest in digests] == [DATA, renamed]


def test_a_half_written_file_is_never_given_out_and_a_new_put_completes_it(store):
    data = DataFile("long.csv", b"100,150\n" * 200_000)
    digest = store.files.put("T1", data)
    rest = delete(tables.file_parts).where(tables.file_parts.c.position > 0)
    store.database.write(lambda connection: connection.execute(rest))
    assert store.files.get("T1", digest) is None
    assert store.files.get("T1", store.files.put("T1", data)) == data


def test_data_that_no_record_uses_is_pruned_after_seven_days(store):
    def put(name, days_ago):
        digest = store.files.put("T1", DataFile(name, b"1"))
        then = datetime.now(UTC) - timedelta(days=days_ago)
        age = update(tables.files).filter_by(digest=digest).values(stored=then)
        store.database.write(lambda connection: connection.execute(age))
        return digest

    save(store, data=DataFile("used", b"1"))
    digests = [put("used", 400), put("recent", 6.9), put("old", 7.1)]
    store.files.prune()
    assert [bool(store.files.get("T1", digest)) for digest in digests] == [True, True, False]
