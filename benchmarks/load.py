"""200 people at once, with commands, forms, mentions and fits, on one replica and on two.

The sandbox plays Slack in this process, and PostgreSQL runs beside it, so all share the machine.
"""

import random
import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.client import Run, resident_mb
from bot.sandbox.basics import NotPossibleError
from bot.sandbox.launch import NOWHERE
from bot.sandbox.model import Message
from bot.sandbox.person import Person
from bot.sandbox.slack import Slack
from bot.sandbox.transport import Ack
from bot.slack.manifest import manifest
from tests.postgres import Postgres
from tests.replica import Replica, with_token
from tests.shared import ROOT

CLIENTS = 200
SECONDS = 60
LONGEST_PAUSE_SECONDS = 2
PATIENCE_SECONDS = 90
HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
OVEN = ROOT / "examples/oven.csv"


@dataclass
class Tally:
    acks: Run = field(default_factory=Run)
    outcomes: Counter[str] = field(default_factory=Counter)
    ids: list[str] = field(default_factory=list)


class Client:
    """Works in its conversation with the bot, and marks each request to find its answer."""

    def __init__(self, person: Person, tally: Tally, seed: int) -> None:
        self.person, self.tally, self.random = person, tally, random.Random(seed)
        self.marks: list[str] = []

    def run(self, until: float) -> None:
        kinds = [self.command, self.form, self.message, self.fit]
        while time.time() < until:
            time.sleep(self.random.uniform(0, LONGEST_PAUSE_SECONDS))
            (kind,) = self.random.choices(kinds, weights=[85, 8, 6, 1])
            mark = f"mark{len(self.marks)}."
            self.marks.append(mark)
            try:
                kind(mark)
            except (TimeoutError, NotPossibleError):  # A late ack leaves its form open.
                self.tally.outcomes["lost"] += 1
            else:
                self.tally.outcomes[kind.__name__] += 1

    def command(self, mark: str) -> None:
        self.note(self.person.command(f"/alt {HEAT} note={mark}", "alt"))

    def form(self, mark: str) -> None:
        self.note(self.person.command("/alt af", "alt"))
        form = self.person.wait_for_modal(timeout=PATIENCE_SECONDS)
        values = {"Activation energy": "0.7", "Use temp": "30", "Test temp": "100", "Note": mark}
        for label, value in values.items():
            self.note(form.fill(label, value))
        self.note(form.submit())
        self.wait(mark)

    def message(self, mark: str) -> None:
        self.person.type(f"{HEAT} note={mark}", "alt")
        self.wait(mark)

    def fit(self, mark: str) -> None:
        self.person.type(f"fit tuse=55 note={mark}", "alt", file=OVEN)
        self.tally.outcomes["refused as busy"] += "I'm busy" in self.wait(mark)

    def note(self, ack: Ack | None) -> None:
        if ack:
            self.tally.acks.times.append(ack.seconds)
            self.tally.acks.wrong += ack.error is not None

    def wait(self, mark: str) -> Message:
        """Seldom, since looking takes the processor from the app."""
        give_up = time.time() + PATIENCE_SECONDS
        while time.time() < give_up:
            time.sleep(0.5)
            for message in self.person.sees("alt")[-3:]:
                if message.from_bot and mark in message:
                    return message
        raise TimeoutError

    def count_answers(self) -> None:
        texts = [message.text for message in self.person.sees("alt") if message.from_bot]
        answers = Counter(mark for text in texts for mark in set(re.findall(r"mark\d+\.", text)))
        self.tally.outcomes["doubled"] += sum(count > 1 for count in answers.values())
        self.tally.outcomes["unanswered"] += sum(mark not in answers for mark in self.marks)
        self.tally.outcomes["unsaved"] += sum("not saved" in text for text in texts)
        self.tally.ids += [found for text in texts for found in re.findall(r"(ALT-\d+) · ", text)]


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / 100


def measure(postgres: Postgres, count: int) -> str:
    with ExitStack() as stack:
        slack = stack.enter_context(Slack(manifest("http", NOWHERE)))
        settings = with_token(slack) | {"database_url": postgres.new_database()}
        replicas = [stack.enter_context(Replica(**settings)) for _ in range(count)]
        slack.connect(*(replica.events_url for replica in replicas))
        pids, tally = [replica.process.pid for replica in replicas], Tally()
        clients = [Client(slack.add_person(f"Tester{n}"), tally, n) for n in range(CLIENTS)]
        until, cpu = time.time() + SECONDS, -sum(map(cpu_seconds, pids))
        with ThreadPoolExecutor(CLIENTS) as threads:
            running = [threads.submit(client.run, until) for client in clients]
            time.sleep(SECONDS / 2)
            halfway = max(map(resident_mb, pids))
            for each in running:
                each.result()
        cpu += sum(map(cpu_seconds, pids))
        at_end = max(map(resident_mb, pids))
        for client in clients:
            client.count_answers()
    outcomes, acks = tally.outcomes, tally.acks
    done = sum(outcomes[kind] for kind in ("command", "form", "message", "fit"))
    cells = [
        count,
        f"{outcomes['command']:,} / {outcomes['form']} / {outcomes['message']} / {outcomes['fit']}",
        outcomes["refused as busy"],
        " / ".join(f"{acks.percentile_ms(share):,.0f}" for share in (0.5, 0.99, 1)) + " ms",
        acks.wrong,
        max(outcomes["lost"], outcomes["unanswered"]),
        outcomes["doubled"] + len(tally.ids) - len(set(tally.ids)),
        outcomes["unsaved"],
        f"{halfway:.0f} → {at_end:.0f} MB",
        f"{1000 * cpu / done:.1f} ms",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    print(
        "| Replicas | Commands / forms / messages / fits | Fits refused as busy | "
        "Ack: median / 99% / slowest | Late or failed | Lost | Doubled | Unsaved | "
        "Memory, halfway → end | Processor for each |"
    )
    print("|---" + "|--:" * 9 + "|")
    with Postgres(durable=True) as postgres:
        for count in (1, 2):
            print(measure(postgres, count), flush=True)


if __name__ == "__main__":
    main()
