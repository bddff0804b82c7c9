"""Commands beside a bare Bolt app, start-up beside bare imports, and each command beside af."""

import itertools
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.client import Run, as_http, command, drive, drive_from_threads, resident_mb
from bot.server.http import THREADS
from bot.slack.views.result import Result, result_message
from handlers import commands
from handlers.commands.help import example_text
from handlers.run.intake import read
from tests.postgres import Postgres
from tests.replica import ALTBOT, Replica, environment
from tests.shared import ROOT

EXAMPLE = "af arrhenius ea=0.7 tuse=30 tstress=100"
# They differ, so that no cache could answer them.
COMMANDS = [command(EXAMPLE.replace("=100", f"={100 + step / 100}")) for step in range(2000)]
SECRET = "made-up"
ROUNDS = 5
SECONDS = 3


def bare(mode: str, threads: int) -> Replica:
    arguments = [sys.executable, "-m", "benchmarks.bare_bolt", mode, str(threads)]
    return Replica(arguments, slack_signing_secret=SECRET, pythonpath=ROOT)


@contextmanager
def altbot(database_url: str = "") -> Iterator[Replica]:
    """A slash command makes no call to Slack, so the API address is a closed port."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Replica(
            slack_bot_token="xoxb-made-up",
            slack_signing_secret=SECRET,
            slack_api_url="http://127.0.0.1:9/",
            database_url=database_url or f"sqlite:///{folder}/altbot.db",
        ) as replica,
    ):
        yield replica


def send(replica: Replica, clients: int, seconds: float = SECONDS, each: int = 10**6) -> Run:
    signed = [as_http(envelope, SECRET) for envelope in COMMANDS]

    def requests() -> Iterator[bytes]:
        return itertools.islice(itertools.cycle(signed), each)

    def accept(body: bytes) -> bool:
        return b"*ALT-" in body or b"Fixed text" in body

    return drive(replica.url, requests, clients=clients, seconds=seconds, accept=accept)


def send_from_threads(replica: Replica, clients: int) -> Run:
    return drive_from_threads(replica.url, SECRET, COMMANDS, clients=clients, seconds=SECONDS)


def serving() -> None:
    with ExitStack() as stack:
        postgres = stack.enter_context(Postgres(durable=True))
        servers = {
            "Bare Bolt, default settings": stack.enter_context(bare("default", THREADS)),
            **{
                f"Bare Bolt, no poll, {threads} threads": stack.enter_context(bare("best", threads))
                for threads in (4, THREADS)
            },
            "altbot on SQLite": stack.enter_context(altbot()),
            "altbot on PostgreSQL": stack.enter_context(altbot(postgres.new_database())),
        }
        alone = {name: send(server, 1, seconds=2) for name, server in servers.items()}
        lean, threaded = (
            [{name: client(server, 50) for name, server in servers.items()} for _ in range(ROUNDS)]
            for client in (send, send_from_threads)
        )
    print("| Server | Median, 1 client | 50 lean clients | 50 threaded clients | Slowest | Wrong |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in servers:
        runs = [each[name] for each in (alone, *lean, *threaded)]
        cells = [
            name,
            f"{alone[name].percentile_ms(0.5):.1f} ms",
            _rate(name, lean),
            _rate(name, threaded),
            f"{max(run.percentile_ms(1) for run in runs):,.0f} ms",
            str(sum(run.wrong for run in runs)),
        ]
        print(f"| {' | '.join(cells)} |")


def _rate(name: str, rounds: list[dict[str, Run]]) -> str:
    """The median rate, and its share of bare Bolt's best."""
    rates = {
        server: statistics.median(each[server].rate for each in rounds) for server in rounds[0]
    }
    best = max(rate for server, rate in rates.items() if server.startswith("Bare"))
    return f"{rates[name]:,.0f}/s ({rates[name] / best:.2f})"


def memory() -> None:
    with altbot() as replica:
        send(replica, 50, seconds=120, each=20)
        early = resident_mb(replica.process.pid)
        send(replica, 50, seconds=120, each=180)
        late = resident_mb(replica.process.pid)
    print(
        f"\nMemory: {early:.1f} MB after 1,000 commands, "
        f"{late:.1f} MB after 10,000 ({late / early - 1:+.1%})."
    )


def start_up() -> None:
    runs = {
        "imports": [sys.executable, "-c", "import numpy, scipy.special, pydantic"],
        "altbot": [ALTBOT, *EXAMPLE.split()],
        "json": [ALTBOT, *EXAMPLE.split(), "--json"],
    }
    times: dict[str, list[float]] = {name: [] for name in runs}
    with tempfile.TemporaryDirectory() as cache:
        # With bytecode kept, as an installed copy has it.
        variables = environment(pythonpycacheprefix=Path(cache), pythondontwritebytecode="")
        for name in list(runs) * 21:
            started = time.perf_counter()
            subprocess.run(runs[name], env=variables, check=True, capture_output=True)
            times[name].append(time.perf_counter() - started)
    floor, text, as_json = (statistics.median(taken[1:]) for taken in times.values())
    print(
        f"\nStart to exit: {text * 1000:.0f} ms ({text / floor:.2f}×), with --json "
        f"{as_json * 1000:.0f} ms ({as_json / floor:.2f}×); bare imports {floor * 1000:.0f} ms."
    )


def each_command() -> None:
    quick = [
        c for c in commands.all_commands() if not (c.slow or c.needs_records or c.name == "help")
    ]
    texts = [example_text(each, example) for each in quick for example in each.examples]
    times: dict[str, list[float]] = {text: [] for text in texts}
    for text in texts * 300:
        started = time.perf_counter()
        result_message(Result(read(text).answer()))
        times[text].append(time.perf_counter() - started)
    medians = {text: statistics.median(taken) for text, taken in times.items()}
    print(
        "\n| Command | Text to message, first example | Against af | Its slowest example |"
        "\n|---|--:|--:|--:|"
    )
    for each in quick:
        own = [medians[example_text(each, example)] for example in each.examples]
        first, slowest = own[0] / medians[EXAMPLE], max(own) / medians[EXAMPLE]
        print(f"| `{each.name}` | {own[0] * 1000:.2f} ms | {first:.2f}× | {slowest:.2f}× |")


def loose_text() -> None:
    texts = {
        "Exact": EXAMPLE,
        "Their own keys": "Ea=0.7eV T_field=30 T_oven=100",
        "Shorthand": "1000h@100C, field 30C, 0.7eV",
        "A question": "what is 1000 hours at 100C equivalent to at 30C? Ea is 0.7",
    }
    times: dict[str, list[float]] = {style: [] for style in texts}
    for style, text in list(texts.items()) * 1000:
        started = time.perf_counter()
        result_message(Result(read(text).answer()))
        times[style].append(time.perf_counter() - started)
    print("\n| Style | Text to message | Against exact |\n|---|--:|--:|")
    for style, taken in times.items():
        median = statistics.median(taken)
        ratio = median / statistics.median(times["Exact"])
        print(f"| {style} | {median * 1000:.2f} ms | {ratio:.2f}× |")


PARTS = {part.__name__: part for part in (serving, memory, start_up, each_command, loose_text)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
