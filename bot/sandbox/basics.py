"""Ids, time, bounded memory and refusals."""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
DEADLINE_SECONDS = 3.0


class SlackError(Exception):
    """Slack refuses the app. `code` is the Web API's `error`; `details` go beside it."""

    def __init__(self, code: str, **details: object) -> None:
        super().__init__(code)
        self.code = code
        self.details = details


class NotPossibleError(Exception):
    """A person tried what Slack's client does not offer, such as a button that is not there."""


def new_id(prefix: str) -> str:
    return f"{prefix}0{secrets.token_hex(5)[:9].upper()}"


class Clock:
    """The time for Slack's expiries, and for the app's reminders. It can be moved forward."""

    def __init__(self) -> None:
        self._ahead = 0.0
        self._last_microsecond = 0
        self._lock = threading.Lock()

    def now(self) -> float:
        return time.time() + self._ahead

    def advance(self, seconds: float) -> None:
        self._ahead += seconds

    def ts(self) -> str:
        """A message's time, which is also its id, so no two are alike."""
        with self._lock:
            self._last_microsecond = max(self._last_microsecond + 1, int(self.now() * 1e6))
            return "{}.{:06}".format(*divmod(self._last_microsecond, 1_000_000))


class Recent(OrderedDict[str, T]):
    """A dict that forgets its oldest entries, so that a long run does not fill the memory."""

    def __init__(self, size: int) -> None:
        super().__init__()
        self._size = size

    def __setitem__(self, key: str, value: T) -> None:
        super().__setitem__(key, value)
        if len(self) > self._size:
            self.popitem(last=False)


def wait_for(
    find: Callable[[], T | None],
    timeout: float = 10,
    explain: Callable[[], str] = lambda: "the condition never held",
) -> T:
    """The first true value that `find` gives."""
    deadline = time.monotonic() + timeout
    while not (found := find()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"After {timeout:g} s, {explain()}")
        time.sleep(0.01)
    return found
