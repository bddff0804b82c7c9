import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from slack_sdk.oauth.installation_store import Installation
from sqlalchemy import select

from bot.store import tables
from bot.store.database import Health
from bot.store.errors import StoreRefused, StoreUnavailable
from bot.store.oauth import Installations, OAuthStates, new_key
from tests.bot.store.samples import eventually

KEY = new_key()
DOWN = Health("down", "down")


def installation(token="xoxb-made-up", team_id="T1", **details):
    return Installation(
        app_id="A1",
        team_id=team_id,
        user_id="U1",
        user_token="xoxp-made-up",
        bot_token=token,
        bot_id="B1",
        bot_user_id="UB",
        bot_scopes="commands,chat:write",
        **details,
    )


def expiring(seconds, token="xoxb-old"):
    expires = int(time.time() + seconds)
    return installation(token, bot_refresh_token=f"xoxe-{token}", bot_token_expires_at=expires)


def find(installations, team_id="T1", enterprise_id=None, **options):
    return installations.find_bot(enterprise_id=enterprise_id, team_id=team_id, **options)


def test_an_install_is_found_at_once_on_another_replica_and_stored_encrypted(store, replica):
    there, installed = Installations(replica, [KEY]), installation()
    assert find(there) is None
    Installations(store, [KEY]).save(installed)
    assert vars(find(there)) == vars(installed.to_bot())
    assert find(there, "T2") is None
    rows = store.database.read(lambda c: c.execute(select(tables.installations)).all())
    assert len(rows) == 1
    assert "xox" not in rows[0].sealed


def test_an_organisations_install_is_found_by_its_id_and_a_workspaces_by_its_own(store):
    installations = Installations(store, [KEY])
    installations.save(installation("org", None, enterprise_id="E1", is_enterprise_install=True))
    installations.save(installation("team", "T1", enterprise_id="E1"))
    assert find(installations, "T7", "E1", is_enterprise_install=True).bot_token == "org"
    assert find(installations, "T1", "E1").bot_token == "team"
    assert (
        find(installations, "T1", "E2").bot_token == find(installations, "T1").bot_token == "team"
    )
    assert find(installations, "T2", "E1") is None
    installations.delete_all(enterprise_id="E1", team_id=None)
    assert find(installations, "T7", "E1", is_enterprise_install=True) is None
    assert find(installations, "T1", "E1").bot_token == "team"


def test_an_uninstall_reaches_every_replica_and_a_users_revocation_changes_nothing(store, replica):
    here, there = Installations(store, [KEY]), Installations(replica, [KEY], cache_seconds=0.1)
    here.save(installation())
    here.delete_installation(enterprise_id=None, team_id="T1", user_id="U1")
    assert find(there)
    here.delete_all(enterprise_id=None, team_id="T1")
    assert find(here) is None
    eventually(lambda: find(there) is None)


def test_requests_do_not_read_the_store(store, monkeypatch):
    installations = Installations(store, [KEY])
    installations.save(installation())
    monkeypatch.setattr(store.database, "read", lambda *_: pytest.fail("it read the store"))
    assert find(installations).bot_token == "xoxb-made-up"


def test_the_last_token_seen_serves_while_the_store_is_down(store):
    installations = Installations(store, [KEY], cache_seconds=0)
    installations.save(expiring(600))
    store.database.health = DOWN
    bot = find(installations)
    assert (bot.bot_token, bot.bot_refresh_token) == ("xoxb-old", None)
    with pytest.raises(StoreUnavailable):
        find(installations, "T2")


def test_one_request_among_all_replicas_gets_the_refresh_token(store, replica):
    here, there = Installations(store, [KEY]), Installations(replica, [KEY])
    here.save(expiring(600))
    with ThreadPoolExecutor(6) as threads:
        bots = list(threads.map(find, [here, there] * 3))
    assert [bot.bot_token for bot in bots] == ["xoxb-old"] * 6
    assert sum(bot.bot_refresh_token is not None for bot in bots) == 1
    here.save_bot(expiring(43_200, "xoxb-new").to_bot())
    assert find(there).bot_token == "xoxb-new"


def test_a_request_with_an_expired_token_waits_for_the_one_that_renews_it(store, replica):
    here, there = Installations(store, [KEY]), Installations(replica, [KEY])
    here.save(expiring(-60))
    assert find(here).bot_refresh_token
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(find, there)
        time.sleep(0.1)
        here.save_bot(expiring(43_200, "xoxb-new").to_bot())
    assert waiting.result().bot_token == "xoxb-new"


def test_a_token_renewed_as_the_store_goes_down_is_saved_when_it_returns(store, replica):
    installations = Installations(store, [KEY])
    installations.save(expiring(600))
    store.database.health = DOWN
    installations.save_bot(expiring(43_200, "xoxb-new").to_bot())
    assert find(installations).bot_token == "xoxb-new"
    store.database.health = Health()
    find(installations)
    assert find(Installations(replica, [KEY])).bot_refresh_token == "xoxe-xoxb-new"


def test_after_key_rotation_the_new_key_alone_opens_everything(store):
    new = new_key()
    for team in ("T1", "T2"):
        Installations(store, [KEY]).save(installation(team, team))
    with pytest.raises(StoreRefused, match="No key in ALTBOT_ENCRYPTION_KEYS"):
        find(Installations(store, [new]))
    assert Installations(store, [new, KEY]).reencrypt() == 2
    assert find(Installations(store, [new]), "T2").bot_token == "T2"
    assert Installations(store, [new]).verify() == 2
    with pytest.raises(StoreRefused):
        Installations(store, [KEY]).verify()


@pytest.mark.parametrize("keys", [[], ["hunter2"], [KEY, "é"]], ids=["none", "short", "accent"])
def test_a_malformed_key_is_refused_with_a_way_to_make_one(keys):
    with pytest.raises(StoreRefused, match="openssl rand"):
        Installations(None, keys)


def test_a_state_works_once_on_any_replica_until_it_expires(store, replica):
    state, there = OAuthStates(store).issue(), OAuthStates(replica)
    assert [there.consume(tried) for tried in ("guess\0", state, state)] == [False, True, False]
    assert not there.consume(OAuthStates(store, seconds=0).issue())
