"""`altbot serve` as a real process, on loopback."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from bot.sandbox.basics import wait_for
from tests.forked import Forked

ALTBOT = Path(sys.executable).with_name("altbot")
_OURS = ("SLACK_", "ALTBOT_", "DATABASE_URL", "HOST", "PORT", "LOG_LEVEL")


def environment(**settings):
    """None of the machine's own settings, which could name real Slack."""
    foreign = {name: value for name, value in os.environ.items() if not name.startswith(_OURS)}
    return foreign | {name.upper(): str(value) for name, value in settings.items()}


def with_token(slack):
    return {
        "slack_bot_token": slack.bot_token,
        "slack_signing_secret": slack.signing_secret,
        "slack_api_url": slack.api_url,
    }


class Replica:
    """Starts at once; `url` waits until it serves. It logs to `lines`."""

    def __init__(self, command=(ALTBOT, "serve"), **settings):
        self.lines = []
        self._folder = tempfile.TemporaryDirectory()  # With no .env in it.
        env = environment(**{"port": 0} | settings)
        self.process = self._start(command, env, self._folder.name)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self._folder.cleanup()

    @property
    def url(self):
        def announced():
            assert self.process.poll() is None, self.lines
            return next((json.loads(line) for line in self.lines if '"Serving"' in line), None)

        return (
            "http://"
            + wait_for(announced, 120, lambda: f"it never served: {self.lines}")["address"]
        )

    @property
    def events_url(self):
        return f"{self.url}/slack/events"

    def workers(self):
        listing = subprocess.run(
            ["pgrep", "-P", str(self.process.pid)], capture_output=True, check=False
        )
        return [int(pid) for pid in listing.stdout.split()]

    def stop(self):
        """Gives the exit code."""
        self.process.send_signal(signal.SIGTERM)
        code = self.process.wait(120)
        self._reader.join()
        return code

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _start(self, command, env, cwd):
        return subprocess.Popen(command, env=env, cwd=cwd, stderr=subprocess.PIPE, text=True)

    def _read(self):
        with self.process.stderr as lines:
            for line in lines:
                self.lines.append(line)


class ForkedReplica(Replica):
    """Quicker to start, for the tests that are not about starting."""

    def _start(self, command, env, cwd):
        return Forked(command[1:], env, cwd)
