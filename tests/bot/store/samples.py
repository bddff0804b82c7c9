"""Made-up answers, and short ways to store them."""

import time
from datetime import UTC, datetime

from sqlalchemy import func, select

from bot.store.reminders import Schedule
from handlers.reply.answer import Answer, Caution, Fact, Input, NextCommand, Reply, Table, Verdict
from handlers.reply.events import Card, Level, LogEntry, ReviewRequest, Start
from handlers.reply.records import DataFile, Decision, Share

NOON = datetime(2026, 3, 1, 12, tzinfo=UTC)
DATA = DataFile("oven.csv", b"hours,temp\n100,150\n\x00\xff")


def answer(note="", headline="Acceleration factor 152×", repeat="af arrhenius ea=0.7", **results):
    reply = Reply(
        title="Acceleration factor",
        headline=headline,
        results=results or {"af": 152.4, "range": [74.0, 313.0], "law": {"name": "arrhenius"}},
        verdict=Verdict(met=True, text="Meets the target"),
        facts=(Fact("Field life", "17.4 years"),),
        tables=(Table("Sweep", ("Ea", "AF"), (("0.7", "152"),), exact=((0.1 + 0.2, None, "1"),)),),
        warnings=(Caution("high-af", "Check the failure mode."),),
        steps=(NextCommand("Plan a test", "plan af=152", opens_form=True),),
    )
    return Answer("af", repeat, reply, (Input("ea", "Ea", 0.7, "0.7", "0.7 eV"),), note)


def save(store, note="", *, workspace="T1", author="U1", saved=None, **options):
    return store.records.save(
        workspace,
        saved or answer(note),
        author=author,
        author_name="Engineer",
        channel="C0",
        **options,
    )


def share(store, record, channel="C1", *, workspace="T1", **details):
    store.reviews.add_share(workspace, record, Share("U1", NOON, channel, **details))
    return store.records.get(workspace, record.number)


def decide(store, record, verdict="approved", *, workspace="T1", comment=""):
    decision = Decision("U2", "Reviewer", NOON, "C1", verdict, comment)
    return store.reviews.add_decision(workspace, record.number, decision)


def track(store, record, *, workspace="T1"):
    """Starts its test, asks for a review and logs one readout. A reminder is due at noon."""
    by = {"user": "U1", "user_name": "Engineer", "at": NOON, "channel": "C1"}
    plan = {"outcome": "bounds af=2", "levels": (Level(45),), "readouts": (168.0,), "allowed": 0}
    added = [
        Start(**by, **plan, length_key="hours", length=1000.0),
        Card(**by, thread="1.0", message="1.2"),
        ReviewRequest(**by, reviewer="U3"),
        LogEntry(**by, length=100.0, failures=(1,), stresses={"tstress": "110"}, note="β <b>"),
    ]
    return store.events.add(workspace, record, added, Schedule({168: NOON}, '[null, "T1", false]'))


def count(store, table):
    query = select(func.count()).select_from(table)
    return store.database.read(lambda connection: connection.scalar(query))


def eventually(condition, seconds=30):
    give_up = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.02)
