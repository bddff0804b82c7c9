"""Slack clients that wait as told, retry within a bound, and never repeat a post."""

import ssl
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from slack_sdk import WebClient, WebhookClient
from slack_sdk.http_retry import HttpRequest, HttpResponse, RetryHandler, RetryState

from bot.settings import Settings
from bot.slack.payloads.place import Team

TokenOf = Callable[[Team, bool], str]
"""Gives a workspace's token, from the store and not a cache if the flag is set."""

_RETRIES = 3
_LONGEST_WAIT_SECONDS = 30
_FIRST_PAUSE_SECONDS = 0.25
_SAFE_TO_REPEAT = (
    "auth.test",
    "apps.connections.open",
    "chat.getPermalink",
    "chat.update",
    "conversations.history",
    "conversations.members",
    "conversations.open",
    "files.getUploadURLExternal",
    "files.info",
    "users.info",
    "views.publish",
    "views.update",
)


class Clients:
    """Makes the clients for Slack's Web API and its response URLs."""

    def __init__(self, settings: Settings, token_of: TokenOf) -> None:
        self._settings = settings
        self._token_of = token_of

    def web(self, team: Team, *, afresh: bool = False) -> WebClient:
        return web_client(self._settings, self._token_of(team, afresh))

    def webhook(self, url: str) -> WebhookClient:
        return WebhookClient(
            url, _timeout(self._settings), _tls(), retry_handlers=[_Retry(_RETRIES)]
        )


def web_client(settings: Settings, token: str | None = None) -> WebClient:
    return WebClient(
        token, settings.slack_api_url, _timeout(settings), _tls(), retry_handlers=[_Retry(_RETRIES)]
    )


@cache
def _tls() -> ssl.SSLContext:
    """Left to itself, the SDK loads the trusted certificates again for every call."""
    return ssl.create_default_context()


def _timeout(settings: Settings) -> Any:
    """The SDK's annotation says int, but it passes the value straight to the socket."""
    return settings.altbot_slack_timeout_seconds


def never_sent(error: BaseException | None) -> bool:
    return isinstance(getattr(error, "reason", error), ConnectionRefusedError)


class _Retry(RetryHandler):
    """After a 429 or a refused connection nothing has happened. After any other failure it may."""

    def _can_retry(
        self,
        *,
        state: RetryState,
        request: HttpRequest,
        response: HttpResponse | None = None,
        error: Exception | None = None,
    ) -> bool:
        if response and response.status_code == 429:
            return _retry_after(response) <= _LONGEST_WAIT_SECONDS
        failed = response.status_code >= 500 if response else error is not None
        return never_sent(error) or (failed and request.url.endswith(_SAFE_TO_REPEAT))

    def prepare_for_next_attempt(
        self,
        *,
        state: RetryState,
        request: HttpRequest,
        response: HttpResponse | None = None,
        error: Exception | None = None,
    ) -> None:
        told = response is not None and response.status_code == 429
        pause = _FIRST_PAUSE_SECONDS * 2**state.current_attempt
        time.sleep(_retry_after(response) if told and response else pause)
        state.next_attempt_requested = True
        state.increment_current_attempt()


def _retry_after(response: HttpResponse) -> float:
    values = (v[0] for name, v in response.headers.items() if name.lower() == "retry-after")
    seconds = str(next(values, "1"))
    return float(seconds) if seconds.isdigit() else 1
