"""Many workspaces, installed by OAuth."""

import json
import subprocess
import urllib.error
import urllib.request

import psycopg
import pytest

from bot.sandbox import payloads
from bot.sandbox.model import Installation
from bot.store.oauth import new_key
from tests.replica import ALTBOT, environment
from tests.shared import ROOT

pytestmark = pytest.mark.xdist_group("workspaces")

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
OVEN = ROOT / "examples/oven.csv"


def answers_in_thread(person):
    return person.wait_for("152×", thread=person.type(f"@alt {HEAT}"))


def stored(company, query):
    with psycopg.connect(company.settings["database_url"]) as connection:
        return connection.execute(query).fetchall()


def altbot(company, *arguments, **changes):
    settings = environment(**company.settings | changes)
    return subprocess.run(
        [ALTBOT, *arguments], env=settings, cwd="/", capture_output=True, text=True, check=False
    )


def test_each_workspace_is_answered_with_its_own_token_and_no_auth_test(company):
    before = company.slack.audit.call_counts["auth.test"]
    for person in (company.engineer, company.outsider) * 2:
        answers_in_thread(person)
    assert company.slack.audit.call_counts["auth.test"] == before


def test_no_token_is_readable_in_the_store_or_the_logs(company):
    company.engineer.type(f"/alt {HEAT} note=confidential")
    company.slack.faults.server_error("chat.postMessage")
    company.engineer.type("@alt af af=confidential")
    company.engineer.wait_for("is not a number")
    assert len(installations := stored(company, "SELECT * FROM installations")) >= 2
    logs = [json.loads(line) for replica in company.replicas for line in replica.lines]
    for secret in (
        "xoxb",
        company.slack.client_secret,
        company.slack.signing_secret,
        "confidential",
    ):
        assert secret not in f"{installations} {logs}"


def test_one_workspace_has_no_route_to_anothers_records_presets_or_files(new_company):
    company = new_company(replicas=1)
    engineer, outsider, world = company.engineer, company.outsider, company.slack.world
    engineer.type("/alt preset tuse=55")
    asked = engineer.type("@alt fit note=confidential", file=OVEN)
    fitted = engineer.wait_for("ALT-1 ·", thread=asked, timeout=120)
    engineer.wait_for(".png", thread=asked, timeout=120)
    ((digest,),) = stored(company, "SELECT digest FROM files")

    # The same user and channel ids in another workspace, as a shared channel would give.
    def as_twin(text):
        envelope = payloads.command(
            world, outsider.user, outsider.channel(), command="/alt", text=text
        )
        envelope.payload.update(user_id=engineer.id, channel_id=engineer.channel().id)
        return json.dumps(world.sender.send(envelope).response.body, ensure_ascii=False)

    for text in (
        "show ALT-1",
        "report ALT-1",
        "fit ALT-1",
        "plan ALT-1",
        "ALT-1 cl=60",
        "delete ALT-1",
    ):
        assert "can't find ALT-1" in as_twin(text)
    for text in ("history", "history channel", "history confidential"):
        assert "There are none" in as_twin(text)
    assert "No presets here" in as_twin("preset")
    as_twin("preset clear")
    assert "You have none yet" in outsider.home()

    # Buttons whose values name the other workspace's record, kept data and Slack file.
    own = outsider.type("/alt af af=2 note=own", "alt")
    outsider.type("/alt delete ALT-1", "alt")
    buttons = own.blocks[-1]["elements"]
    for button, source in zip(
        buttons, (f"kept:{digest}", f"file:{asked.files[0].id}"), strict=False
    ):
        button.update(
            action_id=f"run:{source[0]}", value=json.dumps({"text": "fit", "source": source})
        )
    for button in buttons:
        outsider.click(own, button["text"]["text"])
    for refusal in ("no longer have that data", "can't open that file", "can't find ALT-1"):
        outsider.wait_for(refusal, "alt")
    assert not any("confidential" in message or message.files for message in outsider.sees("alt"))

    assert "confidential" not in altbot(company, "export", company.other.id).stdout
    assert "confidential" in altbot(company, "export", company.slack.workspace.id).stdout
    assert "tuse=55" in engineer.type("/alt preset")
    assert fitted.blocks[1]["text"]["text"] in engineer.type("/alt show ALT-1")


def test_an_organisations_install_serves_its_workspaces_until_it_is_removed(company):
    slack = company.slack
    first, second = (slack.add_workspace(name, enterprise_id="E0ORG") for name in ("East", "West"))
    assert company.install(first, org_wide=True) == 200
    for workspace in (first, second):
        person = slack.person("engineer", workspace)
        person.click(answers_in_thread(person), "What if")
        person.wait_for_modal("152×").submit()
    slack.uninstall(first)
    assert stored(company, "SELECT 1 FROM installations WHERE enterprise = 'E0ORG'") == []


@pytest.mark.parametrize("ending", ["uninstall", "revoke_tokens"])
def test_a_workspace_that_leaves_loses_its_token_and_finds_its_records_on_return(company, ending):
    workspace = company.slack.add_workspace("Leaving")
    company.install(workspace)
    person = company.slack.person("engineer", workspace)
    person.type(f"/alt {HEAT}")
    getattr(company.slack, ending)(workspace)
    assert stored(company, f"SELECT 1 FROM installations WHERE team = '{workspace.id}'") == []
    company.install(workspace)
    assert "152×" in person.type("/alt show ALT-1")


def test_a_reinstall_works_at_once_on_a_replica_that_cached_the_old_token(company):
    workspace = company.slack.add_workspace("Returning")
    person = company.slack.person("engineer", workspace)
    for _ in range(2):
        company.install(workspace)
        for replica in company.replicas:
            company.route(replica)
            answers_in_thread(person)
        company.slack.uninstall(workspace)


def test_a_token_about_to_expire_is_renewed_once_among_the_replicas(new_company, monkeypatch):
    monkeypatch.setattr("bot.sandbox.api.oauth.ROTATING_TOKEN_SECONDS", 600)
    company = new_company(rotating=True)
    monkeypatch.undo()
    before = company.slack.audit.call_counts["oauth.v2.access"]
    threads = [company.engineer.type(f"@alt {HEAT}") for _ in range(6)]
    for thread in threads:
        company.engineer.wait_for("152×", thread=thread)
    assert company.slack.audit.call_counts["oauth.v2.access"] == before + 1
    company.slack.clock.advance(601)
    for _ in company.replicas:
        answers_in_thread(company.engineer)


def test_the_key_can_be_rotated_and_doctor_names_a_lost_one(new_company):
    company = new_company(replicas=1)
    old, new = company.settings["altbot_encryption_keys"], new_key()
    lost = altbot(company, "doctor", altbot_encryption_keys=new)
    assert (lost.returncode, "No key in ALTBOT_ENCRYPTION_KEYS" in lost.stdout) == (1, True)
    assert (
        "2 installations" in altbot(company, "rekey", altbot_encryption_keys=f"{new},{old}").stdout
    )
    assert altbot(company, "doctor", altbot_encryption_keys=new).returncode == 0
    company.route(company.start(altbot_encryption_keys=new))
    answers_in_thread(company.outsider)


def test_only_an_allowed_workspace_can_install(company):
    strict = company.start(altbot_allowed_workspaces=company.other.id)
    stranger = company.slack.add_workspace("Stranger")
    assert company.slack.install(f"{strict.url}/slack/install", stranger)[0] != 200
    assert stored(company, f"SELECT 1 FROM installations WHERE team = '{stranger.id}'") == []
    assert company.slack.install(f"{strict.url}/slack/install", company.other)[0] == 200


def test_a_slack_connect_guests_approval_is_saved_in_the_hosts_workspace(company):
    slack = company.slack
    guest = slack.add_person("Guest")
    guest.user.guest_from = slack.add_workspace("Supplier", enterprise_id="E0SUPPLIER")
    guest.user.guest_from.installation = Installation(guest.user.guest_from, [], org_wide=True)
    asked = company.engineer.type(f"@alt {HEAT}")
    result = guest.wait_for("152×", thread=asked)
    slack.wait_for(lambda: stored(company, f"SELECT 1 FROM shares WHERE message = '{result.ts}'"))
    guest.click(result, "Approve")
    guest.wait_for_modal("Approve").submit()
    guest.wait_for("Approved by", thread=asked)


def test_a_workspace_that_joins_an_organisation_keeps_its_token(company):
    workspace = company.slack.add_workspace("Acquired")
    company.install(workspace)
    workspace.enterprise_id = "E0BUYER"
    answers_in_thread(company.slack.person("engineer", workspace))
    company.slack.uninstall(workspace)
    assert stored(company, f"SELECT 1 FROM installations WHERE team = '{workspace.id}'") == []


def test_a_replica_with_the_wrong_key_is_not_ready(company):
    replica = company.start(altbot_encryption_keys=new_key())
    with pytest.raises(urllib.error.HTTPError, match="503") as caught:
        urllib.request.urlopen(f"{replica.url}/readyz")
    assert "ALTBOT_ENCRYPTION_KEYS" in json.load(caught.value)["status"]
    assert urllib.request.urlopen(f"{company.replicas[0].url}/readyz").status == 200
