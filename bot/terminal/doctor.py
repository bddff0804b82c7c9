"""Checks of the set-up. Each problem comes with its fix."""

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import NamedTuple

from bot.server.http import HttpServer
from bot.settings import Settings
from bot.slack.delivery.clients import web_client
from bot.slack.delivery.errors import RefusedError, UnconfirmedError, calling_slack
from bot.slack.manifest import INSTALL_PATH, SCOPES
from bot.store.engines import database_url, sqlite_file
from bot.store.errors import StoreRefused, StoreUnavailable
from bot.store.oauth import Installations, cipher_of
from bot.store.store import Store
from handlers.reply.errors import UserError
from handlers.reply.figures import counted

_MODES = {
    "socket": "one workspace, Socket Mode",
    "http": "one workspace, HTTP",
    "oauth": "many workspaces, by OAuth",
}
_DATABASE_FILES = (".db", ".sqlite", ".sqlite3")


class Finding(NamedTuple):
    """One line of doctor's report."""

    ok: bool
    text: str


def findings() -> Iterator[Finding]:
    try:
        settings = Settings.load()
    except UserError as error:
        yield from (Finding(False, problem.text) for problem in error.problems)
        return
    problems = settings.problems()
    yield from (Finding(False, problem) for problem in problems)
    if not problems:
        yield Finding(True, f"Settings: {_MODES[settings.mode]}.")
    if settings.mode != "oauth" and settings.slack_bot_token.get_secret_value().startswith("xoxb-"):
        yield from _bot_token(settings)
    if settings.mode == "socket" and settings.slack_app_token.get_secret_value().startswith(
        "xapp-"
    ):
        yield _app_token(settings)
    yield _port(settings)
    yield from _store(settings)


def _bot_token(settings: Settings) -> Iterator[Finding]:
    try:
        with calling_slack():
            who = web_client(settings, settings.slack_bot_token.get_secret_value()).auth_test()
    except (RefusedError, UnconfirmedError) as error:
        yield _refused(
            settings, "SLACK_BOT_TOKEN", error, "Copy it again from OAuth & Permissions."
        )
        return
    yield Finding(True, f"SLACK_BOT_TOKEN works in the workspace {who['team']} ({who['team_id']}).")
    if not settings.allows(who["team_id"], who["enterprise_id"]):
        yield Finding(False, f"ALTBOT_ALLOWED_WORKSPACES leaves out {who['team_id']}. Add it.")
    headers = {name.lower(): value for name, value in who.headers.items()}
    granted = str(headers.get("x-oauth-scopes", "")).replace(",", " ").split()
    missing = [scope for scope in SCOPES if scope not in granted]
    for scope in missing:
        fix = "Add it under OAuth & Permissions, then reinstall the app."
        yield Finding(False, f"The scope {scope} is missing, needed for {SCOPES[scope]}. {fix}")
    if not missing:
        yield Finding(True, "The app has every scope that it needs.")


def _app_token(settings: Settings) -> Finding:
    try:
        with calling_slack():
            web_client(settings).apps_connections_open(
                app_token=settings.slack_app_token.get_secret_value()
            )
    except (RefusedError, UnconfirmedError) as error:
        fix = "Turn Socket Mode on, and make a token with the scope connections:write."
        return _refused(settings, "SLACK_APP_TOKEN", error, fix)
    return Finding(True, "SLACK_APP_TOKEN opens a Socket Mode connection.")


def _refused(settings: Settings, name: str, error: Exception, fix: str) -> Finding:
    if isinstance(error, RefusedError) and error.code != "unreachable":
        return Finding(False, f"Slack refuses {name} ({error.code}). {fix}")
    unreachable = f"{name} could not be tried: {settings.slack_api_url} does not answer."
    return Finding(False, f"{unreachable} Check the network, HTTPS_PROXY and SLACK_API_URL.")


def _port(settings: Settings) -> Finding:
    address = f"{settings.host}:{settings.port}"
    try:
        HttpServer(lambda *_: (), settings.host, settings.port).close()
    except UserError as error:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)  # noqa: S104
        probe = HTTPConnection(host, settings.port, timeout=1)
        with suppress(OSError, HTTPException), closing(probe):
            probe.request("GET", "/readyz")
            if b'"store":' in probe.getresponse().read(1000):
                return Finding(True, f"An altbot is already serving on {address}.")
        return Finding(False, str(error))
    return Finding(True, f"The address {address} is free to listen on.")


def _no_file_yet(path: Path, *, is_default: bool) -> Finding:
    """Doctor creates no database, since a mistyped path would then look like a good one."""
    missing = f"There is no database at {path}"
    others = sorted(each.name for each in path.parent.glob("*") if each.suffix in _DATABASE_FILES)
    if others and not is_default:
        return Finding(False, f"{missing}, but there is {others[0]} beside it. Check DATABASE_URL.")
    if not (is_default or os.access(path.parent, os.W_OK)):
        text = f"{missing}, and its folder is missing or read-only."
        return Finding(False, f"{text} Check DATABASE_URL, or create the folder.")
    return Finding(True, f"{missing} yet. altbot serve will start an empty one there.")


def _store(settings: Settings) -> Iterator[Finding]:
    setting = settings.database_url.get_secret_value()
    try:
        if settings.mode == "oauth" and settings.encryption_keys:
            cipher_of(settings.encryption_keys)
        if (path := sqlite_file(database_url(setting))) and not path.exists():
            yield _no_file_yet(path, is_default=not setting)
            return
        with Store(setting or None) as store:
            if problem := store.check().problem:
                raise StoreUnavailable(problem)
            yield Finding(True, f"The store at {store.location} can be read and written.")
            if settings.mode == "oauth" and settings.encryption_keys:
                count = counted(
                    Installations(store, settings.encryption_keys).verify(), "installation"
                )
                yield Finding(
                    True, f"The keys open the {count} there. Admins install at {INSTALL_PATH}."
                )
    except StoreRefused as error:
        yield Finding(False, str(error))
    except StoreUnavailable as error:
        yield Finding(False, f"The store is unavailable: {error} Check DATABASE_URL and the disk.")
