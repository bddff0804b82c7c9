"""The store as one person sees it from one conversation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bot.store.errors import not_found
from bot.store.store import Store
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record


@dataclass(frozen=True)
class VisibleRecords:
    """Implements `handlers.reply.records.Records`. Any call can raise StoreUnavailable."""

    store: Store
    workspace: str
    user: str
    channel: str
    deadline: float | None = None

    def get(self, number: int) -> Record:
        record = self.store.records.get(self.workspace, number, deadline=self.deadline)
        if record is None or not self.may_see(record):
            raise not_found(number)
        return record if record.author == self.user else record.seen_from(self.channel)

    def may_see(self, record: Record) -> bool:
        return record.author == self.user or any(s.channel == self.channel for s in record.shares)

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
        records = self.store.records
        if not records.delete(self.workspace, number, author=self.user, deadline=self.deadline):
            raise UserError(f"Only its author can delete {self.get(number).id}.")

    def presets(self) -> Mapping[str, str]:
        return self.store.presets.get(self.workspace, self.channel, deadline=self.deadline)

    def change_presets(self, changes: Mapping[str, str | None]) -> None:
        self.store.presets.change(self.workspace, self.channel, changes, deadline=self.deadline)
