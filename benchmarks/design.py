"""A plan's simulation beside the same loop on each Python peer: python -m benchmarks.design

Run it in the environment that benchmarks.fit needs. A peer fits a sample of the same runs, and its
time is scaled up to all of them. The target is 100 times the speed of the fastest.
"""

import math
import time
import warnings

import numpy as np

from benchmarks.fit import Test, best_of, python_peers
from engine.design.precision import Acceleration, Plan, PlanningValues, rate
from engine.design.search import DesignLimits, best_plan
from engine.design.simulation import draw_lives, simulate
from engine.laws import INVERSE_KT, Term
from engine.life.distributions import WEIBULL

RUNS, PEER_RUNS, SEED = 2000, 20, 1
HOURS, SIGMA = 4392, 1 / 1.667

# Meeker and Escobar's adhesive bond: 0.1% fail at 50 °C within the test's 183 days.
BOND = PlanningValues(
    Acceleration(([Term(0.726, INVERSE_KT)],), (50,)),
    WEIBULL,
    SIGMA,
    math.log(HOURS) - SIGMA * float(WEIBULL.quantile(0.001)),
    HOURS,
    quantile=0.1,
)


def peer_seconds(plan: Plan) -> dict[str, float]:
    """For all the runs, from the fits alone. The first run only warms up."""
    celsius = np.repeat(plan.stresses[:, 0], plan.units.astype(int))
    seconds: dict[str, list[float]] = {}
    for lives in HOURS * draw_lives(BOND, plan, PEER_RUNS + 1, np.random.default_rng(SEED)):
        test = Test(np.minimum(lives, HOURS), lives <= HOURS, celsius)
        for name, call in python_peers(test).items():
            start = time.perf_counter()
            call()
            seconds.setdefault(name, []).append(time.perf_counter() - start)
    return {name: RUNS * float(np.mean(times[1:])) for name, times in seconds.items()}


def main() -> None:
    warnings.simplefilter("ignore")
    print(
        f"| {RUNS:,} runs, units | altbot | surpyval | lifelines | reliability "
        "| Against the fastest (100×) | se of ln B10: predicted | simulated |"
    )
    print(f"|{'---|' * 8}")
    for units in (60, 300):
        plan = best_plan(BOND, DesignLimits(120, middle_share=0.2), units)
        own, runs = best_of(lambda plan=plan: simulate(BOND, plan, runs=RUNS, seed=SEED))
        peers = peer_seconds(plan)
        cells = " | ".join(f"{seconds:,.0f} s" for seconds in peers.values())
        print(
            f"| {units} | {own * 1e3:.0f} ms | {cells} | {min(peers.values()) / own:.0f}× "
            f"| {rate(BOND, plan).se_log_life:.3f} | {runs.log_lives.std(ddof=1):.3f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
