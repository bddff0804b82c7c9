"""Keeping life data for a button, and fetching what a source names."""

from bot.slack.context.context import Context
from bot.slack.delivery.download import download
from handlers.data.examples import example_file
from handlers.data.two_files import packed
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile


def keep(context: Context, data: DataFile) -> str:
    """Stores a data file, and gives its source. After the ack, each chunk has its own timeout."""
    digest = context.store.files.put(context.origin.workspace, data, deadline=context.ack_deadline)
    return f"kept:{digest}"


def fetch(context: Context, source: str) -> DataFile:
    """The data that a source names."""
    kind, _, name = source.partition(":")
    if kind == "file":
        settings = context.services.settings
        return packed([download(context.messenger, settings, each) for each in name.split("+")])
    if kind == "example":
        return example_file(name)
    data = context.store.files.get(context.origin.workspace, name)
    if data is None:
        raise UserError("I no longer have that data. Send it again.")
    return data
