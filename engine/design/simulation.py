"""Runs a plan many times on random lives, and fits each run as its real data would be fitted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.design.precision import Plan, PlanningValues
from engine.life.arrays import Floats
from engine.life.fitting import fit_batch
from engine.life.sample import stopped_at

_LIVES_AT_ONCE = 250_000
_LARGEST_LOG = 600


@dataclass(frozen=True)
class Runs:
    """Simulated runs of a plan. The estimates are those of the runs that could be fitted."""

    constants: Floats
    """(fitted runs, stresses)."""
    log_lives: Floats
    """ln of the quantile at use."""
    failures: Floats
    """(runs, levels)."""

    def log_life_quantiles(self, shares: Sequence[float]) -> Floats:
        """The estimates of log life below which these shares of the fitted runs lie."""
        return np.asarray(np.quantile(self.log_lives, shares))

    def constant_quantiles(self, shares: Sequence[float]) -> Floats:
        """The same for each constant, as (constants, shares)."""
        return np.asarray(np.quantile(self.constants, shares, axis=0)).T

    def log_miss(self, true_log_life: float, confidence: float) -> float:
        """ln of the factor within which that share of the estimates lie from the truth."""
        return float(np.quantile(np.abs(self.log_lives - true_log_life), confidence))

    @property
    def sd_log_life(self) -> float:
        return float(self.log_lives.std(ddof=1))

    @property
    def chance_of_no_fit(self) -> float:
        return 1 - len(self.log_lives) / len(self.failures)

    @property
    def chance_of_an_empty_level(self) -> float:
        return float((self.failures == 0).any(axis=1).mean())


def draw_lives(
    setting: PlanningValues, plan: Plan, runs: int, random: np.random.Generator
) -> Floats:
    """(runs, units), level by level, as multiples of the test's length."""
    stops = np.repeat(setting.stop(plan.stresses), plan.units.astype(int))
    chances = np.maximum(random.random((runs, len(stops))), 1e-300)
    log_lives = setting.sigma * (setting.dist.quantile(chances) - stops)
    return np.asarray(np.exp(np.clip(log_lives, -_LARGEST_LOG, _LARGEST_LOG)))


def simulate(setting: PlanningValues, plan: Plan, *, runs: int, seed: int) -> Runs:
    random = np.random.default_rng(seed)
    size = max(1, _LIVES_AT_ONCE // int(plan.units.sum()))
    parts = [
        _fitted(setting, plan, draw_lives(setting, plan, min(size, runs - done), random))
        for done in range(0, runs, size)
    ]
    return Runs(
        np.concatenate([part.constants for part in parts]),
        np.concatenate([part.log_lives for part in parts]),
        np.concatenate([part.failures for part in parts]),
    )


def _fitted(setting: PlanningValues, plan: Plan, lives: Floats) -> Runs:
    acceleration, units = setting.acceleration, plan.units.astype(int)
    columns = acceleration.columns(plan.stresses)
    known = -acceleration.log_af(plan.stresses) - columns @ acceleration.constants
    # The known part of log life rides as a last column, to stay with its rows as they merge.
    seen = stopped_at(1, lives=lives, terms=np.repeat(np.c_[columns, known], units, axis=0))
    sample = replace(seen, terms=seen.terms[:, :-1], offset=seen.terms[:, -1])
    batch = fit_batch(sample, setting.dist)
    at_use = batch.log_quantile(setting.quantile, np.zeros(columns.shape[1]))
    return Runs(
        batch.coefficients[batch.fitted, 1:],
        at_use[batch.fitted] + math.log(setting.length),
        np.add.reduceat(lives <= 1, np.cumsum(units) - units, axis=1, dtype=float),
    )
