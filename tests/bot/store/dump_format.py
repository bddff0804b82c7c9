"""Keeps a sample of today's format, which every later release must open.

    python -m tests.bot.store.dump_format NAME [FILE.db]

Writes formats/NAME.sql, a dump of the SQLite file, and formats/NAME.jsonl, its export. Without a
file it makes up a small store. Give it made-up data only, and never rewrite a released pair.
"""

import math
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from bot.store.store import Store
from handlers.reply.events import Event, Withdrawal
from tests.bot.store.samples import DATA, NOON, answer, decide, save, share, track

FORMATS = Path(__file__).parent / "formats"


def make_up(store):
    claim = save(store, "Épreuve β, 50% of lot_7 <b>&", data=DATA)
    share(store, claim, message="1.0", comment="Please check")
    decide(store, claim, "changes-requested", comment="What if Ea is 0.6?")
    what_if = save(store, author="U2", parent=claim.number, saved=answer(upper=math.inf))
    share(store, what_if, thread="1.0", message="1.1")
    decide(store, what_if)
    store.records.delete("T1", save(store).number, author="U1")
    save(store, workspace="T2")
    by = {"user": "U1", "user_name": "Engineer", "at": NOON, "channel": "C1"}
    store.presets.change("T1", "C1", {"tuse": "40"}, by=Event(**by))
    track(store, claim)
    store.events.add("T1", share(store, save(store)), [Withdrawal(**by, reason="Wrong lot")])


def dump(path):
    """Triggers come before rows, so that loading the dump fills the search indexes."""
    yield "-- Made-up data, written by tests/bot/store/dump_format.py."
    with closing(sqlite3.connect(path)) as database:
        parts = database.execute(
            "SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL "
            "AND NOT (type = 'table' AND name GLOB '*_search_*') ORDER BY rowid"
        ).fetchall()
        for *_, definition in parts:
            yield " ".join(definition.split()) + ";"
        for kind, name, _ in parts:
            if kind == "table" and not name.endswith("_search"):
                columns = database.execute("SELECT name FROM pragma_table_info(?)", [name])
                quoted = ", ".join(f'quote("{column}")' for (column,) in columns)
                for values in database.execute(f"SELECT {quoted} FROM {name}"):
                    yield f"INSERT INTO {name} VALUES ({', '.join(values)});"


def export_all(store):
    return [line for key in store.workspaces.list() for line in store.workspaces.export(key)]


def main(name, path=None):
    with tempfile.TemporaryDirectory() as folder:
        with Store(f"sqlite:///{path or Path(folder, 'made-up.db')}") as store:
            if not path:
                make_up(store)
            (FORMATS / f"{name}.jsonl").write_text("".join(export_all(store)), "utf-8")
        (FORMATS / f"{name}.sql").write_text("\n".join(dump(store.location)) + "\n", "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
