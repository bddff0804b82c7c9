"""Asking for a degradation analysis, as its tests do."""

from dataclasses import replace

import numpy as np
import pytest

from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from handlers.run.intake import read

TIMES = (0, 100, 250, 500, 1000)


def af(celsius, ea=0.7, use=50):
    return np.exp(ea / 8.617333262e-5 * (1 / (use + 273.15) - 1 / (celsius + 273.15)))


def made_up(
    shape=np.sqrt,
    *,
    rate=0.05,
    scatter=0.15,
    noise=0.05,
    start_sd=0.5,
    units=6,
    levels=(80, 100, 120),
    times=TIMES,
    seed=0,
):
    """Rows of unit, hours, °C and value, which starts near 50 and rises by rate · shape(age)."""
    random, rows = np.random.default_rng(seed), []
    for number, celsius in enumerate(np.repeat(levels, units), 1):
        start, own = 50 + start_sd * random.normal(), rate * np.exp(scatter * random.normal())
        for time in times:
            value = start + own * shape(time * af(celsius)) + noise * random.normal()
            rows.append((number, time, int(celsius), float(value)))
    return rows


def csv(rows, header="Unit,Hours,Temp (C),Value"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def specimens(rows):
    return csv((row[1:] for row in rows), "Hours,Temp (C),Value")


PRECISE, NOISY = made_up(), made_up(noise=0.8)
BROKEN = made_up(scatter=0, noise=0.8, start_sd=0, units=3)


def task(text, data=PRECISE):
    data = csv(data) if isinstance(data, list) else data
    content = data.encode() if isinstance(data, str) else data.read_bytes()
    return replace(read(f"drift {text}"), data=DataFile("data", content))


def reply(text, data=PRECISE):
    return task(text, data).answer().reply


def results(text, data=PRECISE):
    return reply(text, data).results


def b10(text, data=PRECISE):
    return results(text, data)["life"]["b10"]


def warnings(text, data=PRECISE):
    return {warning.code: warning.text for warning in reply(text, data).warnings}


def refusal(text, data=PRECISE):
    with pytest.raises(UserError) as caught:
        task(text, data).answer()
    return caught.value
