"""All the numbers of a fit. Nothing here is worded, but for the refusal where there is no fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from engine.life import levels, quantities
from engine.life.arrays import Floats
from engine.life.bounds import Estimate, estimate
from engine.life.distributions import DISTRIBUTIONS, WEIBULL, Distribution
from engine.life.existence import Obstacle
from engine.life.fitting import Fit, NoFitError, fit
from engine.life.levels import RatioTest
from engine.life.posterior import Posterior, posterior
from engine.life.quantities import Quantity
from engine.life.sample import Sample
from engine.life.steps import fit_steps
from handlers.commands.fit.problem import FitProblem
from handlers.commands.fit.refusals import check_combination, refusal
from handlers.estimation.results import with_constants

SIGNIFICANT = 0.05

Name = TypeVar("Name")


@dataclass(frozen=True)
class Analysis:
    """A finished fit, with all that its reply and its charts draw on."""

    problem: FitProblem
    fit: Fit
    ranking: tuple[Fit, ...]
    """Each distribution that has a fit, best AIC first. With a known shape there is only one."""

    @property
    def constants(self) -> Floats:
        """The coefficient of each of the problem's free terms."""
        return self.fit.coefficients[1 : 1 + len(self.problem.free)]

    @property
    def is_posterior(self) -> bool:
        return isinstance(self.fit, Posterior)

    @cached_property
    def sample(self) -> Sample:
        """With a profile, each time is the equivalent one at the row's level."""
        stepped = self.problem.stepped
        return stepped.at_constant_stress(self.constants) if stepped else self.problem.sample

    @cached_property
    def seen(self) -> Floats:
        """For each row of `sample`, the time of its failure or, for a survivor, its last time."""
        return np.where(self.sample.failed, self.sample.end, self.sample.start)

    def bounded(self, wanted: Mapping[Name, Quantity]) -> dict[Name, Estimate]:
        request = self.problem.request
        try:
            found = estimate(
                self.fit,
                list(wanted.values()),
                confidence=request.cl,
                sides=request.sides,
                method=request.bounds,
            )
        except NoFitError as error:
            raise refusal(self.problem, error.obstacle) from None
        return dict(zip(wanted, found, strict=True))

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """By key: the constants and shape, and scale, b10, b50, mean and reliability at use."""
        problem, best = self.problem, self.fit
        wanted = {t.constant.key: quantities.constant(best, i) for i, t in enumerate(problem.free)}
        wanted["shape"] = quantities.shape(best)
        if problem.use is not None:
            use = problem.place(problem.use)
            wanted["scale"] = quantities.scale(best, *use)
            wanted["b10"] = quantities.quantile(best, 0.1, *use)
            wanted["b50"] = quantities.quantile(best, 0.5, *use)
            wanted["mean"] = quantities.mean(best, *use)
            if fraction := problem.request.quantile:
                wanted["quantile"] = quantities.quantile(best, fraction, *use)
            if problem.age is not None:
                wanted["reliability"] = quantities.reliability(best, problem.age, *use)
        found = with_constants(problem.model, self.bounded(wanted))
        if known := problem.request.known_shape:
            found["shape"] = Estimate(known, known, known)
        return found

    @cached_property
    def afs(self) -> list[Estimate]:
        """Of each level. Empty where there is no use stress, or the levels are too many."""
        problem = self.problem
        if problem.use is None or not problem.by_level or not problem.model.spec.laws:
            return []
        use_terms, use_offset = problem.place(problem.use)
        wanted = {
            index: quantities.acceleration(self.fit, use_terms - terms, use_offset - offset)
            for index, (terms, offset) in enumerate(map(problem.place, problem.stresses))
        }
        return list(self.bounded(wanted).values())

    @cached_property
    def log_scales(self) -> Floats:
        """Of each level, by the law."""
        return self.fit.log_scale(*self.problem.design(self.problem.stresses))

    @cached_property
    def own_fits(self) -> list[Fit | None]:
        sigma = self.problem.request.known_sigma
        return [
            levels.fit_alone(each, self.fit.dist, sigma=sigma) for each in self.problem.by_level
        ]

    @cached_property
    def common_shape(self) -> RatioTest | None:
        return levels.common_shape(self.own_fits)

    @cached_property
    def lack_of_fit(self) -> RatioTest | None:
        """Not of a posterior, which is no maximum."""
        return None if self.is_posterior else levels.lack_of_fit(self.fit, self.problem.by_level)

    @cached_property
    def unheld(self) -> Fit | None:
        """The fit with the shape set free, where it was held and the data can measure it."""
        if self.fit.shape_is_free or self.is_posterior:
            return None
        return self.refit(WEIBULL if self.fit.dist.sigma else self.fit.dist)

    def refit(self, dist: Distribution) -> Fit | None:
        """With a free shape, if the data can give one."""
        known = (each for each in self.ranking if each.dist is dist and each.shape_is_free)
        found = next(known, None) or _attempt(self.problem, dist, None, self.is_posterior)
        return found if isinstance(found, Fit) else None

    @cached_property
    def without_priors(self) -> "Analysis | None":
        """What the data says by itself, where it has a prior and can say anything."""
        sigma = self.problem.request.known_sigma
        found = _attempt(self.problem, self.fit.dist, sigma, False) if self.is_posterior else None
        return Analysis(self.problem, found, (found,)) if isinstance(found, Fit) else None

    def b10_by(self, other: Fit) -> float:
        """ln B10 at use by any of the fits, or at the gentlest level if no use is given."""
        problem = self.problem
        at = problem.stresses[self.log_scales.argmax()] if problem.use is None else problem.use
        return quantities.quantile(other, 0.1, *problem.place(at)).measure(other.theta)[0]


def analyse(problem: FitProblem, *, as_posterior: bool = False) -> Analysis:
    """A posterior where there are priors, or where `as_posterior` asks for one with none."""
    request = problem.request
    as_posterior |= bool(request.priors)
    check_combination(problem, as_posterior=as_posterior)
    asked = "lognormal" if request.sigma else request.dist
    names = [asked] if request.known_sigma or as_posterior else list(DISTRIBUTIONS)
    tried = {
        name: _attempt(problem, DISTRIBUTIONS[name], request.known_sigma, as_posterior)
        for name in names
    }
    ranking = sorted((f for f in tried.values() if isinstance(f, Fit)), key=lambda f: f.aic)
    chosen = tried.get(asked) or (ranking[0] if ranking else tried["weibull"])
    if isinstance(chosen, Obstacle):
        raise refusal(problem, chosen)
    return Analysis(problem, chosen, tuple(ranking))


def _attempt(
    problem: FitProblem, dist: Distribution, sigma: float | None, as_posterior: bool
) -> Fit | Obstacle:
    request, keys = problem.request, [term.constant.key for term in problem.free]
    priors = {
        i: request.priors[k] for i, k in enumerate(keys) if as_posterior and k in request.priors
    }
    found: Fit
    try:
        if as_posterior:
            shape = (request.sigma_prior if dist.name == request.dist else None) or sigma
            found = posterior(problem.stepped or problem.sample, dist, priors, shape)
        elif problem.stepped and len(keys) > 1:
            return Obstacle.CONFOUNDED
        elif problem.stepped:
            return fit_steps(problem.stepped, dist, sigma=sigma)
        else:
            found = fit(problem.sample, dist, sigma=sigma)
    except NoFitError as error:
        return error.obstacle
    # Survivors on both sides of the one failing level give a maximum, but not a law.
    one_level = len(priors) < len(keys) and np.count_nonzero(problem.failures) == 1
    return Obstacle.ONE_FAILING_LEVEL if one_level else found
