"""The life of a part that can fail in several independent ways, from a fit of each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp, ndtr

from engine.life import quantities
from engine.life.arrays import Floats
from engine.life.bounds import Estimate, Method, located, standard_error
from engine.life.fitting import Fit
from engine.life.posterior import Posterior

_FARTHEST = 80.0  # in log life. A bound that lies farther from its estimate is none.
_DRAWS = 2**14
# A mode's own bounds are found at these shares of z, and a polynomial gives those between.
_SHARES = np.array([1, 2, 3]) / 3
_BUDGETS = np.sqrt(np.linspace(0, 1, 129))


@dataclass(frozen=True)
class Mode:
    """A mode's fit, with the terms and the offset of the stress at which life is wanted."""

    fit: Fit
    terms: Floats
    offset: float

    @cached_property
    def log_scale(self) -> float:
        return float(self.fit.log_scale(self.terms, self.offset))

    def z(self, log_times: Floats) -> Floats:
        return (log_times - self.log_scale) / self.fit.sigma

    def at(self, log_time: float) -> quantities.Quantity:
        return quantities.standardised(self.fit, log_time, self.terms, self.offset)

    def log_hazard(self, z: Floats) -> Floats:
        """ln of the cumulative hazard, which far down the tail is the fraction failed."""
        dist, z = self.fit.dist, np.clip(z, -1e6, 1e6)
        return np.where(z < -30, dist.log_failed(z)[0], np.log(-dist.log_survival(z)[0]))

    def log_rate(self, z: Floats) -> Floats:
        """ln of the derivative of the cumulative hazard in z."""
        return np.log(-self.fit.dist.log_survival(z)[1])


@dataclass(frozen=True)
class Part:
    """It fails by the first of its modes, so its cumulative hazard is the sum of theirs.

    Bounds lie `z` standard errors out. If one fit is a posterior, all must be.
    """

    modes: Sequence[Mode]
    z: float
    method: Method

    def log_lives(self, fractions: Sequence[float], side: int = 0) -> Floats:
        """ln of the times by which fractions fail: estimates, or with `side` −1 or 1, bounds."""
        # Imported here because it is slow to load.
        from scipy.optimize.elementwise import find_root

        wanted = np.log(-np.log1p(-np.array(fractions)))
        first = np.min([m.fit.log_quantile(m.log_scale, fractions) for m in self.modes], axis=0)

        def excess(log_times: Floats, /, *goals: Floats) -> Floats:
            return np.asarray(np.arcsinh(self._log_hazard(log_times, -side) - goals[0]))

        with np.errstate(all="ignore"):
            middle, reach = first, np.full(len(first), _FARTHEST)
            if side and not self._draws:
                middle = self.log_lives(fractions)
                error, rate = self._error_and_rate(middle)
                reach = self.z * error / rate
                middle = middle + side * reach
                if self.method == "wald":
                    return np.asarray(middle)
            # Near the Wald bound first, since each trial takes a search in every mode.
            for bracket in (
                (middle - reach, middle + reach),
                (first - _FARTHEST, first + _FARTHEST),
            ):
                precision = 1e-4 if side or self._draws else 1e-10
                found = find_root(excess, bracket, args=(wanted,), tolerances={"xatol": precision})
                if np.isfinite(found.x).all():
                    break
        return np.asarray(found.x)

    def lives(self, fractions: Sequence[float]) -> list[Estimate]:
        rows = np.exp([self.log_lives(fractions, side) for side in (0, -1, 1)]).T.tolist()
        return [Estimate(value, *map(_finite, ends)) for value, *ends in rows]

    def reliabilities(self, times: Floats) -> list[Estimate]:
        with np.errstate(all="ignore"):
            hazards = np.exp([self._log_hazard(np.log(times), side) for side in (0, 1, -1)])
        return [
            Estimate(value, *map(_finite, ends)) for value, *ends in np.exp(-hazards).T.tolist()
        ]

    def shares(self, log_time: float) -> Floats:
        """Each mode's part of the units that have failed by a time."""
        # By the mode's own fraction failed, in which the others' survival is a smooth function.
        nodes, weights = np.polynomial.legendre.leggauss(64)
        failed = []
        with np.errstate(all="ignore"):
            for mode in self.modes:
                alone = -np.expm1(-np.exp(mode.log_hazard(mode.z(np.array(log_time)))))
                times = mode.fit.log_quantile(mode.log_scale, alone * (nodes + 1) / 2)
                others = (m.fit.dist.survival(m.z(times)) for m in self.modes if m is not mode)
                failed.append(alone * (weights * math.prod(others)).sum())
        return np.asarray(np.array(failed) / sum(failed))

    def _log_hazard(self, log_times: Floats, side: int) -> Floats:
        """The estimate, or with `side` −1 or 1, a bound."""
        if self._draws:
            return np.array([np.quantile(self._drawn(t), ndtr(side * self.z)) for t in log_times])
        best = np.asarray(logsumexp([m.log_hazard(m.z(log_times)) for m in self.modes], axis=0))
        if not side:
            return best
        if self.method == "wald":
            return np.asarray(
                best + side * self.z * self._error_and_rate(log_times)[0] / np.exp(best)
            )
        return self._ratio_bound(log_times, side)

    def _drawn(self, log_time: float) -> Floats:
        """The log hazard in each draw from the posteriors."""
        pairs = zip(self.modes, self._draws, strict=True)
        log_survivals = (m.fit.dist.log_survival(m.at(log_time).values(d))[0] for m, d in pairs)
        return np.asarray(np.log(1e-300 - sum(log_survivals)))

    def _error_and_rate(self, log_times: Floats) -> tuple[Floats, Floats]:
        """The standard error of the cumulative hazard, and its derivative in log time."""
        variance, rate = np.zeros((2, len(log_times)))
        for mode in self.modes:
            own = np.exp(mode.log_rate(mode.z(log_times)))
            variance += (own * [standard_error(mode.fit, mode.at(t)) for t in log_times]) ** 2
            rate += own / mode.fit.sigma
        return np.sqrt(variance), rate

    def _ratio_bound(self, log_times: Floats, side: int) -> Floats:
        """The extreme over all the ways in which the modes can share the fall of z²/2."""
        spent = np.subtract.outer(*[np.arange(len(_BUDGETS))] * 2)
        total, *others = (self._along_budgets(mode, log_times, side) for mode in self.modes)
        for own in others:
            sums = side * np.logaddexp(total[:, spent], own[:, None, :])
            total = side * np.where(spent >= 0, sums, -np.inf).max(axis=2)
        return total[:, -1]

    def _along_budgets(self, mode: Mode, log_times: Floats, side: int) -> Floats:
        """(times, budgets): the bound on a mode's own log hazard, for each share of the fall."""
        wanted = [mode.at(time) for time in log_times]
        ends = [located(mode.fit, wanted, self.z * share, "profile") for share in _SHARES]
        z = [ends[0][:, 0], *(found[:, 2 if side > 0 else 1] for found in ends)]
        curve = np.linalg.solve(np.vander([0, *_SHARES]), np.array(z))
        return mode.log_hazard((np.vander(_BUDGETS, len(z)) @ curve).T)

    @cached_property
    def _draws(self) -> list[Floats]:
        fits = enumerate(mode.fit for mode in self.modes)
        return [fit.draws(_DRAWS, seed) for seed, fit in fits if isinstance(fit, Posterior)]


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
