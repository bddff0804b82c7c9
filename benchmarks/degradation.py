"""The speed of a degradation fit beside nlme's: python -m benchmarks.degradation

It needs Rscript with the nlme package, such as Debian's r-cran-nlme. Each time is the best of
several.
"""

import subprocess
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.degradation_coverage import CELSIUS, NOISY, USE, Z
from benchmarks.fit import best_of
from engine.degradation.bounds import Bounds, Limit
from engine.degradation.paths import PATHS
from engine.degradation.random_lines import fit_lines
from engine.degradation.readings import Readings
from handlers.reply.records import DataFile
from handlers.run.intake import read


def made_up(units: int) -> Readings:
    """Five readings a unit, of which one in twenty is missing."""
    random = np.random.default_rng(units)
    readings = replace(NOISY, units=units, noise_sd=0.5).readings(random)
    return readings.rows(random.random(len(readings.time)) > 0.05)


def mixed_fit(readings: Readings) -> float:
    fit = fit_lines(readings, PATHS["sqrt"], Limit(NOISY.limit, 1))
    Bounds(fit, USE, Z, "wald").life(0.1)
    return fit.loglik


def against_nlme(units: int) -> str:
    readings = made_up(units)
    x = readings.terms[readings.level, 0] - readings.terms.min()
    with tempfile.TemporaryDirectory() as folder:
        path, table = (
            Path(folder, "readings.csv"),
            [readings.unit, readings.time, x, readings.value],
        )
        np.savetxt(
            path, np.column_stack(table), delimiter=",", header="unit,time,x,value", comments=""
        )
        script = Path(__file__).with_suffix(".R")
        peer, peak = map(float, subprocess.check_output(["Rscript", script, path]).split())
    own, loglik = best_of(lambda: mixed_fit(readings))
    assert abs(loglik - peak) < 0.01, "the two did not find the same peak"
    return f"{own * 1e3:.1f} ms, {peer / own:.1f}× nlme's {peer * 1e3:.0f} ms"


def file_to_answer(units: int) -> float:
    readings = made_up(units)
    rows = zip(readings.unit, readings.time, CELSIUS[readings.level], readings.value, strict=True)
    text = "\n".join(
        ["Unit,Hours,Temp (C),Value", *("{},{:g},{:g},{:.2f}".format(*r) for r in rows)]
    )
    names = iter(range(10**6))  # A new name each time, so that the file is read again.
    task = read("drift limit=65 tuse=40 mission=10y")
    return best_of(lambda: replace(task, data=DataFile(str(next(names)), text.encode())).answer())[
        0
    ]


def growth(small: float, large: float) -> str:
    return f"{large * 1e3:,.0f} ms, {large / small:.1f}× the {small * 1e3:,.0f} ms at 1,000"


def main() -> None:
    print("| Measure | altbot | Target |\n|---|---|---|")
    print(f"| A mixed fit of 57 units, with Wald bounds | {against_nlme(57)} | 5× |")
    fits = (best_of(partial(mixed_fit, made_up(units)))[0] for units in (1000, 10_000))
    print(f"| The same at 10,000 units | {growth(*fits)} | at most 12× |")
    answers = map(file_to_answer, (1000, 10_000))
    print(f"| File to answer at 10,000 units | {growth(*answers)} | at most 12× |")


if __name__ == "__main__":
    main()
