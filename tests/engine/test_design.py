"""The information, the best plan and the simulation, each against a calculation made apart."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from engine.design.information import unit_information
from engine.design.precision import Acceleration, Plan, PlanningValues, rate
from engine.design.search import DesignLimits, best_plan
from engine.design.simulation import draw_lives, simulate
from engine.laws import INVERSE_KT, MINUS_LOG, MINUS_LOG_KELVIN, Term
from engine.life.distributions import LOGNORMAL, WEIBULL
from engine.life.fitting import fit
from engine.life.sample import sample_of

SCIPY = {"weibull": stats.gumbel_l, "lognormal": stats.norm}
BOTH = pytest.mark.parametrize("dist", [WEIBULL, LOGNORMAL], ids=lambda dist: dist.name)
ARRHENIUS = Acceleration(([Term(0.726, INVERSE_KT)],), (50,))
EYRING = Acceleration(([Term(0.6, INVERSE_KT), Term(4, MINUS_LOG_KELVIN)],), (50,))
PECK = Acceleration(([Term(0.7, INVERSE_KT)], [Term(2.7, MINUS_LOG)]), (50, 0.5))


def setting(dist=WEIBULL, acceleration=ARRHENIUS):
    """Meeker and Escobar's adhesive bond: 0.1% fail at 50 °C within 183 days."""
    sigma = 1 / 1.667
    log_scale = math.log(4392) - sigma * SCIPY[dist.name].ppf(0.001)
    return PlanningValues(acceleration, dist, sigma, log_scale, 4392, 0.1)


def plan(units, *stresses):
    return Plan(np.array(stresses, float).reshape(len(units), -1), np.array(units, float))


def integrated_information(family, stop):
    """The expected outer product of the score, from scipy's densities by finite differences."""

    def score(log_probability, y, step=1e-5):
        by_mu = log_probability(y, step, 1) - log_probability(y, -step, 1)
        by_sigma = log_probability(y, 0, 1 + step) - log_probability(y, 0, 1 - step)
        return np.array([by_mu, by_sigma]) / (2 * step)

    def failures(y):
        return np.outer(*[score(family.logpdf, y)] * 2) * family.pdf(y)

    seen, _ = integrate.quad_vec(failures, stop - 40, stop, epsrel=1e-8, epsabs=0)
    return seen + np.outer(*[score(family.logsf, stop)] * 2) * family.sf(stop)


@BOTH
@pytest.mark.parametrize("stop", [-7, -2, 0.5, 3])
def test_the_information_is_the_integral_of_the_squared_score(dist, stop):
    wanted = integrated_information(SCIPY[dist.name], stop)
    assert unit_information(dist, stop) == approx(wanted, rel=1e-5, abs=0)


def test_uncensored_weibull_information_has_its_closed_form():
    cross = 1 - np.euler_gamma
    wanted = np.array([[1, cross], [cross, math.pi**2 / 6 + cross**2]])
    assert unit_information(WEIBULL, np.inf) == approx(wanted, rel=1e-9)


def test_with_no_censoring_the_variance_is_that_of_linear_regression():
    median = replace(setting(LOGNORMAL), length=1e30, quantile=0.5)
    x = np.repeat(1 / (np.array([80, 120]) + 273.15), [30, 10])
    leverage = 1 / 40 + (1 / 323.15 - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum()
    found = rate(median, plan([30, 10], 80, 120))
    assert found.se_log_life == approx(median.sigma * math.sqrt(leverage), rel=1e-9)


def test_the_best_two_level_plan_is_meeker_and_escobars():
    best = best_plan(setting(), DesignLimits(120), 300)
    assert best.stresses[:, 0] == approx([95, 120], abs=0.5)
    assert best.units.tolist() == [212, 88]


@BOTH
@pytest.mark.parametrize("middle", [0, 0.2])
def test_a_general_optimiser_finds_no_better_plan(dist, middle):
    def error(point):
        low, units = point
        halfway = 2 / (1 / (low + 273.15) + 1 / 393.15) - 273.15
        split = [units, 1e4 * middle, 1e4 * (1 - middle) - units]
        return rate(setting(dist), plan(split, low, halfway, 120)).se_log_life

    rival = optimize.minimize(error, [90, 4000], method="Nelder-Mead", options={"fatol": 1e-12})
    best = best_plan(setting(dist), DesignLimits(120, middle), 10_000)
    assert best.stresses[0, 0] == approx(rival.x[0], abs=0.01)
    assert rate(setting(dist), best).se_log_life == approx(rival.fun, rel=1e-6)


def test_among_set_points_no_whole_split_does_better():
    points = (60, 85, 105, 120)
    tried = [plan([n, 24 - n], low, 120) for low in points[:-1] for n in range(1, 24)]
    wanted = min(tried, key=lambda option: rate(setting(), option).se_log_life)
    best = best_plan(setting(), DesignLimits(120, set_points=points), 24)
    assert (best.stresses == wanted.stresses).all()
    assert (best.units == wanted.units).all()


@BOTH
@pytest.mark.parametrize(
    ("acceleration", "planned"),
    [
        (ARRHENIUS, plan([212, 88], 95, 120)),
        (EYRING, plan([160, 60, 80], 95, 107, 120)),
        (PECK, plan([100, 100, 100], (85, 0.85), (110, 0.6), (110, 0.85))),
    ],
    ids=["arrhenius", "eyring", "peck"],
)
def test_at_300_units_the_simulated_errors_are_within_10_percent(dist, acceleration, planned):
    truth = setting(dist, acceleration)
    runs, predicted = simulate(truth, planned, runs=1000, seed=1), rate(truth, planned)
    assert runs.log_lives.std() == approx(predicted.se_log_life, rel=0.1)
    assert runs.constants.std(axis=0) == approx(predicted.se_constants, rel=0.1)
    assert np.median(runs.log_lives) == approx(truth.log_life, abs=0.15 * predicted.se_log_life)
    assert np.median(runs.constants, axis=0) == approx(acceleration.constants, rel=0.02)
    assert runs.failures.mean(axis=0) == approx(predicted.expected_failures, rel=0.03)


def test_a_run_is_fitted_as_its_data_would_be_alone():
    planned = plan([20, 10], 95, 120)
    (lives,) = 4392 * draw_lives(setting(), planned, 1, np.random.default_rng(5))
    x = INVERSE_KT.forward(np.repeat([95.0, 120.0], [20, 10]))
    seen = sample_of(np.minimum(lives, 4392), np.where(lives > 4392, np.inf, lives), terms=x)
    runs = simulate(setting(), planned, runs=1, seed=5)
    assert runs.constants[0, 0] == approx(fit(seen, WEIBULL).coefficients[1], rel=1e-6)


def test_two_levels_cannot_be_fitted_just_when_one_sees_no_failure():
    planned = plan([8, 10], 90, 120)
    runs, predicted = simulate(setting(), planned, runs=2000, seed=1), rate(setting(), planned)
    af = math.exp(0.726 / 8.617333262e-5 * (1 / 323.15 - 1 / 363.15))
    none_at_lower = 0.999 ** (8 * af**1.667)
    assert 1 - predicted.chance_of_enough_levels == approx(none_at_lower)
    assert runs.chance_of_no_fit == approx(runs.chance_of_an_empty_level)
    assert runs.chance_of_no_fit == approx(none_at_lower, abs=0.03)
