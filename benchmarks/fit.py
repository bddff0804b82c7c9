"""The fitter's speed beside its peers': python -m benchmarks.fit

Run it in an environment of its own, which has this project and, from PyPI, surpyval, lifelines
and reliability. It also needs Rscript with the survival package. Each time is the best of several.
"""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.laws import INVERSE_KT, ZERO_CELSIUS_IN_KELVIN
from engine.life import quantities
from engine.life.arrays import Flags, Floats
from engine.life.bounds import estimate, standard_error
from engine.life.distributions import WEIBULL
from engine.life.fitting import Fit, fit
from engine.life.sample import sample_of

LEVELS, USE = np.array([85.0, 105.0, 125.0]), 40.0
SIZES = {40: 200, 10_000: 10, 100_000: 3}  # rows, and the calls that survreg gets
SECONDS_FOR_EACH = 2.0
SLOW_PEER_ROWS = 10_000  # reliability takes minutes beyond this

# Run in a new process, so that its peak memory is its own. Imports are not timed.
FILE_TO_ANSWER = """
import re, sys, time
from dataclasses import replace
from pathlib import Path
from handlers.reply.records import DataFile
from handlers.run.intake import read

def ask(path):
    data = DataFile("made-up.csv", Path(path).read_bytes())
    return replace(read("fit tuse=40 mission=5y"), data=data).answer()

ask(sys.argv[1])
start = time.perf_counter()
units = ask(sys.argv[2]).reply.results["units"]
seconds = time.perf_counter() - start
print(seconds, re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1], units)
"""


class Test(NamedTuple):
    time: Floats
    failed: Flags
    celsius: Floats


def made_up(rows: int) -> Test:
    """About 70% fail. Each survivor has a time of its own, so that no two rows are the same."""
    random = np.random.default_rng(rows)
    celsius = np.resize(LEVELS, rows)
    lives = np.exp(-14.5 + 0.7 * INVERSE_KT.forward(celsius)) * random.weibull(2, rows)
    stops = np.quantile(lives, 0.7) * random.uniform(0.8, 1.2, rows)
    return Test(np.minimum(lives, stops), lives <= stops, celsius)


def best_of(call: Callable[[], Any]) -> tuple[float, Any]:
    times, deadline = [], time.perf_counter() + SECONDS_FOR_EACH
    while len(times) < 2 or time.perf_counter() < deadline:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def ours(test: Test) -> Fit:
    """From plain arrays, with the checks on them and a standard error, as the peers do."""
    end = np.where(test.failed, test.time, np.inf)
    found = fit(sample_of(test.time, end, terms=INVERSE_KT.forward(test.celsius)), WEIBULL)
    standard_error(found, quantities.constant(found, 0))
    return found


def all_bounds(found: Fit) -> None:
    """Those of a reply: Ea, shape, scale, B10, B50, mean, reliability and each level's AF."""
    use = [INVERSE_KT.forward(USE)]
    wanted = [quantities.constant(found, 0), quantities.shape(found), quantities.scale(found, use)]
    wanted += [quantities.quantile(found, share, use) for share in (0.1, 0.5)]
    wanted += [quantities.mean(found, use), quantities.reliability(found, 43_800, use)]
    wanted += [quantities.acceleration(found, use - x) for x in INVERSE_KT.forward(LEVELS)]
    estimate(found, wanted)


def python_peers(test: Test) -> dict[str, Callable[[], float]]:
    """Each call fits the same model and returns its log-likelihood."""
    import lifelines
    import pandas
    import surpyval
    from reliability.ALT_fitters import Fit_Weibull_Exponential

    x = INVERSE_KT.forward(test.celsius)
    x -= x.mean()  # which helps their optimisers
    frame = pandas.DataFrame({"time": test.time, "failed": test.failed, "x": x})
    censored, kelvin = (~test.failed).astype(int), test.celsius + ZERO_CELSIUS_IN_KELVIN

    def reliability() -> float:
        with contextlib.redirect_stdout(io.StringIO()):
            found = Fit_Weibull_Exponential(
                failures=test.time[test.failed],
                failure_stress=kelvin[test.failed],
                right_censored=test.time[~test.failed],
                right_censored_stress=kelvin[~test.failed],
                show_probability_plot=False,
                show_life_stress_plot=False,
                print_results=False,
            )
        return float(found.loglik)

    return {
        "surpyval": lambda: (
            -surpyval.WeibullAFT.fit(x=test.time, Z=x[:, None], c=censored).neg_ll()
        ),
        "lifelines": lambda: (
            lifelines.WeibullAFTFitter().fit(frame, "time", "failed").log_likelihood_
        ),
        **({"reliability": reliability} if len(x) <= SLOW_PEER_ROWS else {}),
    }


def survreg(test: Test, calls: int, folder: Path) -> tuple[float, float]:
    table = np.column_stack([test.time, test.failed, INVERSE_KT.forward(test.celsius)])
    np.savetxt(folder / "r.csv", table, delimiter=",", header="time,failed,x", comments="")
    script = Path(__file__).with_suffix(".R")
    printed = subprocess.check_output(["Rscript", script, folder / "r.csv", str(calls)], text=True)
    seconds, loglik = map(float, printed.split())
    return seconds, loglik


def one_fit_table(folder: Path) -> float:
    """Returns the fastest Python peer's time at the smallest size."""
    names = ("surpyval", "lifelines", "reliability")
    peers = " | ".join(f"{name} {version(name)}" for name in names)
    print(f"| One fit, rows | altbot | {peers} | survreg | Against Python (20×) | Against R (3×) |")
    print(f"|{'---|' * 8}")
    fastest = []
    for rows, calls in SIZES.items():
        test = made_up(rows)
        own, found = best_of(lambda test=test: ours(test))
        timed = {name: best_of(call) for name, call in python_peers(test).items()}
        fastest.append(min(seconds for seconds, _ in timed.values()))
        timed["survreg"] = survreg(test, calls, folder)
        cells = [cell(timed.get(name), found.loglik) for name in (*names, "survreg")]
        ratios = f"{fastest[-1] / own:.0f}× | {timed['survreg'][0] / own:.1f}×"
        print(f"| {rows:,} | {own * 1e3:.2f} ms | {' | '.join(cells)} | {ratios} |", flush=True)
    return fastest[0]


def cell(timed: tuple[float, float] | None, loglik: float) -> str:
    if timed is None:
        return "not run"
    short = loglik - timed[1]
    assert short > -1e-4, "a peer found a higher likelihood than we did"
    missed = f" ({short:,.2f} short of the maximum)" if short > 0.01 else ""
    return f"{timed[0] * 1e3:,.1f} ms{missed}"


def file_to_answer(rows: int, folder: Path) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    paths = [folder / "warm-up.csv", folder / "data.csv"]
    for path, test in zip(paths, (made_up(40), made_up(rows)), strict=True):
        lines = (f"{t:.5f},{'F' if f else 'S'},{c:.0f}\n" for t, f, c in zip(*test, strict=True))
        path.write_text("Time (h),Status,Temp (C)\n" + "".join(lines))
    command = [sys.executable, "-c", FILE_TO_ANSWER, *paths]
    runs = [subprocess.check_output(command, text=True).split() for _ in range(3)]
    assert all(int(run[2]) == rows for run in runs)
    return min(float(run[0]) for run in runs), max(int(run[1]) for run in runs) / 1024


def main() -> None:
    os.environ["MPLBACKEND"] = "agg"
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        peer = one_fit_table(Path(name))
        found = ours(made_up(40))
        bounds, _ = best_of(lambda: all_bounds(found))
        (small, _), (large, memory) = (file_to_answer(n, Path(name)) for n in (100_000, 1_000_000))
    print("\n| Measure | altbot | Target |\n|---|---|---|")
    print(
        f"| All 20 likelihood-ratio bounds of a 40-row fit | {bounds * 1e3:.1f} ms "
        f"| under the fastest Python peer's bare fit, {peer * 1e3:.1f} ms |"
    )
    print(
        f"| File to answer at 1,000,000 rows | {large:.2f} s, {large / small:.1f}× the "
        f"{small:.2f} s at 100,000 | at most 12× |"
    )
    print(f"| Its peak memory | {memory:.0f} MB | under 1 GB |")


if __name__ == "__main__":
    main()
