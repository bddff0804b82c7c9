"""`altbot ...` in a process of its own, forked from one that has done the imports already.

A new interpreter takes two seconds to import the app, and the fault tests start dozens.
"""

import multiprocessing
import os
import subprocess
import sys

from bot.terminal.main import main

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["bot.terminal.tools", "bot.server.running", "alembic.command", "psycopg"]
)


class Forked:
    """As much of `subprocess.Popen` as the tests use."""

    def __init__(self, arguments, env, cwd):
        reader, writer = _FORKS.Pipe(duplex=False)
        with reader, writer:
            self._process = _FORKS.Process(target=_run, args=(arguments, env, cwd, writer))
            self._process.start()
            self.stderr = os.fdopen(os.dup(reader.fileno()))
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("altbot", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def kill(self):
        self._process.kill()


def _run(arguments, env, cwd, output):
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    os.dup2(output.fileno(), sys.stderr.fileno())
    sys.exit(main(list(arguments)))
