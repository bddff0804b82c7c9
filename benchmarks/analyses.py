"""The speed of the further analyses: python -m benchmarks.analyses

It needs the environment of benchmarks.fit. Each time is the best of several.
"""

import warnings
from dataclasses import replace

import numpy as np

from benchmarks.analyses_coverage import FAST, SLOW, step_test
from benchmarks.fit import best_of, made_up
from bot.documents.charts import draw
from engine.laws import INVERSE_KT
from engine.life import quantities
from engine.life.bounds import standard_error
from engine.life.distributions import WEIBULL
from engine.life.steps import fit_steps
from handlers.data.examples import example_file
from handlers.reply.records import DataFile
from handlers.run.intake import read

ANALYSES = {
    "Step stress": 'steps="600@110 400@125 300@140 200@155" arrhenius',
    "Modes": "modes=Mode",
    "Groups": "groups=Lot",
    "A prior": "ea=0.6..0.8",
}


def against_surpyval(units: int) -> str:
    import surpyval

    def ours() -> float:
        found = fit_steps(step_test(np.random.default_rng(0), units, [SLOW, FAST]), WEIBULL)
        standard_error(found, quantities.constant(found, 0))
        return found.loglik

    sample, rows = step_test(np.random.default_rng(0), units, [SLOW, FAST]).sample, []
    for unit, (time, failed) in enumerate(zip(sample.start, sample.failed, strict=True)):
        profile = (SLOW, FAST)[unit % 2]
        for end, length, celsius in zip(profile.ends, profile.lengths, profile.first, strict=True):
            if end - length < time:
                x = INVERSE_KT.forward(celsius[0]) - 28
                rows.append((unit, end - length, min(end, time), not (failed and time <= end), x))
    i, xl, xr, c, z = map(np.array, zip(*rows, strict=True))
    own, loglik = best_of(ours)
    peer, model = best_of(lambda: surpyval.WeibullAFT.fit_tvc(i, xl, xr, c.astype(int), z[:, None]))
    assert abs(loglik + model.neg_ll()) < 1e-3, "the two did not find the same peak"
    return f"{own * 1e3:.1f} ms, {peer / own:.1f}× SurPyval's {peer * 1e3:.0f} ms"


def against_plots() -> str:
    task = replace(read("fit tuse=55 ea=0.6..0.8"), data=example_file("one-oven.csv"))
    charts = task.charts()
    own, plots = best_of(task.answer)[0], best_of(lambda: [draw(chart) for chart in charts])[0]
    return f"{own * 1e3:.0f} ms, against {plots * 1e3:.0f} ms"


def file_to_answer(keys: str, rows: int) -> float:
    lines = [
        f"{time:.5f},{'SF'[int(failed)]},{celsius:.0f},{'ab'[n % 2] * int(failed)},{'xy'[n % 2]}"
        for n, (time, failed, celsius) in enumerate(zip(*made_up(rows), strict=True))
    ]
    text = "\n".join(["Time (h),Status,Temp (C),Mode,Lot", *lines]).encode()
    if keys.startswith("steps"):
        sample = step_test(np.random.default_rng(0), rows, [SLOW]).sample
        lines = [
            f"{t:.5f},{'SF'[int(f)]}" for t, f in zip(sample.start, sample.failed, strict=True)
        ]
        text = "\n".join(["Time (h),Status", *lines]).encode()
    names = iter(range(10**6))  # A new name each time, so that the file is read again.
    task = read(f"fit tuse=40 {keys}")
    return best_of(lambda: replace(task, data=DataFile(str(next(names)), text)).answer())[0]


def main() -> None:
    warnings.simplefilter("ignore")
    print("| Measure | altbot | Target |\n|---|---|---|")
    print(f"| A step-stress fit of 48 units | {against_surpyval(48)} | 10× |")
    print(f"| A posterior of 30 units, and all its bounds | {against_plots()} | its four plots |")
    for name, keys in ANALYSES.items():
        small, large = (file_to_answer(keys, rows) for rows in (1000, 10_000))
        growth = f"{large:.2f} s, {large / small:.1f}× the {small:.2f} s at 1,000"
        print(f"| {name}: file to answer at 10,000 rows | {growth} | at most 12× |", flush=True)


if __name__ == "__main__":
    main()
