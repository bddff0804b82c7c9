"""The degradation fits, against the plain formulas and a general optimiser."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from engine.degradation import checks
from engine.degradation.bounds import Bounds, Goal, Limit
from engine.degradation.paths import PATHS
from engine.degradation.pseudo import fit_pseudo
from engine.degradation.random_lines import fit_lines
from engine.degradation.readings import Lines, Readings
from engine.life.distributions import LOGNORMAL

X, USE, LIMIT = np.array([[-1.0], [-2], [-3]]), (np.zeros(1), 0.0), Limit(40.0, 1)
Z = stats.norm.ppf(0.95)


def made_up(*, noise=0.5, repeated=True):
    """12 units at three levels, with ln AF = −x, and some readings missing."""
    random = np.random.default_rng(3)
    unit, time = np.divmod(np.arange(60), 5)
    level, time = unit % 3, np.array([0.0, 1, 2, 4, 8])[time]
    start, rate = 10 + random.normal(size=12), 1 + 0.2 * random.normal(size=12)
    value = start[unit] + rate[unit] * np.sqrt(time * np.exp(-X[level, 0]))
    readings = Readings(unit, level, time, value + noise * random.normal(size=60), X, np.zeros(3))
    readings = readings.rows(np.arange(60) % 13 != 6)
    return readings if repeated else readings.as_specimens()


def plain_loglik(readings, path, b, start, rate, covariance, noise):
    """Each unit's readings as one multivariate normal."""
    readings, total = readings.on(path), 0.0
    tau = path.h(readings.time * np.exp(-b * X[readings.level, 0]))
    for unit in range(readings.units):
        own = readings.unit == unit
        z = np.column_stack([np.ones(own.sum()), tau[own]])
        spread = z @ covariance @ z.T + noise**2 * np.eye(own.sum())
        left = path.g(readings.value[own]) - z @ [start, rate]
        total -= (
            left @ np.linalg.solve(spread, left) + np.linalg.slogdet(2 * np.pi * spread)[1]
        ) / 2
    return total - path.takes_log * np.log(readings.value).sum()


def covariance_of(line):
    across = line.correlation * line.start_sd * line.rate_sd
    return np.array([[line.start_sd**2, across], [across, line.rate_sd**2]])


@pytest.mark.parametrize("path", PATHS.values(), ids=PATHS)
@pytest.mark.parametrize("repeated", [True, False])
def test_the_fit_is_a_peak_of_the_plain_likelihood(path, repeated):
    readings = made_up(repeated=repeated)
    fit = fit_lines(readings, path, LIMIT)
    line = fit.line(USE)
    peak = [fit.constants[0], line.start, line.rate, covariance_of(line), line.noise_sd]
    assert plain_loglik(readings, path, *peak) == approx(fit.loglik, abs=1e-6)
    for index in range(5):
        for factor in (0.999, 1.001):
            moved = [each * factor if n == index else each for n, each in enumerate(peak)]
            assert plain_loglik(readings, path, *moved) <= fit.loglik + 1e-7


@pytest.mark.parametrize("path", PATHS.values(), ids=PATHS)
def test_a_tenth_of_drawn_units_are_past_the_limit_at_b10(path):
    fit = fit_lines(made_up(), path, LIMIT)
    line = fit.line(USE)
    units = np.random.default_rng(0).multivariate_normal(
        [line.start, line.rate], covariance_of(line), 200_000
    )
    past = units @ [1, path.h(fit.life(0.1, USE))] > path.g(LIMIT.value)
    assert past.mean() == approx(0.1, abs=0.003)


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_a_bound_is_where_the_plain_profile_has_fallen(side):
    readings, path = made_up(), PATHS["sqrt"]
    fit = fit_lines(readings, path, LIMIT)
    life = getattr(fit.bounded(Goal("life", 0.1, USE), (Z, Z), "profile"), side)
    line, at = fit.line(USE), np.array([1, np.sqrt(life)])

    def misfit(point):
        b, start, a, c, d, noise = point
        covariance = np.array([[a, 0], [c, d]]) @ np.array([[a, c], [0, d]])
        mean = LIMIT.value - stats.norm.ppf(0.9) * np.sqrt(at @ covariance @ at)
        return -plain_loglik(readings, path, b, start, (mean - start) / at[1], covariance, noise)

    first = [fit.constants[0], line.start, line.start_sd, 0, line.rate_sd, line.noise_sd]
    assert fit.loglik + optimize.minimize(misfit, first).fun == approx(Z * Z / 2, abs=2e-3)


def test_corrected_bounds_on_pseudo_times_are_the_exact_ones_of_a_normal_regression():
    readings = made_up(noise=0.01)
    logs = []
    for unit in range(12):
        own = readings.unit == unit
        slope, start = np.polyfit(np.sqrt(readings.time[own]), readings.value[own], 1)
        logs.append(2 * np.log((LIMIT.value - start) / slope))
    design = np.column_stack([np.ones(12), X[np.arange(12) % 3, 0]])
    (mean, slope), (squares,), *_ = np.linalg.lstsq(design, logs)
    s, (leverage, of_slope) = np.sqrt(squares / 10), np.diag(np.linalg.inv(design.T @ design))
    pivots = stats.nct.ppf([0.95, 0.05], 10, stats.norm.ppf(0.9) / np.sqrt(leverage))

    bounds = Bounds(fit_pseudo(Lines(readings, PATHS["sqrt"]), LIMIT, LOGNORMAL), USE, Z)
    b10, constant = bounds.life(0.1), bounds.constant(0)
    assert np.log([b10.lower, b10.upper]) == approx(mean - pivots * s * np.sqrt(leverage), abs=1e-4)
    expected = slope + stats.t.ppf([0.05, 0.95], 10) * s * np.sqrt(of_slope)
    assert [constant.lower, constant.upper] == approx(expected, abs=1e-4)


def test_a_destructive_line_has_the_textbook_test_and_bounds():
    time = np.repeat([0.0, 1, 2, 3], 3)
    value = 10 + 2 * time + np.random.default_rng(0).normal(size=12)
    readings = Readings(
        np.arange(12), np.zeros(12, int), time, value, np.empty((1, 0)), np.zeros(1)
    )
    fit = fit_lines(readings, PATHS["linear"], Limit(20.0, 1))
    (slope, start), (squares,), *_ = np.polyfit(time, value, 1, full=True)
    pure = 3 * value.reshape(4, 3).var(axis=1).sum()
    expected = stats.f.sf((squares - pure) / 2 / (pure / 8), 2, 8)
    assert checks.against_cell_means(fit, readings).p == approx(expected, rel=1e-6)

    def t_statistic(at):  # Fieller's interval for where a line meets a value.
        return (start + slope * at - 20) / np.sqrt(squares / 10 * (1 / 12 + (at - 1.5) ** 2 / 15))

    b50 = Bounds(fit, (np.empty(0), 0.0), Z).life(0.5)
    assert [t_statistic(b50.lower), t_statistic(b50.upper)] == approx(
        stats.t.ppf([0.05, 0.95], 10), abs=1e-3
    )
