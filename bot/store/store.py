"""The way in to everything that is stored."""

import threading
from contextlib import suppress
from typing import Self

from bot.store.claims import Claims
from bot.store.database import Database, Health
from bot.store.engines import database_url, sqlite_file
from bot.store.errors import StoreUnavailable
from bot.store.events import Events
from bot.store.files import Files
from bot.store.presets import Presets
from bot.store.questions import Questions
from bot.store.records import SavedRecords
from bot.store.reminders import Reminders
from bot.store.reviews import Reviews
from bot.store.workspaces import Workspaces

_PRUNE_SECONDS = 600


class Store:
    """Opens and migrates the database that `url` names: by default, the user's own SQLite file.

    Raises StoreRefused for a bad URL or a newer release's database. A database that is down, or
    not ready after `wait` seconds, is opened in the background as soon as it can be.

    Each call returns or raises StoreUnavailable within a second, or by its `deadline` (see
    `query_queue.deadline_in`). All are safe from any thread.
    """

    def __init__(self, url: str | None = None, *, wait: float = 5.0) -> None:
        address = database_url(url)
        # Without the query, which can hold a password too.
        self.location = str(sqlite_file(address) or address.set(drivername="postgresql", query={}))
        self.database = Database(address, wait=wait)
        self.files = Files(self.database)
        self.records = SavedRecords(self.database, self.files)
        self.reviews = Reviews(self.database)
        self.events = Events(self.database)
        self.reminders = Reminders(self.database)
        self.presets = Presets(self.database)
        self.claims = Claims(self.database)
        self.questions = Questions(self.database)
        self.workspaces = Workspaces(self.database, self.files)
        self._closed = threading.Event()
        threading.Thread(target=self._keep_tidy, name="store-pruner", daemon=True).start()

    @property
    def health(self) -> Health:
        """As last seen, at no cost."""
        return self.database.health

    def check(self, *, deadline: float | None = None) -> Health:
        """Tries a read and a write. Never raises."""
        return self.database.check(deadline)

    def close(self) -> None:
        """Commits what has queued, and disconnects."""
        self._closed.set()
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _keep_tidy(self) -> None:
        while not self._closed.wait(_PRUNE_SECONDS):
            with suppress(StoreUnavailable):  # The watcher logs it, and the next round catches up.
                self.claims.prune()
                self.files.prune()
