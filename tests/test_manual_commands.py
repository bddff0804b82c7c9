"""The commands that the manual gives an admin are run as they stand there."""

import re
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from bot.store.oauth import cipher_of
from bot.store.store import Store
from tests.ask import answer
from tests.postgres import postgres  # noqa: F401
from tests.shared import ROOT, missing_tool

MANUAL = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
SKIP_IDS = re.search(r"```sql\n(.*?)```", MANUAL, re.DOTALL)[1]


def line(start):
    return next(text for text in MANUAL.splitlines() if text.startswith(start))


def shell(command, folder=None, **variables):
    for tool in re.findall(r"\b(?:openssl|sqlite3|pg_dump|pg_restore)\b", command):
        if not shutil.which(tool):
            missing_tool(f"{tool} is not installed")
    exports = "".join(f"{name}='{value}'; " for name, value in variables.items())
    run = subprocess.run(
        exports + command, shell=True, cwd=folder, capture_output=True, check=False
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.decode().strip()


def save(url, workspace):
    with Store(url) as store:
        who = {"author": "U1", "author_name": "", "channel": "C1"}
        return store.records.save(workspace, answer("af af=2"), **who).number


def test_every_key_that_the_manuals_command_makes_is_taken():
    command = re.search(r"Make a key: `(.*?)`", MANUAL)[1]
    keys = [shell(command) for _ in range(40)]
    assert any("+" in key for key in keys)
    cipher = cipher_of(keys)
    assert cipher.decrypt(cipher.encrypt(b"token")) == b"token"


def test_a_restored_sqlite_file_gives_no_id_again_even_in_a_newer_workspace(tmp_path):
    url = f"sqlite:///{tmp_path}/altbot.db"
    save(url, "T1")
    shell(line("(umask 077; sqlite3"), tmp_path)
    assert (save(url, "T1"), save(url, "T2")) == (2, 1)
    shell(line("rm -f altbot.db-wal"), tmp_path)
    with closing(sqlite3.connect(tmp_path / "altbot.db")) as connection:
        connection.executescript(SKIP_IDS)
    assert [save(url, team) for team in ("T1", "T2", "T2")] == [10_002, 10_001, 10_002]


@pytest.mark.xdist_group("manual")
def test_a_restored_postgresql_database_gives_no_id_again(postgres, tmp_path):  # noqa: F811
    urls = {"DATABASE_URL": postgres.new_database(), "EMPTY_DATABASE_URL": postgres.new_database()}
    save(urls["DATABASE_URL"], "T1")
    shell(line("pg_dump"), tmp_path, **urls)
    shell(line("pg_restore"), tmp_path, **urls)
    shell(f'psql "$EMPTY_DATABASE_URL" -c "{SKIP_IDS}"', **urls)
    assert [save(urls["EMPTY_DATABASE_URL"], team) for team in ("T1", "T2")] == [10_002, 10_001]
