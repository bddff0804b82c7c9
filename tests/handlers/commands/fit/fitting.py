"""Asking for a fit, as its tests do."""

from dataclasses import replace

import pytest

from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from handlers.run.intake import read

# Made up: 24 units at three temperatures, stopped at 2,000 h.
LIVES = {
    85: [1210, 1730, 1950],
    105: [420, 760, 980, 1260, 1490, 1880],
    125: [110, 220, 290, 370, 450, 560, 690, 940],
}


def oven(header="Time (h),Status,Temp (C)", time=lambda hours: hours, stress=lambda c: c):
    rows = [header]
    for celsius, lives in LIVES.items():
        rows += [f"{time(life)},F,{stress(celsius)}" for life in lives]
        rows += [f"{time(2000)},S,{stress(celsius)}"] * (8 - len(lives))
    return "\n".join(rows)


OVEN = oven()


def task(text, data=OVEN):
    content = data.encode() if isinstance(data, str) else data.read_bytes()
    return replace(read(f"fit {text}"), data=DataFile("data", content))


def reply(text, data=OVEN):
    return task(text, data).answer().reply


def results(text, data=OVEN):
    return reply(text, data).results


def warnings(text, data=OVEN):
    return {warning.code: warning.text for warning in reply(text, data).warnings}


def refusal(text, data=OVEN):
    with pytest.raises(UserError) as caught:
        task(text, data).answer()
    return str(caught.value)
