"""Which path and which method give the answer, where the person has named neither."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from engine.degradation.bounds import DegradationFit, Limit, Place
from engine.degradation.paths import Path
from engine.degradation.pseudo import PseudoTimes, fit_pseudo
from engine.degradation.random_lines import RandomLines, fit_lines
from engine.degradation.readings import Lines, Readings
from engine.life.bounds import Estimate
from engine.life.distributions import LOGNORMAL, Distribution
from engine.life.existence import Obstacle
from engine.life.fitting import NoFitError

MethodName = Literal["mixed", "pseudo", "destructive"]

CLOSE_LOGLIK = 2.0
"""The true path trails another by more than this in at most 2.3% of large tests."""
MUCH_SHORTER = 1.5
"""The ratio of two B10 lives from which they disagree."""
PRECISE_GAUGE = 0.1
"""The most that noise may add to the variance of pseudo times, for them to be preferred."""


@dataclass
class Candidate:
    """One path, with its fit by each method that has one."""

    readings: Readings
    path: Path
    limit: Limit
    dist: Distribution
    behind: float = math.inf
    """How far its log-likelihood trails the best path's, on the readings that both count."""

    @cached_property
    def lines(self) -> RandomLines | Obstacle:
        try:
            return fit_lines(self.readings, self.path, self.limit)
        except NoFitError as error:
            return error.obstacle

    @cached_property
    def pseudo(self) -> PseudoTimes | Obstacle:
        try:
            return fit_pseudo(Lines(self.readings, self.path), self.limit, self.dist)
        except NoFitError as error:
            return error.obstacle

    def by(self, method: MethodName) -> DegradationFit | Obstacle:
        return self.pseudo if method == "pseudo" else self.lines

    @property
    def usual_method(self) -> MethodName:
        """Pseudo times need no normal slopes, but take the gauge's noise for scatter in life."""
        if not self.readings.is_repeated:
            return "destructive"
        if isinstance(self.pseudo, Obstacle):
            return "mixed"
        is_precise = self.pseudo.noise_share <= PRECISE_GAUGE
        return "pseudo" if is_precise or isinstance(self.lines, Obstacle) else "mixed"


@dataclass(frozen=True)
class Option:
    """A path and a method that have a fit, and its B10."""

    candidate: Candidate
    method: MethodName
    fit: DegradationFit
    b10: float


@dataclass(frozen=True)
class Choice:
    """`chosen` is `usual`, unless that was open to choice and another is much shorter."""

    ranking: tuple[Candidate, ...]
    usual: Option
    chosen: Option
    runner_up: Option | None
    """The best of the other paths, by the method of `chosen`."""
    other_method: Option | None
    """On the path of `chosen`."""

    def bounded(self, estimate: Callable[[DegradationFit], Estimate]) -> Estimate:
        """That of `chosen`, with bounds that also take in those of `usual`."""
        own = estimate(self.chosen.fit)
        if self.chosen is self.usual:
            return own
        other = estimate(self.usual.fit)
        lower = None if own.lower is None or other.lower is None else min(own.lower, other.lower)
        upper = None if own.upper is None or other.upper is None else max(own.upper, other.upper)
        return Estimate(own.value, lower, upper)


def choose(
    readings: Readings,
    paths: Sequence[Path],
    limit: Limit,
    place: Place,
    *,
    path: str | None = None,
    method: MethodName | None = None,
    dist: Distribution = LOGNORMAL,
) -> Choice:
    """Among `paths`, which all take every value. Raises NoFitError."""
    ranking = ranked([Candidate(readings, each, limit, dist) for each in paths])
    first = next(each for each in ranking if path in (None, each.path.name))
    asked = method or first.usual_method
    if isinstance(obstacle := first.by(asked), Obstacle):
        raise NoFitError(obstacle)
    usual = chosen = Option(first, asked, obstacle, obstacle.life(0.1, place))

    close = [first] if path else [each for each in ranking if each.behind <= CLOSE_LOGLIK]
    methods = [asked] if method or asked == "destructive" else [asked, _other(asked)]
    rivals = [found for each in close for by in methods if (found := option(each, by, place))]
    # A life of 0 is a line carried back to before the first reading, and no estimate.
    safest = min((each for each in rivals if each.b10), key=lambda each: each.b10, default=usual)
    if safest.b10 * MUCH_SHORTER < usual.b10:
        chosen = safest
    others = (
        option(each, chosen.method, place) for each in ranking if each is not chosen.candidate
    )
    is_repeated = readings.is_repeated
    other_method = option(chosen.candidate, _other(chosen.method), place) if is_repeated else None
    return Choice(ranking, usual, chosen, next(filter(None, others), None), other_method)


def option(candidate: Candidate, method: MethodName, place: Place) -> Option | None:
    fit = candidate.by(method)
    return (
        None if isinstance(fit, Obstacle) else Option(candidate, method, fit, fit.life(0.1, place))
    )


def ranked(candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    """Best first. A path in ln t is set against the best other one, without the rows at time 0."""
    fits = [(each, each.lines) for each in candidates if isinstance(each.lines, RandomLines)]
    whole = [
        (each, fit.loglik) for each, fit in fits if each.path.takes_time(each.readings.time).all()
    ]
    best, top = max(whole, key=lambda pair: pair[1], default=(None, 0.0))
    aged_top = top
    if best and len(whole) < len(fits):
        aged = best.readings.rows(best.readings.time > 0)
        refit = Candidate(aged, best.path, best.limit, best.dist).lines
        aged_top = math.inf if isinstance(refit, Obstacle) else refit.loglik
    for each, fit in fits:
        each.behind = (top if any(each is other for other, _ in whole) else aged_top) - fit.loglik
    least = min(each.behind for each in candidates)
    for each in candidates:
        each.behind -= least if math.isfinite(least) else 0
    return tuple(sorted(candidates, key=lambda each: round(each.behind, 4)))


def _other(method: MethodName) -> MethodName:
    return "mixed" if method == "pseudo" else "pseudo"
