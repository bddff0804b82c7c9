"""Damages good inputs at random, and lists each that crashes a reader, stalls it or floods a reply.

Run it for some minutes with `python -m benchmarks.fuzz_readers SECONDS [SEED]`. What it finds
becomes a test.
"""

import random
import sys
import time
import traceback
import warnings
from collections import Counter

from handlers import commands
from handlers.commands.help import example_text
from handlers.data.amounts import words_from_rows
from handlers.data.life.hints import Hints
from handlers.data.life.read import read_life_data
from handlers.data.readings.hints import ReadingHints
from handlers.data.readings.read import read_readings
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from handlers.run.intake import read
from tests.handlers.data.readings.test_reading_layouts import LAYOUTS
from tests.shared import ROOT

LONGEST_SECONDS = 1
LONGEST_MESSAGE = 3000
PIECES = [
    *"\t\n\r ,;|\"'.+-/@=%<>()[]:*#°`0",
    *["1e999", "1e-999", "nan", "inf", "٣", "²", "\u00a0", "\x00", "..", "±", " vs ", "sep=;\n"],
    *["Left", "Interval", "Total", "85°C", "kh", "(x1000)", "1,000", "1 000", "Count", "Start"],
]
HINTS = [{}, {}, {"layout": "wide"}, {"badrows": "skip"}, {"failed": "all"}, {"timecol": "2"}]
PASTES = ["Phase\tTemp (°F)\tHours\nIdle\t77\t900\nOn\t221\t36,5", "90% 25°C\n10% 105°C"]


def damaged(text: str, rng: random.Random) -> str:
    for _ in range(rng.choice([1, 1, 2, 4, 10])):
        at, piece = rng.randrange(len(text) + 1), rng.choice(PIECES)
        text = rng.choice(
            [
                text[:at] + piece + text[at:],
                text[:at] + piece * rng.choice([2, 50, 3000]) + text[at:],
                text[:at] + text[at + rng.choice([1, 3, 30]) :],
                text.replace(rng.choice(",\t \n"), piece),
                text[:at],
            ]
        )[:200_000]
    return text


def main(seconds: str = "60", seed: str = "1") -> None:
    rng = random.Random(int(seed))
    files = [*ROOT.glob("examples/*.csv"), *ROOT.glob("tests/handlers/faults/*.[ct][sx][vt]")]
    quick = [c for c in commands.all_commands() if not (c.slow or c.needs_records)]
    readers = {
        "command": (
            [example_text(command, example) for command in quick for example in command.examples],
            lambda text: read(text).answer(),
        ),
        "table": (
            [file.read_text(encoding="utf-8")[:600] for file in files],
            lambda text: read_life_data(DataFile("f", text.encode()), Hints(**rng.choice(HINTS))),
        ),
        "readings": (
            list(LAYOUTS.values()),
            lambda text: read_readings(
                DataFile("f", text.encode()), ReadingHints(**rng.choice(HINTS))
            ),
        ),
        "paste": (PASTES, lambda text: words_from_rows(text[:3000], most=200, key="segments")),
    }
    warnings.simplefilter("error")
    tried, found = Counter(), {}
    until = time.monotonic() + float(seconds)
    while (started := time.monotonic()) < until:
        name = rng.choice(list(readers))
        samples, reader = readers[name]
        text, fault = damaged(rng.choice(samples), rng), ""
        tried[name] += 1
        try:
            reader(text)
        except UserError as error:
            fault = f"floods: {str(error)[:30]}" * (len(str(error)) > LONGEST_MESSAGE)
        except Exception as error:  # noqa: BLE001
            ours = [f for f in traceback.extract_tb(error.__traceback__) if "-packages" not in f[0]]
            fault = f"{type(error).__name__} in {ours[-1].name}, line {ours[-1].lineno}"
        if fault := fault or "stalls" * (time.monotonic() - started > LONGEST_SECONDS):
            found[name, fault] = min(found.get((name, fault), text), text, key=len)
    print(f"Tried {dict(tried)}, and found {len(found)} faults.")
    for (name, fault), text in found.items():
        print(f"{name}: {fault}: {len(text):,} characters, {text[:200]!r}")
    sys.exit(bool(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
