"""What the listeners of one process share."""

from dataclasses import dataclass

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
