"""Work for the pool's tests. A worker imports this module, so it stays light."""

import os
import time
from pathlib import Path

from handlers.reply.errors import Choice, Problem, UserError


def ask():
    raise UserError(Problem("Which unit?", "time"), choices=[Choice("Hours", "unit=h")])


def raise_unpicklable():
    raise ValueError(lambda: None)


def hold_memory(megabytes):
    held = b"x" * (megabytes * 2**20)
    time.sleep(60)
    return len(held)


def announce(folder):
    Path(folder, "starting").write_text(str(os.getpid()))
    Path(folder, "starting").rename(Path(folder, "pid"))


def wait_for_go(folder):
    announce(folder)
    while not Path(folder, "go").exists():
        time.sleep(0.01)
    return "finished"


def hold_the_interpreter(folder):
    announce(folder)
    return sum(range(10**14))


def threads_after_linear_algebra():
    import numpy as np

    np.ones((300, 300)) @ np.ones((300, 300))
    return len(list(Path("/proc/self/task").iterdir()))
