"""Saved results, presets and the Home tab, and answering while the store is locked."""

import sqlite3
from contextlib import closing

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
HIDDEN = "I can't find ALT-1 here"


def test_a_record_opens_for_its_author_and_where_it_was_shared(engineer, reviewer, settle):
    engineer.type(f"/alt {HEAT} hours=5 units=5")
    for text in ("show ALT-1", "report ALT-1", "bounds ALT-1", "ALT-1 ea=0.6", "delete ALT-1"):
        assert HIDDEN in reviewer.type(f"/alt {text}")
    assert "152×" in engineer.type("/alt show alt-1", "general")
    engineer.type("/alt show ALT-1 share", "suppliers")
    settle()
    assert "152×" in reviewer.type("/alt show ALT-1", "suppliers")
    assert "From ALT-1" in reviewer.type("/alt bounds ALT-1 failures=1", "suppliers")
    assert HIDDEN in reviewer.type("/alt show ALT-1")


def test_only_its_author_deletes_a_record_and_its_id_is_not_used_again(engineer, reviewer, settle):
    engineer.type(f"/alt {HEAT} share")
    settle()
    assert "Only its author" in reviewer.type("/alt delete ALT-1")
    assert "ALT-2" in engineer.type(f"/alt {HEAT}")
    assert "Deleted ALT-2" in engineer.type("/alt delete ALT-2")
    assert "I can't find ALT-2 here" in engineer.type("/alt show ALT-2")
    assert "ALT-3" in engineer.type(f"/alt {HEAT}")


def test_history_searches_and_pages(engineer, reviewer, settle):
    for number in range(1, 11):
        engineer.type(f"/alt af af={number} note=lot{number % 2}{' units=1 share' * (number == 3)}")
    settle()
    first = engineer.type("/alt history")
    assert first.buttons == [*(f"ALT-{n}" for n in range(10, 2, -1)), "Older"]
    engineer.click(first, "Older")
    settle()
    assert engineer.sees()[-1].buttons == ["ALT-2", "ALT-1"]
    assert engineer.type("/alt history LOT1").buttons == [f"ALT-{n}" for n in (9, 7, 5, 3, 1)]
    assert "There are none." in reviewer.type("/alt history")
    assert reviewer.type("/alt history channel").buttons == ["ALT-3"]


def test_a_mention_shows_nobody_else_a_private_history_or_report(engineer, reviewer, settle):
    engineer.type(f"/alt {HEAT}", "alt")
    asked = [engineer.type("@alt history"), engineer.type("@alt report ALT-1")]
    engineer.wait_for("ALT-1.pdf", "alt", timeout=60)
    settle()
    assert engineer.wait_for("Your results").ephemeral
    assert [reviewer.sees(thread=message) for message in asked] == [[], []]


def test_presets_belong_to_a_channel(engineer, reviewer):
    assert "tuse=30" in engineer.type("/alt preset tuse=30 mission=10y rhuse=60")
    lacking = "/alt af arrhenius ea=0.7 tstress=100"
    reply = reviewer.type(lacking)
    assert "From this channel's presets: tuse=30 mission=10y." in reply
    assert f"{lacking} mission=10y tuse=30" in reply
    assert "tuse is missing" in reviewer.type(lacking, "general")
    assert "Removed: mission=10y" in engineer.type("/alt preset clear mission")
    assert "mission=10y" not in reviewer.type(lacking)
    assert "No presets here" in engineer.type("/alt preset clear")
    assert "tuse is missing" in reviewer.type(lacking)


def test_a_bad_preset_changes_nothing(engineer):
    reply = engineer.type("/alt preset mission=10y tuse=warm tstres=5 af=3")
    assert all(
        words in reply
        for words in ("tuse=warm is not", "Did you mean tstress?", "af can't be preset")
    )
    assert "No presets here" in engineer.type("/alt preset")


def test_the_home_tab_lists_recent_results_and_opens_forms(engineer):
    engineer.type(f"/alt {HEAT}")
    home = engineer.home()
    home.click("Show ALT-1")
    engineer.wait_for("152×", "alt")
    home.click("Plan a test")
    assert engineer.wait_for_modal().title == "Plan a test"


def test_with_the_store_locked_an_answer_comes_unsaved_and_its_buttons_work(
    slack, app, engineer, reviewer, tmp_path
):
    with closing(sqlite3.connect(tmp_path / "altbot.db")) as other:
        other.execute("BEGIN EXCLUSIVE")
        ack = engineer.command(f"/alt {HEAT}")
        assert ack.error is None
        assert "not saved" in ack.reply
        assert "ALT-" not in ack.reply
        engineer.click(ack.reply, "Share")
        engineer.wait_for_modal().submit()
        assert "Approve" not in reviewer.wait_for("152×").buttons
    slack.wait_for(lambda: app.services.store.health.ok, 10, lambda: "the store is still down")
    assert "ALT-" in engineer.type(f"/alt {HEAT}")


def test_with_no_store_the_answer_says_that_presets_could_not_be_read(app, engineer):
    app.services.store.close()
    reply = engineer.type(f"/alt {HEAT}")
    assert all(words in reply for words in ("152×", "not saved", "presets could not be read"))
    assert "can't reach the saved results" in engineer.type("/alt show ALT-1")
