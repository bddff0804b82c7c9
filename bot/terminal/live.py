"""doctor --live: tries in a real channel what the sandbox can only imitate, and cleans up."""

import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version

from bot.settings import Settings
from bot.slack.delivery.clients import Clients
from bot.slack.delivery.download import download
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.delivery.messenger import Messenger
from bot.slack.payloads.buttons import ResultButton
from bot.slack.payloads.place import Place, Team
from bot.slack.views.blocks import Json
from bot.slack.views.destination import Where
from bot.slack.views.dialogs import DialogState, decision_view, review_view, share_view
from bot.slack.views.form import FormState, Preview, form_view
from bot.slack.views.home import home_view
from bot.slack.views.notices import notice, welcome
from bot.slack.views.result import Result, result_message
from bot.terminal.doctor import Finding
from handlers import commands
from handlers.commands.help import example_text
from handlers.data.examples import example_file
from handlers.reply.errors import UserError
from handlers.reply.records import Decision, Record, Share
from handlers.run.intake import read
from handlers.version import __version__

_FILE = b"Hours,Status\n100,F\n"
_CANNOT_VALIDATE = ("unknown_method", "missing_scope", "not_allowed_token_type")


def live_findings(settings: Settings, token: str, channel: str) -> Iterator[Finding]:
    """No line holds a token or anyone's data, so the report can go in a bug ticket."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("slack-bolt", "slack-sdk"))
    python = f"Python {platform.python_version()} on {platform.system()}"
    yield Finding(True, f"altbot {__version__}, {libraries}, {python}, mode {settings.mode}.")
    slack = Messenger(Clients(settings, lambda *_: token), Team(None, None, False), "", Place(), "")
    yield from _use_channel(slack, settings, channel)
    yield from _validate(slack)


def _use_channel(slack: Messenger, settings: Settings, channel: str) -> list[Finding]:
    found: list[Finding] = []
    text, ts, file_id = "altbot doctor is trying this channel, and will clean up.", "", ""
    with _trying("Post a message", found):
        posted = slack.call("chat_postMessage", channel=channel, **notice(text).as_json())
        channel, ts = posted["channel"], posted["ts"]
    if not ts:
        return found
    with _trying("Update it", found):
        slack.update(channel, ts, notice(f"{text} Updated."))
    with _trying("Upload a file to its thread", found):
        where = {"channel": channel, "thread_ts": ts}
        sent = slack.call("files_upload_v2", filename="doctor.csv", content=_FILE, **where)
        file_id = sent["files"][0]["id"]
    if file_id:
        with _trying("Download that file", found):
            if download(slack, settings, file_id).content != _FILE:
                raise UserError("It came back changed.")
        with _trying("Delete the file", found):
            slack.call("files_delete", file=file_id)
    with _trying("Delete the message", found):
        slack.call("chat_delete", channel=channel, ts=ts)
    return found


def _validate(slack: Messenger) -> Iterator[Finding]:
    passed = 0
    for name, payload in _samples():
        found: list[Finding] = []
        with _trying(f"Validate {name}", found):
            kind = "view" if "type" in payload else "message"
            slack.call("blocks_validate", **{kind: json.dumps(payload)})
        passed += found[0].ok
        if not found[0].ok:
            yield found[0]
            if any(code in found[0].text for code in (*_CANNOT_VALIDATE, "unreachable")):
                return
    yield Finding(passed > 0, f"Slack's blocks.validate accepts {passed} messages and forms.")


@contextmanager
def _trying(step: str, found: list[Finding]) -> Iterator[None]:
    try:
        yield
    except (RefusedError, UnconfirmedError, UserError) as error:
        code = f" [{error.code}]" if isinstance(error, RefusedError) else ""
        said = getattr(getattr(error.__cause__, "response", None), "data", None)
        details = (
            said.get("response_metadata", {}).get("messages", []) if isinstance(said, dict) else []
        )
        found.append(Finding(False, " ".join([f"{step}{code}: {error}", *details[:5]])))
    else:
        found.append(Finding(True, f"{step}."))


def _samples() -> Iterator[tuple[str, Json]]:
    """Every kind of message and view, from the commands' own examples."""
    now, here = datetime.now(UTC), Place("C0000000000")
    share = Share("USLACKBOT", now, here.channel, comment="A comment")
    decision = Decision("USLACKBOT", "Slackbot", now, here.channel, "approved", "A comment")
    records, preview = [], Preview("", "Still needed: everything.", "")
    for command in (each for each in commands.all_commands() if not each.needs_records):
        example = command.examples[0]
        data = example_file(example.file) if example.file else None
        answer = replace(read(example_text(command, example)), data=data).answer()
        record = Record(1, answer, "USLACKBOT", "", here.channel, now, __version__)
        yield f"the reply of {command.name}", result_message(Result(answer, record)).as_json()
        if command.is_calculation:
            records.append(replace(record, decisions=(decision,)))
            shared = result_message(Result(answer, records[-1]), share, posted=True)
            blocks = list(shared.newer_blocks or shared.blocks)
            yield f"a shared {command.name}", shared.as_json() | {"blocks": blocks}
            state = FormState(command.name, expanded=True, where=Where.ELSEWHERE, place=here)
            yield f"the form of {command.name}", form_view(state, preview, {"1": "ALT-1"})
    dialog = DialogState(ResultButton(number=1), "ALT-1", place=here)
    yield from ((f"the dialog to share {where}", share_view(dialog, where)) for where in Where)
    yield "the dialog to decide", decision_view(dialog)
    yield "the dialog to request a review", review_view(dialog)
    yield "the Home tab", home_view(records)
    yield "the welcome", welcome().as_json()
    yield "a refusal", notice("A cause, and its fix.", "/alt af").as_json()
