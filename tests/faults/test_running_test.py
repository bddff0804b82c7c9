"""A tracked test across replicas, a kill and an uninstall."""

from datetime import UTC, datetime, timedelta

from sqlalchemy import select, update

from bot.store.store import Store
from bot.store.tables import reminders

PLAN = "plan af=8 mission=8000h r=95% hours=1000"


def start(company):
    engineer = company.engineer
    engineer.type(f"/alt {PLAN}")
    engineer.type("/alt track ALT-1 readouts=168+500")
    plan = engineer.wait_for("Shared by")
    return plan, engineer.wait_for("Test of ALT-1", thread=plan)


def test_a_kill_loses_no_entry_and_doubles_no_reminder(new_company):
    company = new_company(altbot_slack_timeout_seconds=30)
    slack, engineer, long_ago = (
        company.slack,
        company.engineer,
        datetime.now(UTC) - timedelta(days=1),
    )
    plan, card = start(company)
    engineer.type("@alt log hours=100 failures=0 note=before the kill", thread=plan)
    engineer.wait_for("entry 1", thread=plan)
    with Store(company.settings["database_url"], wait=30) as store:

        def change(readout, **values):
            statement = update(reminders).filter_by(readout=readout).values(values)
            store.database.write(lambda connection: connection.execute(statement))

        def sent():
            query = select(reminders.c.readout).where(reminders.c.sent.is_not(None))
            return store.database.read(lambda connection: set(connection.scalars(query)))

        # Slack takes the first reminder, and its sender dies before it hears so.
        slack.faults.hang("chat.postMessage", 60, landed=True)
        change(168, due=long_ago)
        engineer.wait_for("at 168 h is due", "alt")
        for replica in company.replicas:
            replica.kill()
        assert sent() == set()
        change(168, claimed=long_ago)
        change(500, due=long_ago)
        company.route(company.start(), company.start())
        slack.wait_for(lambda: sent() == {168, 500}, 30, str)
    assert sorted(m.content["text"] for m in engineer.sees("alt")) == [
        "The readout of ALT-1 at 168 h is due.",
        "The readout of ALT-1 at 500 h is due.",
    ]
    engineer.type("@alt log hours=168 failures=0", thread=plan)
    engineer.wait_for("entry 2", thread=plan)
    assert "before the kill" in card


def test_removing_the_app_stops_the_reminders(company):
    start(company)
    with Store(company.settings["database_url"], wait=30) as store:
        later = datetime.now(UTC) + timedelta(days=99)
        assert len(store.reminders.due(later)) == 3
        company.slack.uninstall()
        company.slack.wait_for(lambda: not store.reminders.due(later), 10, str)
