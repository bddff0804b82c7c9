"""Events, reminders, the short export and the import."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from bot.store.engines import database_url
from bot.store.errors import StoreRefused
from bot.store.importing import import_file
from bot.store.reminders import CLAIM_LASTS, Schedule
from bot.store.store import Store
from handlers.reply.errors import UserError
from tests.bot.store.dump_format import FORMATS, export_all, make_up
from tests.bot.store.samples import DATA, NOON, save, track
from tests.bot.store.test_formats import as_it_was, load


def test_of_two_replicas_one_claims_a_reminder_until_its_claim_lapses(store, replica):
    track(store, save(store))
    [due] = store.reminders.due(NOON)
    with ThreadPoolExecutor() as threads:
        won = threads.map(lambda each: each.reminders.claim(due, NOON), [store, replica] * 4)
    assert sum(won) == 1
    assert replica.reminders.due(NOON) == []
    assert [each.claimed for each in replica.reminders.due(NOON + CLAIM_LASTS)] == [NOON]


def test_a_new_schedule_does_not_send_a_reminder_again(store):
    record = track(store, save(store))
    store.reminders.close(store.reminders.due(NOON)[0], NOON)
    store.events.add("T1", record, [], Schedule({168: NOON, 500: NOON}, "[]"))
    assert [each.readout for each in store.reminders.due(NOON)] == [500]


def test_an_entry_written_beside_another_is_refused(store):
    stale = save(store)
    track(store, stale)
    with pytest.raises(UserError, match="changed just now"):
        track(store, stale)


def test_the_short_export_holds_each_file_once(store):
    for _ in range(2):
        save(store, data=DATA)
    whole, short = (
        [json.loads(line)["data"] for line in store.workspaces.export("T1", files_once=once)]
        for once in (False, True)
    )
    assert whole[0] == whole[1] == short[0]
    assert short[1] == {"name": "oven.csv", "sha256": DATA.digest}


def test_an_import_keeps_ids_decisions_presets_and_running_tests(tmp_path, url):
    with Store(f"sqlite:///{tmp_path}/old.db", wait=30) as old:
        make_up(old)
        import_file(tmp_path / "old.db", database_url(url))
        with Store(url, wait=30) as new:
            assert export_all(new) == export_all(old)
            assert new.presets.get("T1", "C1") == {"tuse": "40"}
            assert new.presets.changes("T1", "C1", 5) == old.presets.changes("T1", "C1", 5) != []
            assert new.reminders.due(NOON) == old.reminders.due(NOON) != []
            assert [r.id for r in new.records.history("T1", "U1", search="lot_7")] == ["ALT-1"]
            assert save(new).number == save(old).number
    with pytest.raises(StoreRefused, match="is in use"):
        import_file(tmp_path / "old.db", database_url(url))


def test_the_first_format_is_imported_and_its_file_left_as_it_was(tmp_path, url):
    path, dump = tmp_path / "old.db", FORMATS / "0001-tutorial.sql"
    with load(dump, path):
        pass
    before = path.read_bytes()
    import_file(path, database_url(url))
    expected = list(map(json.loads, dump.with_suffix(".jsonl").read_text("utf-8").splitlines()))
    with Store(url, wait=30) as new:
        assert as_it_was(list(map(json.loads, export_all(new))), expected) == expected
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", ["0001-small.jsonl", "absent.db"])
def test_what_is_no_store_is_refused(tmp_path, name):
    with pytest.raises(StoreRefused, match="Give the path of altbot"):
        import_file(FORMATS / name, database_url(f"sqlite:///{tmp_path}/new.db"))
