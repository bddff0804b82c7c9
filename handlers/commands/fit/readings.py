"""Points to `degradation`, where a file holds readings of a measurement and no failure times."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from engine.degradation.checks import trend
from engine.degradation.readings import Readings
from engine.life.sample import distinct_rows
from handlers.data.readings.hints import ReadingHints
from handlers.data.readings.read import read_readings
from handlers.estimation.request import Estimation
from handlers.grammar.statement import Statement, Token
from handlers.models.spec import MODEL_KEYS
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile

SEEMS_READINGS = "This looks like readings of a measurement over time, and not failure times."

_OF_LIVES = ("timecol", "startcol", "statuscol", "failed", "stopped", "modes", "steps")
_LARGEST = 5_000_000  # bytes, since the file is read a second time
_CLEAR_TREND = 1e-4


def holds_readings(file: DataFile) -> bool:
    """Whether values that share their times change clearly with time."""
    if len(file.content) > _LARGEST:
        return False
    try:
        data = read_readings(file, ReadingHints(badrows="skip"), ("temperature",))
    except UserError:
        return False
    if not data.time.any() or not (data.is_repeated or 3 * len(set(data.time)) <= len(data.time)):
        return False
    levels, level = distinct_rows(
        np.column_stack([0 * data.time, *(s.values for s in data.stresses)])
    )
    readings = Readings(data.unit, level, data.time, data.value, levels[:, :0], levels[:, 0])
    return trend(readings)[1].p < _CLEAR_TREND


def as_degradation(tokens: Iterable[Token]) -> str:
    """With the keys of a fit that mean the same there. The data will name the model again."""
    keys = {*MODEL_KEYS, *Estimation.model_fields, "limit"}
    return str(Statement("degradation", tuple(token for token in tokens if token.key in keys)))


@contextmanager
def pointing_to_degradation(file: DataFile, tokens: Sequence[Token]) -> Iterator[None]:
    """Not where a key says how to read the file as lives."""
    try:
        yield
    except UserError:
        if any(token.key in _OF_LIVES for token in tokens) or not holds_readings(file):
            raise
        text = (
            f"{SEEMS_READINGS} For life from drift, use degradation with the limit that counts as "
            "failed, as in drift limit=-20%. If they are lives, name their column with timecol=."
        )
        raise UserError(text, offers=[as_degradation(tokens)]) from None
