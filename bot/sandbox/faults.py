"""Trouble that a test asks Slack to have."""

import threading
from collections import defaultdict, deque
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """How a call is to go wrong."""

    status: int = 200
    error: str | None = None
    retry_after: int | None = None
    hang_before: float = 0
    hang_after: float = 0


class Faults:
    """Each fault strikes the next `times` calls of a method, in the order asked for.

    A method is a Web API name, or `response_url`, `upload` or `download`.
    """

    def __init__(self) -> None:
        self.uploads_blocked = False
        self.file_delay = 0.2  # seconds until an uploaded image may be used in a block
        self.page_size = 1000  # the most members in a page, whatever limit is asked for
        self._waiting: defaultdict[str, deque[Fault]] = defaultdict(deque)
        self._released = threading.Event()

    def rate_limit(self, method: str, *, retry_after: int = 1, times: int = 1) -> None:
        self._waiting[method] += [Fault(429, "ratelimited", retry_after)] * times

    def server_error(self, method: str, *, status: int = 503, times: int = 1) -> None:
        self._waiting[method] += [Fault(status, "service_unavailable")] * times

    def error(self, method: str, code: str, *, times: int = 1) -> None:
        self._waiting[method] += [Fault(error=code)] * times

    def hang(self, method: str, seconds: float, *, landed: bool = False, times: int = 1) -> None:
        """The call takes effect and then hangs if `landed`; else it hangs and is lost."""
        lost = Fault(504, "request_timeout", hang_before=seconds)
        self._waiting[method] += [Fault(hang_after=seconds) if landed else lost] * times

    def clear(self) -> None:
        """Forgets the faults still to come, and ends every hang."""
        self._waiting.clear()
        self.uploads_blocked = False
        released, self._released = self._released, threading.Event()
        released.set()

    def take(self, method: str) -> Fault:
        try:
            return self._waiting[method].popleft()
        except IndexError:
            return Fault()

    def pause(self, seconds: float) -> None:
        if seconds:
            self._released.wait(seconds)
