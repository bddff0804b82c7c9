"""The app, put together from its settings and serving."""

import logging
import signal
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from typing import Self

from bot.metrics import Metrics
from bot.server.http import HttpServer
from bot.server.routes import routes
from bot.server.socket_mode import SocketMode
from bot.settings import Settings
from bot.slack.app import create_app
from bot.slack.concurrency.background import Background
from bot.slack.concurrency.debouncer import Debouncer
from bot.slack.concurrency.deduplicator import Deduplicator
from bot.slack.delivery.clients import Clients
from bot.slack.flows.reminders import ReminderSender
from bot.slack.installing import Installer
from bot.slack.services import Services
from bot.store.errors import StoreUnavailable
from bot.store.store import Store
from bot.workers.pool import Pool
from handlers import commands
from handlers.reply.errors import UserError

log = logging.getLogger(__name__)

_GRACE_SECONDS = 15


class RunningApp:
    """Serves from the moment that it is made. Raises UserError for settings that cannot work."""

    def __init__(self, settings: Settings, clock: Callable[[], float] = time.time) -> None:
        if problems := settings.problems():
            raise UserError(*problems)
        self._stopping = False
        self._socket: SocketMode | None = None
        _warm_up()
        # Closed in the reverse order, also when a later part fails to start.
        with ExitStack() as parts:
            store = parts.enter_context(Store(settings.database_url.get_secret_value() or None))
            self._installer = installer = (
                Installer(settings, store) if settings.mode == "oauth" else None
            )
            self.services = _services(settings, store, installer, clock)
            parts.callback(self._finish_work)
            parts.callback(ReminderSender(self.services).close)
            bolt = create_app(self.services, installer)
            over_http = None if settings.mode == "socket" else bolt
            http = HttpServer(
                routes(self.services, over_http, self._not_ready), settings.host, settings.port
            )
            parts.callback(http.close)
            if over_http is None:
                self._socket = SocketMode(bolt, settings.slack_app_token.get_secret_value())
                parts.callback(self._socket.close)
                self._socket.connect()
            self._parts = parts.pop_all()
        self.port = http.port
        log.info(
            "Serving", extra={"mode": settings.mode, "address": f"{settings.host}:{self.port}"}
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops taking work, and finishes what it has."""
        self._stopping = True
        log.info("Stopping")
        self._parts.close()

    def _finish_work(self) -> None:
        services = self.services
        services.background.wait(services.settings.altbot_job_seconds + _GRACE_SECONDS)
        services.pool.close(wait=0)
        services.background.wait(_GRACE_SECONDS / 3)  # For those just cut off to offer Retry.

    def _not_ready(self) -> str:
        if self._stopping:
            return "stopping"
        with suppress(StoreUnavailable):
            if self._installer and self._installer.installations.has_wrong_keys():
                return "no key in ALTBOT_ENCRYPTION_KEYS opens the stored tokens"
        return "not connected to Slack" if self._socket and not self._socket.connected else ""


def stop_signal() -> threading.Event:
    """Set by SIGTERM or Ctrl-C. Ask for it before serving, so that no signal goes unheard."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    return stop


def _services(
    settings: Settings, store: Store, installer: Installer | None, clock: Callable[[], float]
) -> Services:
    pool = Pool(
        settings.altbot_workers,
        seconds=settings.altbot_job_seconds,
        memory_mb=settings.altbot_job_memory_mb,
    )
    token = settings.slack_bot_token.get_secret_value()
    clients = Clients(settings, installer.token_of if installer else lambda *_: token)
    background, metrics = Background(), Metrics()
    metrics.watch(
        "altbot_store_up", "1 while the store can be read and written", lambda: store.health.ok
    )
    metrics.watch(
        "altbot_jobs", "Fits, charts and reports running or waiting", lambda: pool.reserved
    )
    metrics.watch(
        "altbot_background_tasks", "Requests at work after their ack", lambda: background.running
    )
    return Services(
        settings,
        store,
        pool,
        clients,
        background,
        Deduplicator(store),
        Debouncer(),
        metrics,
        lambda: datetime.fromtimestamp(clock(), UTC),
    )


def _warm_up() -> None:
    """So that nobody's first command pays for imports and for building its validator."""
    for command in commands.all_commands():
        command.request_type.model_rebuild()
