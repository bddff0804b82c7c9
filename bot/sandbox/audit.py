"""What the app sent and how it fared, for tests to look back on."""

from collections import Counter, deque
from dataclasses import dataclass

from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.text import pings_and_links
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.blockkit.validator import message_problems, view_problems
from bot.sandbox.transport import Ack

KEPT = 1000


@dataclass(frozen=True)
class Payload:
    """A message or a view that the app sent, and the way that it came."""

    surface: str  # message, modal or home
    via: str
    content: Json


@dataclass(frozen=True)
class ApiCall:
    """A Web API call that the app made, and the error that it got."""

    method: str
    args: Json
    error: str | None


class Audit:
    """The counts and violations are complete; the rest keep their latest entries."""

    def __init__(self) -> None:
        self.violations: list[str] = []
        self.payloads: deque[Payload] = deque(maxlen=KEPT)
        self.pings: deque[str] = deque(maxlen=KEPT)
        self.links: deque[str] = deque(maxlen=KEPT)
        self.acks: deque[Ack] = deque(maxlen=KEPT)
        self.calls: deque[ApiCall] = deque(maxlen=KEPT)
        self.call_counts: Counter[str] = Counter()

    def called(self, method: str, args: Json, error: str | None) -> None:
        self.calls.append(ApiCall(method, args, error))
        self.call_counts[method] += 1

    def check_message(self, via: str, message: Json) -> None:
        self.refuse(via, "invalid_blocks", message_problems(message, in_ack=via == "ack"))
        self.payloads.append(Payload("message", via, message))
        pings, links = pings_and_links(message)
        self.pings += pings
        self.links += links

    def check_view(self, via: str, view: Json, surface: str) -> None:
        problems = view_problems(view)
        if not problems and view["type"] != surface:
            problems = [f"view.type must be {surface}"]
        self.refuse(via, "invalid_arguments", problems)
        self.payloads.append(Payload(surface, via, view))

    def refuse(self, via: str, code: str, problems: list[str]) -> None:
        if problems:
            self.violations += [f"{via}: {problem}" for problem in problems]
            messages = [f"[ERROR] {problem}" for problem in problems]
            raise SlackError(code, response_metadata={"messages": messages})
