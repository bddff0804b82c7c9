"""References to life data, short enough for a button: a Slack file, a kept one, or an example."""

from typing import TYPE_CHECKING

from bot.slack.delivery.download import download
from handlers.data.examples import example_file
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record

if TYPE_CHECKING:
    from bot.slack.visit import Visit


def slack_source(file_id: str) -> str:
    return f"file:{file_id}"


def example_source(name: str) -> str:
    return f"example:{name}"


def saved_source(record: Record | None) -> str:
    return f"kept:{record.data_digest}" if record and record.data_digest else ""


def keep(visit: "Visit", data: DataFile) -> str:
    # Unhurried, each part of the data gets its own time.
    deadline = visit.deadline if visit.hurried else None
    return f"kept:{visit.store.files.put(visit.workspace, data, deadline=deadline)}"


def fetch(visit: "Visit", source: str) -> DataFile:
    kind, _, name = source.partition(":")
    if kind == "file":
        return download(visit.courier, visit.services.settings, name)
    if kind == "example":
        return example_file(name)
    data = visit.store.files.get(visit.workspace, name)
    if data is None:
        raise UserError("I no longer have that data. Send it again.")
    return data
