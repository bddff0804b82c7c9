import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from bot.store import schema
from bot.store.errors import StoreRefused
from bot.store.query_queue import deadline_in
from bot.store.store import Store
from bot.store.tables import metadata
from tests.bot.store.samples import save
from tests.shared import ROOT

FROM_THE_FUTURE = "UPDATE alembic_version SET version_num = '9999'"


def start_replica(url, body):
    script = f"""
import sys
from bot.store.query_queue import deadline_in
from bot.store.store import Store
from tests.bot.store.samples import eventually, save
import alembic.command
print("ready", flush=True)
sys.stdin.readline()
store = Store(sys.argv[1], wait=30)
eventually(lambda: store.health.ok)
{body}
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", script, url], cwd=ROOT, **pipes)


def test_the_migrations_build_the_tables_that_the_code_uses(store):
    def differences(connection):
        # The full-text indexes have no SQLAlchemy form. The history tests cover them.
        options = {"include_name": lambda name, *_: "_search" not in (name or "")}
        return compare_metadata(MigrationContext.configure(connection, opts=options), metadata)

    assert store.database.read(differences, deadline_in(30)) == []


def test_file_names_give_the_revisions_in_alembics_order():
    scripts = ScriptDirectory(str(Path(schema.__file__).parent / "migrations"))
    assert [script.revision for script in scripts.walk_revisions()][::-1] == schema.REVISIONS


def test_replicas_that_start_together_all_come_up_on_one_set_of_tables(url):
    body = "print(save(store, deadline=deadline_in(30)).number)"
    replicas = [start_replica(url, body) for _ in range(3)]
    for replica in replicas:
        replica.stdout.readline()
    for replica in replicas:
        print(file=replica.stdin, flush=True)
    assert sorted(int(replica.communicate()[0]) for replica in replicas) == [1, 2, 3]


def test_every_number_given_out_opens_after_a_kill(url, store):
    with start_replica(url, "while True: print(save(store).number, flush=True)") as replica:
        print(file=replica.stdin, flush=True)
        lines = [replica.stdout.readline() for _ in range(30)]
        replica.kill()
        shown = [int(line) for line in lines[1:] + replica.stdout.readlines()]
    assert all(store.records.get("T1", number) for number in shown)


def test_a_migration_that_fails_leaves_nothing_behind(url, monkeypatch):
    upgrade_to = schema.upgrade_to

    def fail_at_the_end(connection, revision):
        upgrade_to(connection, revision)
        connection.execute(text("nonsense"))

    with monkeypatch.context() as patch:
        patch.setattr(schema, "upgrade_to", fail_at_the_end)
        with Store(url, wait=30) as broken:
            assert "nonsense" in broken.health.problem
    with Store(url, wait=30) as store:
        assert save(store).number == 1


def test_a_newer_releases_database_is_refused(url, store):
    store.database.write(lambda connection: connection.execute(text(FROM_THE_FUTURE)))
    with pytest.raises(StoreRefused, match=r"newer release.*9999.*Upgrade altbot"):
        Store(url, wait=30)


@pytest.mark.parametrize("left", ["closed", "crashed", "in another journal mode"])
def test_a_newer_releases_file_is_left_byte_for_byte(tmp_path, left):
    Store(f"sqlite:///{tmp_path}/live/a.db").close()
    folder = tmp_path / "live"
    with closing(sqlite3.connect(folder / "a.db", isolation_level=None)) as newer:
        newer.execute(FROM_THE_FUTURE)
        if left == "crashed":
            folder = shutil.copytree(folder, tmp_path / "crashed")
        elif left != "closed":
            newer.execute("PRAGMA journal_mode = DELETE")

    def contents():  # The -shm file is only an index of the log, rebuilt by any reader.
        return {f.name: f.read_bytes() for f in folder.iterdir() if not f.name.endswith("-shm")}

    before = contents()
    with pytest.raises(StoreRefused):
        Store(f"sqlite:///{folder}/a.db")
    assert contents() == before


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_DATA_HOME is Linux's")
def test_the_default_is_a_private_durable_file_in_the_users_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "odd name?#%"))
    with Store() as store, Store() as second:
        save(second)
        folder = tmp_path / "odd name?#%" / "altbot"
        assert {f.name: stat.S_IMODE(f.stat().st_mode) for f in folder.iterdir()} == dict.fromkeys(
            ["altbot.db", "altbot.db-wal", "altbot.db-shm"], 0o600
        )
        assert store.database.write(lambda c: c.scalar(text("PRAGMA synchronous"))) == 2  # FULL


@pytest.mark.parametrize(
    "setting",
    ["altbot.db", "mysql://me:hunter2@127.0.0.1/a", "sqlite://", "postgres://h:hunter2/a"],
)
def test_an_unusable_url_is_refused_without_repeating_it(setting):
    with pytest.raises(StoreRefused, match="Use sqlite:") as raised:
        Store(setting)
    assert "hunter2" not in str(raised.value)
