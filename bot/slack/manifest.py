"""The app's manifest."""

from typing import Any

from bot.settings import Mode
from bot.slack.payloads.actions import FORM_SHORTCUTS, SLASH_COMMAND, THREAD_SHORTCUT
from handlers import commands

EVENTS_PATH = "/slack/events"
INSTALL_PATH = "/slack/install"
REDIRECT_PATH = "/slack/oauth_redirect"

SCOPES = {
    "commands": "/alt and the shortcuts",
    "chat:write": "posting shared results and replies",
    "chat:write.public": "sharing into a public channel that the bot has not joined",
    "app_mentions:read": "@alt in threads",
    "im:history": "commands in a direct message to the bot, and checking that a reminder arrived",
    "im:write": "sending reminders, and charts and reports of private results",
    "files:read": "reading the data files that people give it",
    "files:write": "uploading charts, reports and tables",
    "channels:read": "checking that a person is in the public channel that they share to",
    "groups:read": "the same check for a private channel",
    "users:read": "naming authors and reviewers in a report",
}
EVENTS = ("app_mention", "message.im", "app_home_opened")
OAUTH_EVENTS = ("app_uninstalled", "tokens_revoked")


def manifest(mode: Mode, url: str = "") -> dict[str, Any]:
    """`url` is the app's public address, which Socket Mode does not need."""
    url = url.rstrip("/")

    def address(key: str) -> dict[str, str]:
        return {} if mode == "socket" else {key: url + EVENTS_PATH}

    return {
        "display_information": {
            "name": "altbot",
            "description": "Accelerated life test results that anyone can check.",
            "background_color": "#12355b",
        },
        "features": {
            "bot_user": {"display_name": "alt", "always_online": True},
            "app_home": {
                "home_tab_enabled": True,
                "messages_tab_enabled": True,
                "messages_tab_read_only_enabled": False,
            },
            "slash_commands": [
                {
                    "command": SLASH_COMMAND,
                    "description": "Accelerated life test calculations",
                    "usage_hint": "af arrhenius ea=0.7 tuse=30 tstress=100",
                    "should_escape": True,
                    **address("url"),
                }
            ],
            "shortcuts": [
                *map(_form_shortcut, FORM_SHORTCUTS),
                {
                    "name": "Calculate in thread",
                    "type": "message",
                    "callback_id": THREAD_SHORTCUT,
                    "description": "Post a result in this message's thread, or fit its file",
                },
            ],
        },
        "oauth_config": {
            "scopes": {"bot": list(SCOPES)},
            **({"redirect_urls": [url + REDIRECT_PATH]} if mode == "oauth" else {}),
        },
        "settings": {
            "event_subscriptions": {
                "bot_events": [*EVENTS, *(OAUTH_EVENTS if mode == "oauth" else ())],
                **address("request_url"),
            },
            "interactivity": {"is_enabled": True, **address("request_url")},
            "socket_mode_enabled": mode == "socket",
            "org_deploy_enabled": mode == "oauth",
            "token_rotation_enabled": False,
        },
    }


def _form_shortcut(name: str) -> dict[str, str]:
    title = commands.command(name).title
    about = f"Open the form of {SLASH_COMMAND} {name}"
    return {"name": title, "type": "global", "callback_id": name, "description": about}
