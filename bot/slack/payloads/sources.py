"""References to life data, short enough for a button: a Slack file, a kept one, or an example."""

from handlers.reply.records import Record


def slack_source(file_id: str) -> str:
    return f"file:{file_id}"


def example_source(name: str) -> str:
    return f"example:{name}"


def saved_source(record: Record | None) -> str:
    return f"kept:{record.data_digest}" if record and record.data_digest else ""
