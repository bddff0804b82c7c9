"""The store as one person sees it from one conversation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from bot.store.errors import not_found
from bot.store.store import Store
from handlers.reply.errors import UserError
from handlers.reply.events import Event, Start
from handlers.reply.records import DataFile, PresetChange, Record

_MOST_IN_THREAD = 50


@dataclass(frozen=True)
class VisibleRecords:
    """Implements `handlers.reply.records.Conversation`. Any call can raise StoreUnavailable."""

    store: Store
    workspace: str
    user: str
    channel: str
    deadline: float | None = None
    user_name: str = ""
    thread: str = ""
    mentioned: Sequence[str] = ()
    is_public: bool = False
    clock: Callable[[], datetime] = lambda: datetime.now(UTC)

    @property
    def signature(self) -> Event:
        where = {"channel": self.channel, "thread": self.thread}
        return Event(user=self.user, user_name=self.user_name, at=self.clock(), **where)

    def get(self, number: int) -> Record:
        record = self.store.records.get(self.workspace, number, deadline=self.deadline)
        if record is None or not self.may_see(record):
            raise not_found(number)
        return self._as_seen(record)

    def may_see(self, record: Record) -> bool:
        """Its author and the owner of its test may anywhere, and others where it was shared."""
        owners = (start.user for start in record.events_of(Start))
        return self.user in (record.author, *owners) or record.is_shared_in(self.channel)

    def in_thread(self) -> Sequence[Record]:
        found = self.store.reviews.in_thread(
            self.workspace, self.channel, self.thread, limit=_MOST_IN_THREAD, deadline=self.deadline
        )
        return list(map(self._as_seen, found))

    def running_tests(self) -> Sequence[Record]:
        events = self.store.events
        found = events.running_tests(self.workspace, channel=self.channel, deadline=self.deadline)
        return [self._as_seen(record) for record in found if self.may_see(record)]

    def data(self, record: Record) -> DataFile | None:
        return self.store.records.data(self.workspace, record, deadline=self.deadline)

    def history(
        self, *, in_channel: bool, search: str, before: int | None, limit: int
    ) -> Sequence[Record]:
        return self.store.records.history(
            self.workspace,
            self.channel if in_channel else self.user,
            in_channel=in_channel,
            search=search,
            before=before,
            limit=limit,
            deadline=self.deadline,
        )

    def delete(self, number: int) -> None:
        record = self.get(number)
        if record.author != self.user:
            raise UserError(f"Only its author can delete {record.id}.")
        if record.is_on_the_record:
            raise UserError(f"Others have seen {record.id}, so it can only be withdrawn.")
        self.store.records.delete(self.workspace, number, author=self.user, deadline=self.deadline)

    def presets(self) -> Mapping[str, str]:
        return self.store.presets.get(self.workspace, self.channel, deadline=self.deadline)

    def change_presets(self, changes: Mapping[str, str | None]) -> None:
        self.store.presets.change(
            self.workspace, self.channel, changes, by=self.signature, deadline=self.deadline
        )

    def preset_changes(self, limit: int) -> Sequence[PresetChange]:
        presets = self.store.presets
        return presets.changes(self.workspace, self.channel, limit, deadline=self.deadline)

    def _as_seen(self, record: Record) -> Record:
        return record if record.author == self.user else record.seen_from(self.channel)
