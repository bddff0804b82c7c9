"""The real app, pointed at the stand-in."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from bot.sandbox.slack import Slack
from bot.server.running import RunningApp
from bot.settings import Settings
from bot.slack.manifest import EVENTS_PATH, manifest
from handlers.reply.errors import UserError

NOWHERE = "https://altbot.example"


@contextmanager
def sandbox_with_app(ports: Sequence[int]) -> Iterator[Slack]:
    """On the first of `ports` that is free. Its records last as long as its messages do."""
    with (
        _slack(ports) as slack,
        TemporaryDirectory(prefix="altbot-sandbox-") as folder,
        RunningApp(settings_for(slack, Path(folder) / "sandbox.db"), slack.clock.now) as app,
    ):
        slack.connect(f"http://127.0.0.1:{app.port}{EVENTS_PATH}")
        yield slack


def settings_for(slack: Slack, database: Path, **changes: Any) -> Settings:
    """Every setting is given, so that none comes from the environment and reaches real Slack."""
    defaults = {name: field.default for name, field in Settings.model_fields.items()}
    own = {
        "slack_bot_token": slack.bot_token,
        "slack_signing_secret": slack.signing_secret,
        "slack_api_url": slack.api_url,
        "database_url": f"sqlite:///{database}",
        "port": 0,
    }
    return Settings.model_validate(defaults | own | changes)


def _slack(ports: Sequence[int]) -> Slack:
    described = manifest("http", NOWHERE)
    for port in ports:
        with suppress(UserError):
            return Slack(described, port=port)
    raise UserError(f"I can't listen on port {ports[-1]}. Choose another with --port.")
