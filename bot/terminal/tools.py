"""The commands that run and look after the app. Each declares its own flags."""

import gc
import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bot.server import logs
from bot.server.running import RunningApp, stop_signal
from bot.settings import Settings
from bot.slack.installing import Installer
from bot.slack.manifest import manifest as manifest_for
from bot.slack.payloads.place import Team
from bot.store.engines import database_url, sqlite_file
from bot.store.errors import StoreRefused, StoreUnavailable
from bot.store.importing import import_file
from bot.store.oauth import Installations
from bot.store.store import Store
from bot.terminal.doctor import Finding, findings
from handlers.reply.errors import UserError
from handlers.reply.figures import counted, listed

_SANDBOX_PORT = 8765


def serve(parser: ArgumentParser, arguments: list[str]) -> None:
    parser.parse_args(arguments)
    settings = Settings.load()
    logs.configure(settings.log_level)
    stop = stop_signal()
    with _in_plain_words(), RunningApp(settings):
        gc.freeze()  # What start-up made is for keeps: the collector need not walk it again.
        stop.wait()


def sandbox(parser: ArgumentParser, arguments: list[str]) -> None:
    from bot.sandbox.launch import sandbox_with_app

    parser.add_argument("--port", type=int, help=f"by default {_SANDBOX_PORT}, or any that is free")
    port = parser.parse_args(arguments).port
    logs.configure("WARNING")
    stop = stop_signal()
    with sandbox_with_app([_SANDBOX_PORT, 0] if port is None else [port]) as slack:
        print(
            f"The sandbox, a stand-in for Slack, is at {slack.url} (Ctrl-C stops it).", flush=True
        )
        stop.wait()


def start(parser: ArgumentParser, arguments: list[str]) -> None:
    (serve if Settings.load().mentions_slack else sandbox)(parser, arguments)


def manifest(parser: ArgumentParser, arguments: list[str]) -> None:
    parser.add_argument(
        "--url", default="", help="the public address, for HTTP in place of Socket Mode"
    )
    parser.add_argument("--oauth", action="store_true", help="for many workspaces; needs --url")
    options = parser.parse_args(arguments)
    if (options.oauth or options.url) and not options.url.startswith("https://"):
        raise UserError("Slack needs the app's public address: add --url https://YOUR-HOST.")
    mode = "oauth" if options.oauth else "http" if options.url else "socket"
    print(json.dumps(manifest_for(mode, options.url), indent=2))  # type: ignore[arg-type]


def doctor(parser: ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("--live", metavar="CHANNEL", help="also post, update and upload there")
    parser.add_argument("--workspace", help="with --live, its id, where there are several")
    options = parser.parse_args(arguments)
    well = _report(findings())
    if options.live:
        from bot.terminal.live import live_findings

        settings = Settings.load()
        well &= _report(live_findings(settings, _token(settings, options.workspace), options.live))
    return 0 if well else 1


def _report(found: Iterable[Finding]) -> bool:
    well = True
    for finding in found:
        print(f"{'ok     ' if finding.ok else 'PROBLEM'} {finding.text}", flush=True)
        well &= finding.ok
    return well


def _token(settings: Settings, workspace: str | None) -> str:
    if settings.mode != "oauth":
        return settings.slack_bot_token.get_secret_value()
    with _store() as store:
        installer = Installer(settings, store)
        bots = installer.installations.bots()
        teams = [Team(b.enterprise_id, b.team_id, bool(b.is_enterprise_install)) for b in bots]
        chosen = [team for team in teams if workspace in (None, team.key)]
        if len(chosen) != 1:
            known = listed([team.key for team in teams[:20]], "or") or "none yet"
            raise UserError(
                f"Name a workspace that has installed the app with --workspace: {known}."
            )
        return installer.token_of(chosen[0], afresh=True)


def export(parser: ArgumentParser, arguments: list[str]) -> None:
    parser.add_argument("workspace", nargs="?", help="its id; not needed where there is only one")
    parser.add_argument(
        "--files-once", action="store_true", help="give a data file's content only at its first use"
    )
    options = parser.parse_args(arguments)
    with _store() as store:
        workspace = _workspace(store, options.workspace)
        for line in store.workspaces.export(workspace, files_once=options.files_once):
            sys.stdout.buffer.write(line.encode())


def import_(parser: ArgumentParser, arguments: list[str]) -> None:
    parser.add_argument("file", help="the SQLite file to copy, as a path or a sqlite:/// address")
    source = Path(parser.parse_args(arguments).file.removeprefix("sqlite:///")).expanduser()
    setting = Settings.load().database_url.get_secret_value()
    if not setting:
        raise UserError("Set DATABASE_URL to the empty database that is to take the copy.")
    with _in_plain_words():
        copied = import_file(source, database_url(setting))
    names = ("record", "decision", "event", "preset", "installation")
    print(f"Imported {listed([counted(copied[f'{name}s'], name) for name in names])}.")


def purge(parser: ArgumentParser, arguments: list[str]) -> None:
    parser.add_argument("workspace", help="its id")
    parser.add_argument("--yes", action="store_true", help="confirm: it cannot be undone")
    options = parser.parse_args(arguments)
    with _store() as store:
        workspace = _workspace(store, options.workspace)
        if not options.yes:
            raise UserError(
                f"This deletes all that {workspace} has stored. Export it, then add --yes."
            )
        print(f"Deleted {counted(store.workspaces.purge(workspace), 'record')}.")


def rekey(parser: ArgumentParser, arguments: list[str]) -> None:
    parser.parse_args(arguments)
    with _store() as store:
        count = Installations(store, Settings.load().encryption_keys).reencrypt()
    print(f"Encrypted {counted(count, 'installation')} with the first key. The others can go.")


def _workspace(store: Store, named: str | None) -> str:
    known = store.workspaces.list()
    if named in known or (named is None and len(known) == 1):
        return named or known[0]
    if not known:
        raise UserError(f"Nothing is stored in {store.location}. Check DATABASE_URL.")
    raise UserError(f"Name a workspace that has records: {listed(known[:20], 'or')}.")


@contextmanager
def _store() -> Iterator[Store]:
    setting = Settings.load().database_url.get_secret_value() or None
    with _in_plain_words():
        if (path := sqlite_file(database_url(setting))) and not path.exists():
            raise UserError(f"Nothing is stored in {path}. Check DATABASE_URL.")
        with Store(setting) as store:
            yield store


@contextmanager
def _in_plain_words() -> Iterator[None]:
    try:
        yield
    except (StoreRefused, StoreUnavailable) as error:
        raise UserError(str(error)) from None
