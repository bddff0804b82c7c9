"""Claims about every test, checked on seeded random ones against a likelihood built on scipy."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from engine.life import quantities
from engine.life.bounds import estimate
from engine.life.existence import Obstacle
from engine.life.fitting import NoFitError, fit
from engine.life.sample import sample_of
from tests.engine.life.made_up import random_test

DESIGNS = 2000

pytestmark = pytest.mark.xdist_group("life_properties")


@pytest.fixture(scope="module")
def outcomes():
    """By seed: the sample, and its fit or what prevents one."""
    found = {}
    for seed in range(DESIGNS):
        sample, dist, sigma = random_test(seed)
        try:
            found[seed] = sample, fit(sample, dist, sigma=sigma)
        except NoFitError as error:
            found[seed] = sample, error.obstacle
    return found


def fits(outcomes):
    return [pair for pair in outcomes.values() if not isinstance(pair[1], Obstacle)]


def loglik(sample, dist, log_scales, sigmas):
    """At several points: `log_scales` is (points, rows) and `sigmas` is (points, 1)."""
    peer = stats.norm if dist.name == "lognormal" else stats.gumbel_l
    with np.errstate(all="ignore"):
        low, high = ((np.log(t) - log_scales) / sigmas for t in (sample.start, sample.end))
        chance = np.where(low > 0, peer.sf(low) - peer.sf(high), peer.cdf(high) - peer.cdf(low))
        density = peer.logpdf(low) - np.log(sigmas * sample.start)
        rows = np.where(sample.start == sample.end, density, np.log(chance))
        return np.where(sample.failed, rows, peer.logsf(low)) @ sample.count


def test_random_designs_end_in_a_fit_or_a_named_obstacle(outcomes):
    tally = Counter(o if isinstance(o, Obstacle) else "fit" for _, o in outcomes.values())
    of_other_analyses = {Obstacle.CONFOUNDED, Obstacle.TOO_FEW_FOR_POSTERIOR}
    assert set(tally) == {"fit", *Obstacle} - {Obstacle.NOT_CONVERGED} - of_other_analyses
    assert tally["fit"] > DESIGNS / 3


def test_gradient_is_zero_at_every_reported_fit(outcomes):
    checked = 0
    for sample, found in fits(outcomes):
        # Each nudge moves every z by about 1e-5: along the intercept, each term, and ln sigma.
        columns = np.vstack([np.ones(len(sample.start)), (sample.terms - sample.terms.mean(0)).T])
        shifts = np.vstack([columns, np.zeros_like(columns[:2])]) * 1e-5 * found.sigma
        stretch = np.eye(len(shifts))[-2][:, None] * 1e-5 * found.shape_is_free
        centre = found.log_scale(sample.terms)
        above, below = (
            loglik(sample, found.dist, centre + way * shifts, found.sigma * np.exp(way * stretch))
            for way in (1, -1)
        )
        if np.isfinite(above + below).all():  # scipy's own tails give out on a few
            checked += 1
            assert above[-1] == approx(found.loglik, rel=1e-8, abs=1e-8)
            assert np.abs(above - below).max() / 2e-5 < 1e-4 * np.sqrt(sample.units)
    assert checked > 0.99 * len(fits(outcomes))


def test_order_grouping_and_units_change_nothing(outcomes):
    random = np.random.default_rng(0)
    for sample, found in fits(outcomes)[:150]:
        order = random.permutation(np.tile(np.arange(len(sample.start)), 2))
        start, end, count = sample.start[order], sample.end[order], sample.count[order]
        changed = sample_of(
            start * 60, end * 60, count=count / 2, terms=sample.terms[order] * 1e3 + 7
        )
        again = fit(changed, found.dist, sigma=None if found.shape_is_free else found.sigma)
        exact = sample.count[sample.start == sample.end].sum()
        assert again.loglik == approx(found.loglik - exact * np.log(60), rel=1e-9, abs=1e-8)
        assert again.sigma == approx(found.sigma, rel=1e-3)


def points_on_the_edge(found, drop):
    """Where random rays from the peak leave the region, found by bisection."""
    free = found.free
    spread = np.linalg.cholesky(np.linalg.inv(found.peak.information[0, :free, :free]))
    rays = np.zeros((40, len(found.theta)))
    rays[:, :free] = np.random.default_rng(0).normal(size=(40, free)) @ spread.T
    inside, outside = np.zeros((40, 1)), np.full((40, 1), 50.0)
    for _ in range(14):
        theta = found.theta + rays * (middle := (inside + outside) / 2)
        with np.errstate(all="ignore"):
            within = (found.likelihood(theta).value > found.loglik - drop) & (theta[:, -1] > 0)
        inside = np.where(within[:, None], middle, inside)
        outside = np.where(within[:, None], outside, middle)
    return found.theta + rays * inside


# The named seeds once had a mean whose bound was not found, or was only a local peak.
@pytest.mark.parametrize("seeds", [range(200), [127, 502, 833, 1044, 2456, 2510, 2851]])
@pytest.mark.parametrize("confidence", [0.9, 0.9999])
def test_no_point_of_the_confidence_region_lies_beyond_a_bound(seeds, confidence):
    checked = 0
    for sample, dist, sigma in map(random_test, seeds):
        try:
            found = fit(sample, dist, sigma=sigma)
        except NoFitError:
            continue
        checked += 1
        use = np.full(sample.terms.shape[1], 33.0)
        wanted = [quantities.quantile(found, 0.1, use), quantities.mean(found, use)]
        wanted += [quantities.shape(found), quantities.reliability(found, sample.start.max(), use)]
        edge = points_on_the_edge(found, special.chdtri(1, 1 - confidence) / 2)
        for quantity, bounds in zip(
            wanted, estimate(found, wanted, confidence=confidence), strict=True
        ):
            with np.errstate(all="ignore"):
                values = [quantity.natural(quantity.measure(theta)[0]) for theta in edge]
            assert bounds.lower is None or min(values) >= bounds.lower * (1 - 1e-4)
            assert bounds.upper is None or max(values) <= bounds.upper * (1 + 1e-4)
    assert checked >= len(seeds) / 4
