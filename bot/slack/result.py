"""An answer as Slack holds it: saved or not, with what a reader must be told about it."""

from dataclasses import dataclass

from handlers.reply.answer import Answer
from handlers.reply.records import DataFile, Record


@dataclass(frozen=True)
class Result:
    answer: Answer
    record: Record | None = None
    notices: tuple[str, ...] = ()
    source: str = ""
    """Where the data of an unsaved result is."""
    data: DataFile | None = None
    """The data itself, where it is still at hand."""

    @property
    def name(self) -> str:
        return self.record.id if self.record else "the result"
