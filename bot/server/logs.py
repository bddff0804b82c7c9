"""Logs as JSON lines, with no token and nothing that a user typed."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime

_DETAILS = ("error_id", "workspace", "cause", "mode", "address")
_SECRET = re.compile(
    r"\b(?:xox[a-z]|xapp)[.-][\w.-]+|(?:https?|wss?)://\S+[/?]\S{16,}|(?<=://)[^/\s@]+(?=@)"
)
_LONGEST_FOREIGN = 80


class JsonFormatter(logging.Formatter):
    """Writes each log record as one line of JSON."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": _message(record),
            **{name: getattr(record, name) for name in _DETAILS if hasattr(record, name)},
        }
        if record.exc_info and (error := record.exc_info[1]):
            # An exception's own text may quote the input, so only its kind and place are logged.
            entry["error"] = type(error).__qualname__
            entry["stack"] = [
                f"{frame.filename}:{frame.lineno} {frame.name}"
                for frame in traceback.extract_tb(error.__traceback__)
            ]
        return json.dumps(entry, default=str)


def _message(record: logging.LogRecord) -> str:
    message = _SECRET.sub("[hidden]", record.getMessage())
    if record.name.startswith("slack_"):
        # Slack's libraries append payloads and exception texts after a colon or a bracket.
        return re.split(r"[:({]", message, maxsplit=1)[0].strip()[:_LONGEST_FOREIGN]
    return message


def configure(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("bot").setLevel(level)
