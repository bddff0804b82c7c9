"""All the numbers of a degradation analysis. Nothing is worded here, but for the refusals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.degradation import checks
from engine.degradation.bounds import Bounds, DegradationFit
from engine.degradation.choice import Choice, choose
from engine.degradation.pseudo import PseudoTimes
from engine.degradation.random_lines import RandomLines
from engine.degradation.readings import Lines
from engine.life.arrays import Floats
from engine.life.bounds import Estimate, z_for
from engine.life.distributions import DISTRIBUTIONS
from engine.life.existence import Obstacle
from engine.life.fitting import NoFitError
from handlers.commands.degradation.problem import DegradationProblem, problem_of
from handlers.commands.degradation.request import DegradationRequest
from handlers.estimation.problem import MOST_LEVELS
from handlers.estimation.results import with_constants
from handlers.estimation.wording import collinear, keys_to_give
from handlers.reply.errors import UserError


@dataclass(frozen=True)
class Analysis:
    """A finished analysis, with all that its reply and its charts draw on."""

    problem: DegradationProblem
    choice: Choice

    @property
    def fit(self) -> DegradationFit:
        return self.choice.chosen.fit

    def bounds(self, fit: DegradationFit) -> Bounds:
        request = self.problem.request
        return Bounds(fit, self.problem.at, z_for(request.cl, request.sides), request.bounds)

    def life(self, fraction: float) -> Estimate:
        return self.choice.bounded(lambda fit: self.bounds(fit).life(fraction))

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """By key: the constants, and at use b10, b50, quantile, failed and reliability."""
        problem, own = self.problem, self.bounds(self.fit)
        found = {term.constant.key: own.constant(i) for i, term in enumerate(problem.free)}
        if problem.use is not None:
            found |= {"b10": self.life(0.1), "b50": self.life(0.5)}
            if fraction := problem.request.quantile:
                found["quantile"] = self.life(fraction)
            if age := problem.age:
                found["failed"] = share = self.choice.bounded(lambda f: self.bounds(f).failed(age))
                ends = (None if end is None else 1 - end for end in (share.upper, share.lower))
                found["reliability"] = Estimate(1 - share.value, *ends)
        return with_constants(problem.model, found)

    @cached_property
    def log_afs(self) -> Floats:
        """Of each level, against `problem.at`."""
        readings, (terms, offset) = self.problem.readings, self.problem.at
        return np.asarray((terms - readings.terms) @ self.fit.constants + offset - readings.offset)

    @cached_property
    def log_oldest(self) -> float:
        """ln of the greatest age that a unit reached, as time at `problem.at`."""
        readings = self.problem.readings
        aged = readings.time > 0
        return float((np.log(readings.time[aged]) + self.log_afs[readings.level[aged]]).max())

    @cached_property
    def lines(self) -> Lines:
        """Of each unit, or in a destructive test of each level."""
        return checks.lines_of(self.problem.readings, self.fit.path)

    @cached_property
    def bends(self) -> list[checks.Bend]:
        has_levels = len(self.problem.stresses) <= MOST_LEVELS
        return checks.bends(self.problem.readings, self.fit.path) if has_levels else []

    @cached_property
    def lack_of_fit(self) -> float | None:
        """The p of the model against free levels, or in a destructive test against cell means."""
        fit, readings = self.fit, self.problem.readings
        test = None
        if isinstance(fit, RandomLines):
            against = (
                checks.against_free_levels if readings.is_repeated else checks.against_cell_means
            )
            test = against(fit, readings)
        elif isinstance(fit, PseudoTimes) and len(self.problem.stresses) <= MOST_LEVELS:
            test = checks.against_free_lives(fit)
        return test.p if test and test.is_possible else None


def analyse(request: DegradationRequest) -> Analysis:
    problem = problem_of(request)
    method = "pseudo" if request.dist else request.method
    try:
        choice = choose(
            problem.readings,
            problem.paths,
            problem.limit,
            problem.at,
            path=None if request.path == "auto" else request.path,
            method=None if method == "auto" else method,
            dist=DISTRIBUTIONS[request.dist or "lognormal"],
        )
        analysis = Analysis(problem, choice)
        analysis.estimates  # noqa: B018 (a search for bounds can fail too)
    except NoFitError as error:
        raise _refusal(problem, error.obstacle) from None
    return analysis


def _refusal(problem: DegradationProblem, obstacle: Obstacle) -> UserError:
    keys = keys_to_give(problem.free)
    known = f", or give a known {keys}" * bool(keys)
    reasons = {
        Obstacle.NO_TIME_TREND: "Too few times have readings for a path. Add a readout.",
        Obstacle.NO_SCATTER: (
            f"There are too few units to show how much they differ. Test more{known}. "
            "A column of averages will not do: give each unit's own readings."
        ),
        Obstacle.NOT_CONVERGED: (
            "The search for the fit did not converge, so I report nothing. Check for a mistyped "
            f"value, or name another path or method{known}."
        ),
    }
    otherwise = (
        "Too few units have a line that heads for the limit, at too few levels, for pseudo times. "
        f"Use method=mixed{known}."
    )
    reason = collinear(problem, problem.free) if obstacle is Obstacle.COLLINEAR else ""
    text = reason or reasons.get(obstacle, otherwise)
    return UserError(text, f"I read {problem.counts}.", *problem.data.notes)
