"""All the numbers of a fit. Nothing here is worded, but for the refusal where there is no fit."""

import math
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
from engine.life.quantities import Quantity
from handlers.commands.fit.refusals import refusal
from handlers.commands.fit.study import Study
from handlers.models.definitions import Constant

SIGNIFICANT = 0.05

Name = TypeVar("Name")


@dataclass(frozen=True)
class Analysis:
    study: Study
    fit: Fit
    ranking: tuple[Fit, ...]
    """Each distribution that has a fit, best AIC first. With a known shape there is only one."""

    def bounded(self, wanted: Mapping[Name, Quantity]) -> dict[Name, Estimate]:
        request = self.study.request
        try:
            found = estimate(
                self.fit,
                list(wanted.values()),
                confidence=request.cl,
                sides=request.sides,
                method=request.bounds,
            )
        except NoFitError as error:
            raise refusal(self.study, error.obstacle) from None
        return dict(zip(wanted, found, strict=True))

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """By key: the constants and shape, and scale, b10, b50, mean and reliability at use."""
        study, best = self.study, self.fit
        wanted = {t.constant.key: quantities.constant(best, i) for i, t in enumerate(study.free)}
        wanted["shape"] = quantities.shape(best)
        if study.use is not None:
            use = study.place(study.use)
            wanted["scale"] = quantities.scale(best, *use)
            wanted["b10"] = quantities.quantile(best, 0.1, *use)
            wanted["b50"] = quantities.quantile(best, 0.5, *use)
            wanted["mean"] = quantities.mean(best, *use)
            if study.age is not None:
                wanted["reliability"] = quantities.reliability(best, study.age, *use)
        found = self.bounded(wanted)
        for constant in study.model.spec.constants:
            if (held := study.model.values.get(constant.key)) is not None:
                found[constant.key] = Estimate(held, held, held)
            else:
                found[constant.key] = _as_constant(constant, found[constant.key])
        if known := study.request.beta or study.request.sigma:
            found["shape"] = Estimate(known, known, known)
        return found

    @cached_property
    def afs(self) -> list[Estimate]:
        """Of each level. Empty where there is no use stress, or the levels are too many."""
        study = self.study
        if study.use is None or not study.by_level or not study.model.spec.laws:
            return []
        use_terms, use_offset = study.place(study.use)
        wanted = {
            index: quantities.acceleration(self.fit, use_terms - terms, use_offset - offset)
            for index, (terms, offset) in enumerate(map(study.place, study.stresses))
        }
        return list(self.bounded(wanted).values())

    @cached_property
    def log_scales(self) -> Floats:
        """Of each level, by the law."""
        return self.fit.log_scale(*self.study.design(self.study.stresses))

    @cached_property
    def own_fits(self) -> list[Fit | None]:
        sigma = self.study.request.known_sigma
        return [levels.fit_alone(each, self.fit.dist, sigma=sigma) for each in self.study.by_level]

    @cached_property
    def common_shape(self) -> RatioTest | None:
        return levels.common_shape(self.own_fits)

    @cached_property
    def lack_of_fit(self) -> RatioTest | None:
        return levels.lack_of_fit(self.fit, self.study.by_level)

    @cached_property
    def unheld(self) -> Fit | None:
        """The fit with the shape set free, where it was held and the data can measure it."""
        if self.fit.shape_is_free:
            return None
        return self.refit(WEIBULL if self.fit.dist.sigma else self.fit.dist)

    def refit(self, dist: Distribution) -> Fit | None:
        """With a free shape, if the data can give one."""
        known = (each for each in self.ranking if each.dist is dist and each.shape_is_free)
        found = next(known, None) or _attempt(self.study, dist, sigma=None)
        return found if isinstance(found, Fit) else None

    def b10_by(self, other: Fit) -> float:
        """ln B10 at use by any of the fits, or at the gentlest level if no use is given."""
        study = self.study
        at = study.stresses[self.log_scales.argmax()] if study.use is None else study.use
        return quantities.quantile(other, 0.1, *study.place(at)).measure(other.theta)[0]


def analyse(study: Study) -> Analysis:
    request = study.request
    asked = "lognormal" if request.sigma else request.dist
    names = [asked] if request.known_sigma else list(DISTRIBUTIONS)
    tried = {name: _attempt(study, DISTRIBUTIONS[name], request.known_sigma) for name in names}
    ranking = sorted((f for f in tried.values() if isinstance(f, Fit)), key=lambda f: f.aic)
    chosen = tried.get(asked) or (ranking[0] if ranking else tried["weibull"])
    if isinstance(chosen, Obstacle):
        raise refusal(study, chosen)
    return Analysis(study, chosen, tuple(ranking))


def _attempt(study: Study, dist: Distribution, sigma: float | None) -> Fit | Obstacle:
    try:
        found = fit(study.sample, dist, sigma=sigma)
    except NoFitError as error:
        return error.obstacle
    # Survivors on both sides of the one failing level give a maximum, but not a law.
    one_level = study.free and np.count_nonzero(study.failures) == 1
    return Obstacle.ONE_FAILING_LEVEL if one_level else found


def _as_constant(constant: Constant, coefficient: Estimate) -> Estimate:
    """A constant such as `doubling` falls as its coefficient rises, and is infinite at 0."""
    convert = constant.from_coefficient
    ends = [coefficient.lower, coefficient.upper]
    if convert(0.2) < convert(0.1):
        ends = [end if end and end * coefficient.value > 0 else None for end in reversed(ends)]
    lower, upper = (None if end is None else convert(end) for end in ends)
    value = convert(coefficient.value) if coefficient.value or convert is float else math.inf
    return Estimate(value, lower, upper)
