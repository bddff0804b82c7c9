"""A record's numbers never change. Where this release computes others, both are shown."""

import math
from collections.abc import Iterator
from typing import Any

from handlers.reply import figures
from handlers.reply.answer import Reply
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record
from handlers.run.task import again
from handlers.version import __version__

_SAME = 1e-6
_MOST_LISTED = 8


def recheck(record: Record, data: DataFile | None) -> list[str]:
    """Lines to show with the record: none if this release agrees with it."""
    try:
        return differences(record, again(record.answer, data).answer().reply)
    except UserError as error:
        return differences(record, error)


def differences(record: Record, now: Reply | UserError) -> list[str]:
    """The same, from what this release has already answered."""
    saved_by = f"{record.id} was saved by altbot {record.version}"
    if isinstance(now, UserError):
        return [f"{saved_by}. This release, {__version__}, refuses its inputs: {now}"]
    changes = list(_differences("", record.answer.reply.results, now.results))
    if not changes:
        return []
    more = len(changes) - _MOST_LISTED
    return [
        f"{saved_by}. This release, {__version__}, computes other values: {now.headline}",
        *changes[:_MOST_LISTED],
        *([f"…and {more:,} more."] if more > 0 else []),
    ]


def _differences(path: str, saved: Any, now: Any) -> Iterator[str]:
    """Over the fields that the record has: a later release may add others."""
    if isinstance(saved, dict) and isinstance(now, dict):
        for key, value in saved.items():
            yield from _differences(f"{path}.{key}" if path else key, value, now.get(key))
    elif isinstance(saved, list) and isinstance(now, list) and len(saved) == len(now):
        for index, pair in enumerate(zip(saved, now, strict=True)):
            yield from _differences(f"{path}.{index}", *pair)
    elif not _agree(saved, now):
        yield f"{path}: saved {_shown(saved)}, now {_shown(now)}"


def _agree(saved: Any, now: Any) -> bool:
    if isinstance(saved, float | int) and isinstance(now, float | int):
        return math.isclose(saved, now, rel_tol=_SAME, abs_tol=1e-300)
    return bool(saved == now)


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return figures.counted(len(value), "item")
    if isinstance(value, float | int):
        return figures.figure(value, digits=7)
    return "none" if value is None else str(value)
