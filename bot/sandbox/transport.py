"""How a payload reaches the app, and what comes back."""

import hashlib
import hmac
import itertools
import json
import time
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from typing import Protocol
from urllib.parse import urlencode, urlsplit

from bot.sandbox.basics import DEADLINE_SECONDS
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Message

FORM = "application/x-www-form-urlencoded"


@dataclass(frozen=True)
class Envelope:
    """A payload on its way to the app."""

    kind: str  # as Socket Mode names them: slash_commands, interactive or events_api
    payload: Json
    retry: int = 0
    retry_reason: str = ""


@dataclass(frozen=True)
class Response:
    """The app's ack."""

    status: int
    body: Json
    no_retry: bool = False


@dataclass
class Ack:
    """The app's answer to one envelope. `reply` is the message that a command's ack became."""

    envelope: Envelope
    response: Response
    seconds: float
    error: str | None
    reply: Message | None = None


class Transport(Protocol):
    """The way to the app: HTTP or Socket Mode."""

    def send(self, envelope: Envelope) -> Response:
        """Raises TimeoutError at the deadline, or another OSError if the app is not there."""

    def socket_url(self) -> str | None:
        """Where an app in Socket Mode should connect."""


class HttpTransport:
    """Signed requests to each URL in turn. `urls` may be changed while it runs."""

    def __init__(self, urls: list[str], signing_secret: str) -> None:
        self.urls = urls
        self._secret = signing_secret.encode()
        self._turns = itertools.count()

    def socket_url(self) -> None:
        return None

    def send(self, envelope: Envelope) -> Response:
        body, headers = self.signed(envelope)
        urls = list(self.urls)
        turn = next(self._turns)
        for step in range(len(urls)):
            try:
                return _post(urls[(turn + step) % len(urls)], body, headers)
            except ConnectionRefusedError:
                continue  # Nothing was sent, so a load balancer would try the next replica.
        raise ConnectionRefusedError("no replica of the app is listening")

    def signed(self, envelope: Envelope) -> tuple[bytes, dict[str, str]]:
        if envelope.kind == "events_api":
            body, content_type = json.dumps(envelope.payload), "application/json"
        elif envelope.kind == "interactive":
            body, content_type = urlencode({"payload": json.dumps(envelope.payload)}), FORM
        else:
            body, content_type = urlencode(envelope.payload), FORM
        now = str(int(time.time()))
        digest = hmac.new(self._secret, f"v0:{now}:{body}".encode(), hashlib.sha256)
        headers = {
            "Content-Type": content_type,
            "X-Slack-Request-Timestamp": now,
            "X-Slack-Signature": f"v0={digest.hexdigest()}",
        }
        if envelope.retry:
            headers["X-Slack-Retry-Num"] = str(envelope.retry)
            headers["X-Slack-Retry-Reason"] = envelope.retry_reason
        return body.encode(), headers


def _post(url: str, body: bytes, headers: dict[str, str]) -> Response:
    address = urlsplit(url)
    connection = HTTPConnection(address.netloc, timeout=DEADLINE_SECONDS)
    try:
        connection.request("POST", address.path, body, headers)
        response = connection.getresponse()
        text = response.read().decode(errors="replace")
    except HTTPException as error:
        raise ConnectionError("the app's answer was cut short") from error
    finally:
        connection.close()
    return Response(response.status, _parse(text), response.getheader("X-Slack-No-Retry") == "1")


def _parse(text: str) -> Json:
    """Slack takes a body that is no JSON object as the text of a message."""
    try:
        body = json.loads(text or "{}")
    except ValueError:
        body = None
    return body if isinstance(body, dict) else {"text": text}
