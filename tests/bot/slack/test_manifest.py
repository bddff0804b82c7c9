"""The manifest asks for just what the code listens for and calls."""

import json
import re

from bot.slack import app
from bot.slack.manifest import OAUTH_EVENTS, manifest
from bot.slack.payloads.actions import Action, Dialog
from tests.shared import ROOT

# The scopes that each method needs, as this app uses it.
SCOPES_OF = {
    "chat_getPermalink": [],
    "chat_postEphemeral": ["chat:write"],
    "chat_postMessage": ["chat:write", "chat:write.public"],
    "chat_update": ["chat:write"],
    "conversations_history": ["im:history"],
    "conversations_members": ["channels:read", "groups:read"],
    "conversations_open": ["im:write"],
    "files_info": ["files:read"],
    "files_upload_v2": ["files:write"],
    "users_info": ["users:read"],
    "views_open": [],
    "views_publish": [],
    "views_update": [],
}
SCOPES_TO_LISTEN = {"commands", "app_mentions:read", "im:history"}


def test_the_deployed_manifest_is_current():
    deployed = json.loads((ROOT / "deploy/slack-manifest.json").read_text(encoding="utf-8"))
    assert deployed == manifest("socket"), "run: make generated"


def test_each_event_shortcut_button_and_dialog_has_a_listener():
    described = manifest("oauth", "https://altbot.example")
    events = {
        name.partition(".")[0]
        for name in described["settings"]["event_subscriptions"]["bot_events"]
    }
    assert events == {*app.EVENTS, *OAUTH_EVENTS}
    assert {shortcut["callback_id"] for shortcut in described["features"]["shortcuts"]} == set(
        app.SHORTCUTS
    )
    assert (set(app.ACTIONS), set(app.SUBMISSIONS)) == (set(Action), set(Dialog))


def test_the_scopes_are_those_of_the_methods_that_the_code_calls():
    source = " ".join(
        path.read_text(encoding="utf-8") for path in (ROOT / "bot/slack").rglob("*.py")
    )
    called = set(re.findall(r'"((?:chat|conversations|files|users|views)_\w+)"', source)) - {
        "conversations_select"
    }
    needed = {scope for method in called for scope in SCOPES_OF[method]}
    assert set(manifest("socket")["oauth_config"]["scopes"]["bot"]) == needed | SCOPES_TO_LISTEN


def test_it_keeps_to_slacks_limits():
    described = manifest("socket")
    shortcuts = described["features"]["shortcuts"]
    assert len(described["display_information"]["description"]) <= 140
    assert sum(shortcut["type"] == "global" for shortcut in shortcuts) <= 5
    assert all(len(shortcut["description"]) <= 150 for shortcut in shortcuts)
