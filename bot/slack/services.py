"""What the listeners of one process share."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from bot.metrics import Metrics
from bot.settings import Settings
from bot.slack.concurrency.background import Background
from bot.slack.concurrency.debouncer import Debouncer
from bot.slack.concurrency.deduplicator import Deduplicator
from bot.slack.delivery.clients import Clients
from bot.store.store import Store
from bot.workers.pool import Pool


@dataclass(frozen=True)
class Services:
    """The store, the worker pool and the rest, of which a process has one each."""

    settings: Settings
    store: Store
    pool: Pool
    clients: Clients
    background: Background
    deduplicator: Deduplicator
    redraws: Debouncer
    metrics: Metrics
    clock: Callable[[], datetime]
    """The time for records and reminders. The sandbox can move it on."""
