"""`history` and `show` at 10,000 and 1,000,000 records, and what a save costs.

    python -m benchmarks.history [--records N] [--only sqlite|postgresql]

The records are made up. They belong to one workspace and 100 people, so each person's history
grows a hundredfold too. The peer is the same store at 10,000 records, timed in turn with it.
"""

import argparse
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from sqlalchemy import text

from bot.store.engines import database_url, open_engine
from bot.store.query_queue import deadline_in
from bot.store.rows import answer_to_json
from bot.store.search import terms
from bot.store.store import Store
from bot.store.visible import VisibleRecords
from handlers.reply.answer import Answer, Reply
from tests.bot.store.samples import answer, save, share
from tests.postgres import Postgres

SMALL = 10_000
PEOPLE = 100
REPEATS = 200
TYPICAL = answer(
    headline="1,000 h at 100 °C is equivalent to 17.4 years at 30 °C.",
    repeat="af arrhenius ea=0.7 tuse=30 tstress=100 hours=1000 units=77",
)
# Short, so that a million fit in the time allowed. The records that are read back are typical.
FILLER = Answer("af", "af arrhenius", Reply("Acceleration factor", "Lot"))

# Each filler has a lot number of its own, so the index grows in words as well as in rows.
FILL = """
WITH RECURSIVE n(i) AS
    (SELECT CAST(:first AS INTEGER) UNION ALL SELECT i + 1 FROM n WHERE i < :last)
INSERT INTO records
    (workspace, number, author, author_name, channel, version, created, terms, answer)
SELECT 'T1', i, author, '', 'C0', '0', '2026-01-01T00:00:00+00:00', terms || i, :answer
FROM n JOIN people ON person = i % :people ORDER BY i
"""
SHARE_A_TENTH = """
INSERT INTO shares (workspace, number, at, "user", channel, thread, message, comment, terms)
SELECT 'T1', number, created, author, 'C1', '', '', '', CAST(:terms AS TEXT) || number FROM records
WHERE number >= :first AND number % 10 = 0
"""


def fill(store, url, total):
    """Ten rare records first, then filler straight in SQL, then a page of typical ones."""
    for _ in range(10):
        share(
            store, save(store, saved=Answer("af", TYPICAL.repeat, TYPICAL.reply, note="tantalum"))
        )
    engine = open_engine(database_url(url))
    postgresql = engine.name == "postgresql"
    with engine.begin() as connection:

        def run(statement, **values):
            connection.execute(text(statement), values)

        run("SET statement_timeout = 0" if postgresql else "PRAGMA cache_size = -500000")
        run("CREATE TEMPORARY TABLE people (person INTEGER PRIMARY KEY, author TEXT, terms TEXT)")
        for person in range(PEOPLE):
            words = terms("T1", f"U{person}", "af arrhenius lot 0")
            run("INSERT INTO people VALUES (:p, :a, :t)", p=person, a=f"U{person}", t=words)
        run(FILL, first=11, last=total - 10, people=PEOPLE, answer=answer_to_json(FILLER))
        run(SHARE_A_TENTH, first=11, terms=terms("T1", "C1", "af arrhenius lot 0"))
        run("UPDATE counters SET last_number = :last", last=total - 10)
        if postgresql:
            run("ANALYZE")  # As autovacuum would have by now.
    engine.dispose()
    for _ in range(10):
        share(store, save(store, saved=TYPICAL, deadline=deadline_in(60)))


def questions(store, total):
    mine = VisibleRecords(store, "T1", "U1", "C1")

    def history(search="", in_channel=False, before=None):
        return lambda: len(
            mine.history(in_channel=in_channel, search=search, before=before, limit=10)
        )

    return {
        "show": (lambda: mine.get(5).number, 5),
        "history": (history(), 10),
        "history, a page halfway back": (history(before=total // 2), 10),
        "history, a common word": (history("arrhenius"), 10),
        "history, a rare word": (history("tantalum"), 10),
        "history, an absent word": (history("zeppelin"), 0),
        "history, a rare and a common word": (history("tantalum arrhenius"), 10),
        "history, an absent symbol (not indexed)": (history("%"), 0),
        "channel history": (history(in_channel=True), 10),
        "channel history, a rare word": (history("tantalum", in_channel=True), 10),
        "channel history, an absent word": (history("zeppelin", in_channel=True), 0),
    }


def median_ms(asked):
    times = [[] for _ in asked]
    for _ in range(REPEATS):
        for taken, (ask, expected) in zip(times, asked, strict=True):
            began = time.perf_counter()
            assert ask() == expected
            taken.append(time.perf_counter() - began)
    return [1000 * statistics.median(taken) for taken in times]


def saving(store, threads, each):
    """Saves a second, and this process's milliseconds of CPU for each."""

    def person(number):
        for _ in range(each):
            save(store, saved=TYPICAL, author=f"U{number}", deadline=deadline_in(60))

    began, cpu = time.perf_counter(), time.process_time()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(person, range(threads)))
    saves = threads * each
    return saves / (time.perf_counter() - began), 1000 * (time.process_time() - cpu) / saves


def measure(name, urls, large):
    sizes = (SMALL, large)
    with Store(urls[0], wait=60) as few, Store(urls[1], wait=60) as many:
        for store, url, size in zip((few, many), urls, sizes, strict=True):
            fill(store, url, size)
        print(f"\n| {name} | {SMALL:,} records | {large:,} records | Ratio |\n|---|--:|--:|--:|")
        at_few, at_many = questions(few, SMALL), questions(many, large)
        for label in at_few:
            small, big = median_ms([at_few[label], at_many[label]])
            print(f"| {label} | {small:.2f} ms | {big:.2f} ms | {big / small:.2f} |")
        for threads, each in [(1, 300), (50, 40), (200, 10)]:
            (rate, cpu), (big_rate, big_cpu) = (saving(s, threads, each) for s in (few, many))
            print(
                f"| CPU for a save, {threads} at a time | {cpu:.2f} ms ({rate:,.0f}/s) "
                f"| {big_cpu:.2f} ms ({big_rate:,.0f}/s) | {big_cpu / cpu:.2f} |"
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    options = parser.parse_args()
    with ExitStack() as stack:
        if options.only != "postgresql":
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            measure("SQLite", [f"sqlite:///{folder}/{n}.db" for n in "ab"], options.records)
        if options.only != "sqlite":
            server = stack.enter_context(Postgres(durable=True))
            measure("PostgreSQL", [server.new_database() for _ in "ab"], options.records)


if __name__ == "__main__":
    main()
