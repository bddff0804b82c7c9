import math
from functools import partial

import numpy as np
import pytest
from pytest import approx

from engine.life.distributions import EXPONENTIAL, LOGNORMAL, WEIBULL
from engine.life.existence import Obstacle
from engine.life.fitting import NoFitError, fit, fit_batch
from engine.life.newton import maximise
from engine.life.sample import sample_of, stopped_at
from tests.engine.life.made_up import INF, MIXED, inverse_kt, rows


@pytest.mark.parametrize(
    ("dist", "coefficients", "sigma", "loglik"),
    [
        (WEIBULL, [14.65789282, 0.7872076759, 2.76664518], 0.8275236964, -98.72082165),
        (LOGNORMAL, [13.81460251, 0.7344952071, 2.687866074], 0.8392944875, -96.29737934),
        (EXPONENTIAL, [15.09396126, 0.8447457236, 2.812178718], 1, -99.29211807),
    ],
)
def test_every_kind_of_row_on_two_stresses_matches_survreg(dist, coefficients, sigma, loglik):
    found = fit(MIXED, dist)
    assert found.coefficients == approx(coefficients, rel=1e-6)
    assert found.sigma == approx(sigma, rel=1e-6)
    assert found.loglik == approx(loglik, abs=1e-7)


def test_exponential_mean_is_total_time_over_failures():
    found = fit(rows((100, 100, 1), (300, 300, 2), (1000, INF, 5)), EXPONENTIAL)
    assert math.exp(found.log_scale()) == approx(5700 / 3)
    assert found.aic == approx(2 + 2 * (3 * math.log(1900) + 3))


def test_complete_lognormal_data_gives_least_squares_on_log_life():
    x, log_life = np.array([1.0, 1, 2, 2, 3, 3]), np.array([5.0, 6, 3, 5, 2, 2.5])
    found = fit(sample_of(np.exp(log_life), np.exp(log_life), terms=x), LOGNORMAL)
    line = np.polynomial.Polynomial.fit(x, log_life, 1).convert()
    assert found.coefficients == approx(line.coef)
    assert found.sigma == approx(np.std(log_life - line(x)))


@pytest.mark.parametrize("beta", [0.05, 1, 3, 80])
def test_known_beta_gives_the_weibayes_scale(beta):
    times = np.array([1.0, 40, 900, 2000])
    found = fit(sample_of(times, [1, 40, 900, INF]), WEIBULL, sigma=1 / beta)
    assert found.shape == approx(beta)
    assert math.exp(found.log_scale()) == approx(((times**beta).sum() / 3) ** (1 / beta), rel=1e-5)


def test_constant_held_at_its_estimate_changes_nothing_else():
    held = sample_of(
        MIXED.start,
        MIXED.end,
        count=MIXED.count,
        terms=MIXED.terms[:, 1],
        offset=0.7872076759 * MIXED.terms[:, 0],
    )
    found = fit(held, WEIBULL)
    assert found.coefficients == approx([14.65789282, 2.76664518], rel=1e-6)
    assert found.loglik == approx(-98.72082165, abs=1e-7)


@pytest.mark.parametrize("dist", [WEIBULL, LOGNORMAL])
@pytest.mark.parametrize("width", [1e-4, 2e-6, 1e-7, 1e-12])
def test_narrow_interval_is_an_exact_failure_times_its_width(dist, width):
    times = np.array([120.0, 340, 500, 910])
    exact, ends = fit(sample_of(times, times), dist), times * (1 + width)
    narrow = fit(sample_of(times, ends), dist)
    assert narrow.shape == approx(exact.shape, rel=1e-5)
    assert narrow.loglik == approx(exact.loglik + np.log(ends - times).sum(), abs=1e-3)


@pytest.mark.parametrize("dist", [WEIBULL, LOGNORMAL])
def test_one_unit_far_in_the_tail_counts_the_same_as_a_readout_or_as_exact(dist):
    crowd = [(990, 990, 1e6), (1000, 1000, 1e6), (1010, 1010, 1e6)]
    exact = fit(rows((0.1, 0.1, 1), *crowd), dist)
    assert (math.log(0.1) - exact.log_scale()) / exact.sigma < -800
    for early in [(0, 0.1, 1), (0.05, 0.1, 1)]:
        assert fit(rows(early, *crowd), dist).sigma == approx(exact.sigma, rel=1e-5)


@pytest.mark.parametrize("dist", [WEIBULL, LOGNORMAL, EXPONENTIAL])
def test_batch_gives_each_run_what_it_would_get_alone(dist):
    x = inverse_kt(np.repeat([85, 105, 125], 3))
    lives = np.exp(-13.5 + 0.7 * x) * np.random.default_rng(1).weibull(2, (120, 9))
    batch = fit_batch(stopped_at(1500, lives=lives, terms=x), dist)
    assert {None, Obstacle.ONE_FAILING_LEVEL} <= set(batch.obstacles)
    b10 = batch.log_quantile(0.1, [37.0])
    for run, life in enumerate(lives):
        alone = sample_of(np.minimum(life, 1500), np.where(life > 1500, INF, life), terms=x)
        if batch.fitted[run]:
            found = fit(alone, dist)
            assert batch.loglik[run] == approx(found.loglik, abs=1e-8)
            assert b10[run] == approx(
                found.log_scale([37]) + found.sigma * dist.quantile(0.1), abs=1e-3
            )
        else:
            with pytest.raises(NoFitError) as caught:
                fit(alone, dist)
            assert caught.value.obstacle is batch.obstacles[run]
            assert np.isnan(batch.coefficients[run]).all()


def test_batch_takes_runs_whose_rows_differ_in_kind():
    start = [[0, 100, 200, 400], [50, 100, 0, 400], [400, 400, 400, 400]]
    end = [[100, 200, 400, INF], [50, INF, 300, 400], [INF, INF, INF, INF]]
    batch = fit_batch(sample_of(start, end), WEIBULL)
    alone = [fit(sample_of(start[run], end[run]), WEIBULL).loglik for run in (0, 1)]
    assert batch.loglik[:2] == approx(alone)
    assert batch.obstacles == (None, None, Obstacle.NO_FAILURES)


def test_search_that_is_cut_short_reports_no_fit(monkeypatch):
    monkeypatch.setattr("engine.life.fitting.maximise", partial(maximise, evaluations=2))
    with pytest.raises(NoFitError) as caught:
        fit(MIXED, WEIBULL)
    assert caught.value.obstacle is Obstacle.NOT_CONVERGED


@pytest.mark.parametrize(
    "row",
    [(0, 0, 1), (5, 4, 1), (-1, 4, 1), (INF, INF, 1), (np.nan, 4, 1), (4, 4, -1), (4, 4, 1, INF)],
)
def test_impossible_row_is_rejected(row):
    with pytest.raises(ValueError, match=r"must|needs"):
        rows(row)


def test_taking_rows_in_blocks_changes_nothing(monkeypatch):
    monkeypatch.setattr("engine.life.likelihood._BLOCK", 3)
    assert fit(MIXED, WEIBULL).loglik == approx(-98.72082165, abs=1e-7)


def test_batch_judges_a_run_with_no_exact_failure_beside_one_that_has_some():
    start = [[0, 100, 0, 900], [0, 100, 0, 900], [50, 100, 200, 900]]
    end = [[100, INF, 900, INF], [100, INF, 900, INF], [50, 100, 200, INF]]
    batch = fit_batch(sample_of(start, end, count=[[3, 7, 6, 4], [6, 4, 3, 7], [1] * 4]), WEIBULL)
    assert batch.obstacles == (None, Obstacle.NO_TIME_TREND, None)
    assert batch.loglik[0] == approx(np.log([0.3, 0.7, 0.6, 0.4]) @ [3, 7, 6, 4])
