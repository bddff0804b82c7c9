"""What a listener and its flow work with: the origin, a responder, the services and the time."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import TypeVar, TypeVarTuple

from bot.slack.context.origin import Origin
from bot.slack.context.responder import Responder
from bot.slack.delivery.messenger import Messenger
from bot.slack.services import Services
from bot.slack.views.blocks import Json
from bot.store.store import Store
from bot.store.visible import VisibleRecords

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
# Of Slack's three seconds, the rest are for the network and for waiting behind other requests.
_STORE_SECONDS_IN_ACK = 1.7
_STORE_SECONDS_LATER = 4


class Context:
    """One request. A listener runs before the ack, and leaves what is slow to `later`."""

    def __init__(self, services: Services, origin: Origin, body: Json) -> None:
        self.services, self.origin, self._body = services, origin, body
        self.responder = Responder(services.clients, origin, body)
        self.held = ExitStack()
        """What to release once all the work is done."""
        self.ack_deadline: float | None = time.monotonic() + _STORE_SECONDS_IN_ACK
        """Set while an ack, or a modal that must open, is due within Slack's three seconds."""
        self._deferred: list[tuple[Callable[[], object], float | None]] = []

    @property
    def store(self) -> Store:
        return self.services.store

    @property
    def messenger(self) -> Messenger:
        return self.responder.messenger

    @property
    def deadline(self) -> float:
        """Until when the next call to the store may wait."""
        return self.ack_deadline or time.monotonic() + _STORE_SECONDS_LATER

    @property
    def records(self) -> VisibleRecords:
        """The store as this person sees it from here."""
        who = self.origin
        return VisibleRecords(
            self.store,
            who.workspace,
            who.user,
            who.place.channel,
            self.deadline,
            who.user_name,
            who.place.thread,
            who.mentioned,
            who.public and not who.place.channel.startswith("D"),
            self.services.clock,
        )

    @property
    def has_deferred(self) -> bool:
        return bool(self._deferred)

    def later(self, work: Callable[[*Arguments], object], *arguments: *Arguments) -> None:
        """Runs `work` after the ack, and after any work that was put off before it."""
        self._deferred.append((lambda: work(*arguments), None))

    def while_trigger_lasts(
        self, work: Callable[[*Arguments], object], *arguments: *Arguments
    ) -> None:
        """`later`, for work that opens a modal and so keeps the ack's deadline."""
        self._deferred.append((lambda: work(*arguments), self.ack_deadline or self.deadline))

    def deferred(self) -> Iterator[Callable[[], object]]:
        """The work that was put off, and any that it puts off in turn."""
        while self._deferred:
            work, self.ack_deadline = self._deferred.pop(0)
            yield work

    def answer_in_public(self) -> None:
        """For a form whose answer goes to the person's own conversation with the bot."""
        self.origin = replace(self.origin, public=True)
        self.responder = Responder(self.services.clients, self.origin, self._body)

    def is_first(self, key: str, seconds: float) -> bool:
        """False if any replica has seen this key within the time."""
        deduplicator = self.services.deduplicator
        return deduplicator.is_first(self.origin.workspace, key, seconds, self.deadline)

    def in_pool(self, job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Runs a job in a worker process. The caller holds a ticket."""
        with self.services.metrics.jobs.time():
            return self.services.pool.run(job, *arguments)
