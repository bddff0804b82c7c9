"""Sends commands, interactions and events to the app, and holds it to the deadline."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from bot.sandbox.audit import Audit
from bot.sandbox.basics import DEADLINE_SECONDS
from bot.sandbox.transport import Ack, Envelope, HttpTransport, Response, Transport


class EventSender:
    """Sends commands, interactions and events to the app, as Slack does."""

    def __init__(self, audit: Audit) -> None:
        self.transport: Transport = HttpTransport([], "")
        self._audit = audit
        self._background = ThreadPoolExecutor(4, thread_name_prefix="sandbox-events")

    def send(self, envelope: Envelope, transport: Transport | None = None) -> Ack:
        started = time.perf_counter()
        try:
            response = (transport or self.transport).send(envelope)
        except OSError:
            response = Response(0, {})
        seconds = time.perf_counter() - started
        error = None if 200 <= response.status < 300 else "dispatch_failed"
        if seconds >= DEADLINE_SECONDS:
            error = "operation_timeout"
        ack = Ack(envelope, response, seconds, error)
        self._audit.acks.append(ack)
        return ack

    def send_event(self, envelope: Envelope) -> Ack:
        """Makes Slack's first retry, which comes at once. A test asks for the later ones."""
        ack = self.send(envelope)
        return self.resend(ack) if ack.error and not ack.response.no_retry else ack

    def send_event_soon(self, envelope: Envelope) -> None:
        self._background.submit(self.send_event, envelope)

    def resend(self, ack: Ack, transport: Transport | None = None) -> Ack:
        reason = "http_error" if ack.error == "dispatch_failed" else "http_timeout"
        again = replace(ack.envelope, retry=ack.envelope.retry + 1, retry_reason=reason)
        return self.send(again, transport)

    def close(self) -> None:
        self._background.shutdown(cancel_futures=True)
