"""The altbot script."""

import json
import logging
import shlex
import socket
import subprocess
import sys

import pytest

from bot.sandbox.launch import NOWHERE, settings_for
from bot.sandbox.slack import Slack
from bot.server.logs import JsonFormatter
from bot.server.running import RunningApp
from bot.settings import Settings
from bot.slack.manifest import manifest
from bot.store.store import Store
from bot.terminal.main import main
from tests.replica import with_token
from tests.shared import ROOT

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100".split()


@pytest.fixture
def altbot(capsys, tmp_path, monkeypatch):
    """Gives the exit code, standard output and standard error, with only the settings given."""
    monkeypatch.chdir(tmp_path)
    for name in Settings.model_fields:
        monkeypatch.delenv(name.upper(), raising=False)

    def run(*arguments, **settings):
        closed_port = {
            "slack_api_url": "http://127.0.0.1:9/",
            "database_url": "sqlite:///altbot.db",
            "port": 0,
        }
        lines = (f"{name.upper()}={value}\n" for name, value in (closed_port | settings).items())
        (tmp_path / ".env").write_text("".join(lines))
        return main(list(map(str, arguments))), *capsys.readouterr()

    return run


def test_json_is_exact_and_has_the_contracts_fields(altbot):
    code, out, _ = altbot(*HEAT, "--json", "hours=6w")
    given = json.loads(out)
    assert (code, list(given)) == (
        0,
        ["command", "inputs", "assumed", "results", "warnings", "repeat"],
    )
    assert given["results"]["af"] == pytest.approx(152.4277644)
    assert (given["inputs"]["hours"], given["inputs"]["cl"]) == (1008, 0.9)
    assert given["warnings"][0]["code"] == "af-high"


@pytest.mark.parametrize(
    "note", ["two words", "Ea=0.7 share", 'a 5" [bold]wafer', "$(echo) 'x'", "\x1b[31m"]
)
def test_the_printed_command_repeats_through_a_shell(altbot, note):
    out = altbot(*HEAT, f"note={note}")[1]
    assert "\x1b" not in out
    repeat = next(line for line in out.splitlines() if line.startswith("altbot af"))
    again = json.loads(altbot(*shlex.split(repeat)[1:], "--json")[1])
    assert again["inputs"]["note"] == note.replace("\x1b", "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([*HEAT, "tmax=x"], "tmax=x is not a temperature"),
        (["af"], "model is missing"),
        (["fit"], "--file"),
        (["fit", "--file", "absent.csv"], "can't read absent.csv"),
        ([*HEAT, "--file", "a.csv"], "takes no data"),
        ([*HEAT, "--pdf", ".env/report.pdf"], "can't write"),
        (["serve"], "No Slack settings"),
        (["manifest", "--oauth"], "--url"),
        (["export"], "Nothing is stored"),
    ],
)
def test_bad_input_goes_to_standard_error_and_exits_2(altbot, monkeypatch, arguments, words):
    monkeypatch.setattr("bot.server.logs.configure", lambda _: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    code, out, error = altbot(*arguments)
    assert (code, out) == (2, "")
    assert words in error


def test_flags_save_the_charts_the_report_and_the_table(altbot, tmp_path):
    flags = ["--plots", "plots", "--pdf", "fit.pdf", "--csv", "levels.csv"]
    assert altbot("fit", "tuse=55", "--file", ROOT / "examples/oven.csv", *flags)[0] == 0
    assert len(list((tmp_path / "plots").glob("*.png"))) == 4
    assert (tmp_path / "fit.pdf").read_bytes().startswith(b"%PDF")
    assert "85 °C" in (tmp_path / "levels.csv").read_text(encoding="utf-8")


def test_a_quick_calculation_loads_nothing_heavy():
    script = f"import sys; from bot.terminal.main import main; main({HEAT}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "handlers.commands.af" in loaded
    assert not {"matplotlib", "scipy.stats", "scipy.optimize", "sqlalchemy", "slack_bolt"} & set(
        loaded
    )


def test_doctor_passes_a_good_set_up_and_names_a_missing_scope(altbot):
    described = manifest("http", NOWHERE)
    with Slack(described) as slack:
        assert altbot("doctor", **with_token(slack))[0] == 0
    described["oauth_config"]["scopes"]["bot"].remove("files:write")
    with Slack(described) as slack:
        code, out, _ = altbot("doctor", **with_token(slack))
        refused = altbot("doctor", **with_token(slack) | {"slack_bot_token": "xoxb-stale"})[1]
    assert (code, out.count("PROBLEM")) == (1, 1)
    assert "files:write is missing" in out
    assert slack.bot_token not in out
    assert "Slack refuses SLACK_BOT_TOKEN (invalid_auth)" in refused


@pytest.mark.parametrize(
    ("settings", "problems"),
    [
        (
            {"slack_bot_token": "xapp-1", "slack_app_token": "xoxb-1"},
            ["BOT_TOKEN is an app-level", "APP_TOKEN is a bot token"],
        ),
        ({"slack_bot_token": "xoxp-1"}, ["is a user token", "or SLACK_SIGNING_SECRET for HTTP"]),
        ({"slack_bot_token": "xoxb-1", "slack_app_token": "xapp-1"}, ["does not answer"]),
        (
            {"slack_client_id": "1"},
            ["SLACK_CLIENT_SECRET is missing", "ALTBOT_ENCRYPTION_KEYS is missing"],
        ),
        (
            {"slack_bot_token": "xoxb-1", "slack_signing_secret": "xoxb-1"},
            ["SLACK_SIGNING_SECRET is a bot token"],
        ),
        ({"slack_client_id": "1", "altbot_encryption_keys": "short"}, ["32 random bytes"]),
        ({"port": "http"}, ["PORT is wrong"]),
        ({"database_url": "mysql://db"}, ["cannot use a mysql database"]),
    ],
)
def test_doctor_names_each_wrong_setting(altbot, settings, problems):
    code, out, _ = altbot("doctor", **settings)
    assert code == 1
    assert all(problem in out for problem in problems), out


def test_doctor_names_a_port_that_another_program_has(altbot):
    with socket.create_server(("127.0.0.1", 0)) as other:
        assert "PROBLEM I can't listen" in altbot("doctor", port=other.getsockname()[1])[1]


def test_doctor_knows_a_port_that_altbot_itself_has(altbot, tmp_path):
    with (
        Slack(manifest("http", NOWHERE)) as slack,
        RunningApp(settings_for(slack, tmp_path / "altbot.db")) as app,
    ):
        code, out, _ = altbot("doctor", port=app.port, **with_token(slack))
    assert (code, "already serving" in out) == (0, True)


@pytest.mark.parametrize("path", ["altbto.db", "dtaa/altbot.db"])
def test_doctor_names_a_mistyped_database_and_creates_nothing(altbot, tmp_path, path):
    Store(f"sqlite:///{tmp_path}/altbot.db").close()
    assert "PROBLEM There is no database" in altbot("doctor", database_url=f"sqlite:///{path}")[1]
    assert not (tmp_path / path.partition("/")[0]).exists()


def test_doctor_live_uses_a_channel_has_everything_validated_and_cleans_up(altbot):
    with Slack(manifest("http", NOWHERE)) as slack:
        code, out, _ = altbot("doctor", "--live", "#reliability", **with_token(slack))
        assert slack.person("engineer").sees() == list(slack.world.files) == []
    assert code == 0, out
    assert slack.audit.call_counts["chat.update"] == slack.audit.call_counts["upload"] == 1
    assert f"accepts {slack.audit.call_counts['blocks.validate']} messages and forms" in out
    assert slack.bot_token not in out


def test_doctor_live_reports_each_refusal_with_its_code_and_still_cleans_up(altbot):
    with Slack(manifest("http", NOWHERE)) as slack:
        slack.faults.uploads_blocked = True
        slack.faults.error("blocks.validate", "invalid_blocks")
        code, out, _ = altbot("doctor", "--live", "reliability", **with_token(slack))
        assert slack.person("engineer").sees() == []
    assert (code, out.count("PROBLEM")) == (1, 2)
    assert "Upload a file to its thread [file_uploads_disabled]" in out
    assert "Validate the reply of af [invalid_blocks]" in out


def test_a_log_line_holds_no_token_and_no_text_of_an_exception():
    error = ValueError("a user's note")
    text = "xoxb-1-abc xoxe.xoxb-2 https://hooks.example/commands/T1/0123456789abcdefgh db://me:pw@host"
    lines = [
        JsonFormatter().format(
            logging.LogRecord(name, 40, "", 0, message, (), (ValueError, error, None))
        )
        for name, message in [("bot", text), ("slack_bolt", "Failed to run (error: a user's note)")]
    ]
    assert [json.loads(line)["error"] for line in lines] == ["ValueError"] * 2
    for secret in ("xox", "abcdefgh", "pw", "note"):
        assert secret not in " ".join(lines)
